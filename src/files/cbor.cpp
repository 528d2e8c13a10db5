// The arrays are copied as they lie in memory.
#include "files/cbor.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <fstream>
#include <utility>

#include "base/messages.hpp"
#include "data/limits.hpp"
#include "files/csv_writer.hpp"

namespace mc::detail {
namespace {

static_assert(std::endian::native == std::endian::little,
              "the typed arrays are copied as they lie in memory");

constexpr int cbor_format = 1;
enum ArrayTag : std::uint8_t { uint8_array = 64, float32_array = 85, float64_array = 86 };

template <class Element>
Json packed_as(std::span<const double> values, ArrayTag tag) {
  std::vector<std::uint8_t> bytes(values.size() * sizeof(Element));
  for (std::size_t index = 0; index < values.size(); ++index) {
    const auto element = static_cast<Element>(values[index]);
    std::memcpy(&bytes[index * sizeof element], &element, sizeof element);
  }
  return Json::binary(std::move(bytes), tag);
}

template <class Element>
void unpack_as(const Json::binary_t& bytes, std::vector<double>& values) {
  for (std::size_t at = 0; at + sizeof(Element) <= bytes.size(); at += sizeof(Element)) {
    Element element{};
    std::memcpy(&element, &bytes[at], sizeof element);
    values.push_back(element);
  }
}

/// nlohmann's reader recurses, so a damaged file could overflow the stack. Our lengths are all definite.
void require_shallow(std::string_view bytes) {
  enum Major { byte_string = 2, text_string, list, map, tag };
  std::vector<std::uint64_t> items_left{1};
  const auto take = [&](std::uint64_t count) {
    if (count > bytes.size()) throw DamagedCbor();
    return std::exchange(bytes, bytes.substr(count)).substr(0, count);
  };
  while (!items_left.empty()) {
    const auto head = static_cast<unsigned char>(take(1).front());
    const unsigned major = head >> 5U, minor = head & 31U;
    if (minor > 27 || items_left.size() > max_nesting) throw DamagedCbor();
    std::uint64_t argument = minor < 24 ? minor : 0;
    for (const char byte : take(minor < 24 ? 0 : 1U << (minor - 24)))
      argument = argument << 8U | static_cast<unsigned char>(byte);
    --items_left.back();
    if (major == byte_string || major == text_string) take(argument);
    if (major == list || major == map) {
      if (argument > bytes.size()) throw DamagedCbor();
      items_left.push_back(major == map ? 2 * argument : argument);
    }
    if (major == tag) items_left.push_back(1);
    while (!items_left.empty() && items_left.back() == 0) items_left.pop_back();
  }
}

}  // namespace

Json packed(std::span<const double> values) {
  const auto is_byte = [](double value) {
    return !std::signbit(value) && value < 256 && value == std::floor(value);
  };
  if (std::ranges::all_of(values, is_byte)) return packed_as<std::uint8_t>(values, uint8_array);
  if (std::ranges::all_of(values, is_exactly_a_float)) return packed_as<float>(values, float32_array);
  return packed_as<double>(values, float64_array);
}

void unpack(const Json& json, std::vector<double>& values) {
  const Json::binary_t& bytes = json.get_binary();
  if (bytes.subtype() == uint8_array) unpack_as<std::uint8_t>(bytes, values);
  if (bytes.subtype() == float32_array) unpack_as<float>(bytes, values);
  if (bytes.subtype() == float64_array) unpack_as<double>(bytes, values);
}

void write_cbor(Json json, PendingFile& file) {
  json["format"] = cbor_format;
  std::vector<std::uint8_t> bytes = Json::to_cbor(json);
  file.write({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
}

void read_cbor(const std::filesystem::path& file, const std::function<void(const Json&)>& convert,
               const char* way_out) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(file, error);
  std::string bytes(error ? 0 : size, '\0');
  if (error || !std::ifstream(file, std::ios::binary).read(bytes.data(), std::ssize(bytes)))
    refuse("cannot read '{}'. Check that it is a file that you may read.", file.string());
  try {
    require_shallow(bytes);
    const Json json = Json::from_cbor(bytes, true, true, Json::cbor_tag_handler_t::store);
    if (json.at("format").get<int>() <= cbor_format) return convert(json);
    refuse("'{}' has a later format than manychain {} reads. Use a later release.", file.string(),
           MANYCHAIN_VERSION);
  } catch (const Json::exception&) {
  } catch (const DamagedCbor&) {
  }
  refuse("'{}' is damaged or cut short. Copy it again, or {}.", file.string(), way_out);
}

}  // namespace mc::detail
