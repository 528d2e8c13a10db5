// A heading, records, and a checksum of all that.
#include "archive/archive.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <bit>
#include <cstring>

#include "base/messages.hpp"

namespace mc::detail {
namespace {

static_assert(std::endian::native == std::endian::little, "numbers are copied as they lie in memory");

constexpr std::string_view magic = "manychain checkpoint\n";
constexpr std::size_t buffered_bytes = std::size_t{1} << 16;

template <class T>
std::string_view bytes_of_one(const T& value) {
  return bytes_of(std::span(&value, 1));
}

}  // namespace

std::uint32_t checksum_of(std::string_view bytes, std::uint32_t so_far) {
  // To zlib, a null pointer asks for the starting value.
  if (bytes.empty()) return so_far;
  return crc32_z(so_far, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

Archive::Archive(Sink sink) : is_reading_(false), sink_(std::move(sink)) {
  put(magic);
  put(bytes_of_one(checkpoint_format));
}

Archive::Archive(std::string_view bytes, std::string source, bool verifies_checksum)
    : is_reading_(true), source_(std::move(source)) {
  std::string_view rest = bytes;
  const auto take = [&](std::uint64_t count) {
    if (count > rest.size()) refuse("it is cut short");
    return std::exchange(rest, rest.substr(count)).substr(0, count);
  };
  const auto take_number = [&]<class T>(T value) {
    std::memcpy(&value, take(sizeof value).data(), sizeof value);
    return value;
  };
  if (take(magic.size()) != magic) refuse("it does not start as a checkpoint does");
  format_ = take_number(std::uint32_t());
  if (format_ > checkpoint_format) {
    mc::refuse("{} has format {}, and this manychain reads up to {}. Use a later release.", source_, format_,
               checkpoint_format);
  }
  while (const auto length = take_number(std::uint32_t())) {
    const std::string_view name = take(length);
    const auto type = static_cast<Type>(take(1).front());
    records_[name] = {type, take(take_number(std::uint64_t()))};
  }
  const std::string_view covered = bytes.substr(0, bytes.size() - rest.size());
  const auto written = take_number(std::uint32_t());
  if (!rest.empty() || (verifies_checksum && written != checksum_of(covered)))
    refuse("its checksum is wrong");
}

void Archive::put(std::string_view bytes) {
  if (!sink_) return;
  checksum_ = checksum_of(bytes, checksum_);
  if (pending_.size() + bytes.size() <= buffered_bytes) {
    pending_ += bytes;
    return;
  }
  sink_(std::exchange(pending_, {}));
  sink_(bytes);
}

void Archive::finish() {
  put(bytes_of_one(std::uint32_t{0}));
  if (sink_) sink_(pending_.append(bytes_of_one(checksum_)));
}

void Archive::amend(const std::function<void(Archive&)>& write) {
  std::string& bytes = amendments_.emplace_back();
  Archive added([&](std::string_view piece) { bytes += piece; });
  write(added);
  added.finish();
  const Archive read(bytes, source_, false);
  for (const auto& [name, record] : read.records_) records_[name] = record;
}

void Archive::begin(std::string_view name, Type type, std::uint64_t bytes) {
  put(bytes_of_one(static_cast<std::uint32_t>(prefix_.size() + name.size())));
  put(prefix_);
  put(name);
  put(bytes_of_one(type));
  put(bytes_of_one(bytes));
}

std::string_view Archive::find(std::string_view name, Type type) const {
  const auto found = records_.find(prefix_ + std::string(name));
  require(found != records_.end() && found->second.first == type, name);
  return found->second.second;
}

void Archive::within(std::string_view name, const std::function<void()>& work) {
  const std::size_t length = prefix_.size();
  prefix_.append(name).push_back('/');
  work();
  prefix_.resize(length);
}

std::size_t Archive::count(std::size_t count) {
  (*this)("count", count);
  require(count <= records_.size() || !is_reading_, "count");
  return count;
}

void Archive::transfer(std::string_view name, std::string& value) {
  if (!is_reading_) {
    begin(name, text, value.size());
    return put(value);
  }
  value = find(name, text);
}

void Archive::transfer(std::string_view name, std::int64_t& value) {
  if (!is_reading_) {
    begin(name, integer, sizeof value);
    return put(bytes_of_one(value));
  }
  const std::string_view bytes = find(name, integer);
  require(bytes.size() == sizeof value, name);
  std::memcpy(&value, bytes.data(), sizeof value);
}

void Archive::transfer(std::string_view name, std::vector<double>& values) {
  if (is_reading_) values.resize(find(name, reals).size() / sizeof(double));
  numbers(name, values);
}

void Archive::numbers(std::string_view name, std::span<double> values) {
  if (!is_reading_) {
    begin_numbers(name, values.size());
    return append(values);
  }
  numbers_at(name, values.size()).copy(reinterpret_cast<char*>(values.data()), values.size_bytes());
}

void Archive::begin_numbers(std::string_view name, std::size_t count) {
  begin(name, reals, count * sizeof(double));
}

std::string_view Archive::numbers_at(std::string_view name, std::size_t count) const {
  const std::string_view bytes = find(name, reals);
  require(bytes.size() % sizeof(double) == 0 && bytes.size() / sizeof(double) == count, name);
  return bytes;
}

void Archive::require(bool condition, std::string_view what) const {
  if (!condition) refuse(fmt::format("{}{} is missing, or does not fit this run", prefix_, what));
}

void Archive::refuse(std::string_view cause) const {
  mc::refuse("{} is damaged: {}. Copy it again, or start the run anew with --force.", source_, cause);
}

}  // namespace mc::detail
