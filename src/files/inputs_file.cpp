// A user's texts are byte strings, since they need not be UTF-8.
#include <algorithm>
#include <cmath>

#include "files/cbor.hpp"
#include "files/trace_file.hpp"

namespace mc::detail {
namespace {

Json as_bytes(const std::string& text) { return Json::binary({text.begin(), text.end()}); }
std::string as_text(const Json& json) { return {json.get_binary().begin(), json.get_binary().end()}; }

Json as_bytes(const std::vector<std::string>& texts) {
  Json list = Json::array();
  for (const std::string& text : texts) list.push_back(as_bytes(text));
  return list;
}
std::vector<std::string> as_texts(const Json& json) {
  std::vector<std::string> texts;
  for (const Json& text : json) texts.push_back(as_text(text));
  return texts;
}

constexpr std::array kind_words{"numeric", "logical", "text"};
constexpr std::array input_texts{std::pair("fingerprint", &Inputs::fingerprint),
                                 std::pair("file", &Inputs::file), std::pair("type", &Inputs::type),
                                 std::pair("hash", &Inputs::hash), std::pair("text", &Inputs::text)};

Kept::Item unpacked_item(const Json& json, bool is_of_regression) {
  Kept::Item item{as_text(json.at("name")), json.at("shape").get<std::vector<std::size_t>>(), {}};
  unpack(json.at("values"), item.values);
  const auto* const kind = std::ranges::find(kind_words, json.at("kind").get<std::string>());
  item.kind = static_cast<Table::Column::Kind>(kind - kind_words.begin());
  item.levels = as_texts(json.at("levels"));
  double count = 1;
  for (const std::size_t size : item.shape) count *= static_cast<double>(size);
  const auto is_level = [&](double value) {
    return value >= 0 && value < static_cast<double>(item.levels.size());
  };
  if (kind == kind_words.end() || count != static_cast<double>(item.values.size()) ||
      (is_of_regression && item.kind != Table::Column::Kind::numeric &&
       !std::ranges::all_of(item.values, is_level)))
    throw DamagedCbor();
  return item;
}

void unpack_inputs(const Json& json, Inputs& inputs) {
  for (const auto& [key, member] : input_texts) inputs.*member = as_text(json.at(key));
  json.at("seed").get_to(inputs.seed);
  json.at("is_whole").get_to(inputs.is_whole);
  unpack(json.at("rows"), inputs.rows);
  for (const Json& entry : json.at("numbers"))
    unpack(entry.at(1), inputs.coding.numbers[as_text(entry.at(0))]);
  for (const Json& entry : json.at("names"))
    inputs.coding.names[as_text(entry.at(0))] = as_texts(entry.at(1));
  if (!json.contains("data")) {
    if (inputs.is_whole) throw DamagedCbor();
    return;
  }
  Kept& data = inputs.data.emplace(Kept{{}, json.at("is_table").get<bool>()});
  double last = 0;
  for (const double row : inputs.rows) {
    if (!(row >= 1 && row > std::exchange(last, row) && row < 0x1p32)) throw DamagedCbor();
  }
  for (const Json& item : json.at("data")) {
    data.items.push_back(unpacked_item(item, !inputs.rows.empty()));
    if (!inputs.rows.empty() && data.items.back().values.size() != inputs.rows.size()) throw DamagedCbor();
  }
}

}  // namespace

void write_inputs_cbor(const Inputs& inputs, PendingFile& file) {
  Json json{{"seed", inputs.seed},
            {"is_whole", inputs.is_whole},
            {"rows", packed(inputs.rows)},
            {"numbers", Json::array()},
            {"names", Json::array()}};
  for (const auto& [key, member] : input_texts) json[key] = as_bytes(inputs.*member);
  for (const auto& [key, numbers] : inputs.coding.numbers)
    json["numbers"].push_back(Json::array({as_bytes(key), packed(numbers)}));
  for (const auto& [key, names] : inputs.coding.names)
    json["names"].push_back(Json::array({as_bytes(key), as_bytes(names)}));
  if (inputs.data) {
    json["is_table"] = inputs.data->is_table;
    json["data"] = Json::array();
    for (const Kept::Item& item : inputs.data->items) {
      json["data"].push_back({{"name", as_bytes(item.name)},
                              {"shape", item.shape},
                              {"kind", kind_words.at(static_cast<std::size_t>(item.kind))},
                              {"levels", as_bytes(item.levels)},
                              {"values", packed(item.values)}});
    }
  }
  write_cbor(std::move(json), file);
}

Inputs read_inputs_cbor(const std::filesystem::path& file) {
  Inputs inputs;
  read_cbor(
      file, [&](const Json& json) { unpack_inputs(json, inputs); },
      "delete it, and give predict and loo the data with --fitted-data");
  return inputs;
}

}  // namespace mc::detail
