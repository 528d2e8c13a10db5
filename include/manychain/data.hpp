// Named numbers and arrays, for a user's model.
#pragma once

#include <cstddef>
#include <filesystem>
#include <initializer_list>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include <manychain/table.hpp>

namespace mc {

namespace detail {
class ModelPlan;
struct Kept;
}  // namespace detail

class Data {
 public:
  struct Entry {
    std::vector<std::size_t> shape;  ///< empty for a number
    std::vector<double> values;      ///< last index fastest; empty when they are on the device
    const double* device_doubles = nullptr;
    const float* device_floats = nullptr;
  };

  Data& set(const std::string& name, double value);
  /// Without a shape, `values` is a vector.
  Data& set(const std::string& name, std::vector<double> values, std::vector<std::size_t> shape = {});
  /// Braces give a vector, even around one number or none.
  Data& set(const std::string& name, std::initializer_list<double> values) {
    return set(name, std::vector<double>(values));
  }
  /// Values in a GPU's memory, which the kernels read in place. They must outlive the run.
  Data& set_on_device(const std::string& name, const double* values, std::vector<std::size_t> shape);
  Data& set_on_device(const std::string& name, const float* values, std::vector<std::size_t> shape);

  bool contains(std::string_view name) const;
  /// Throws InputError, with the nearest name, if there is no such entry or it holds no numbers.
  const Entry& at(std::string_view name) const;
  std::vector<std::string> names() const;
  /// The file's name, for messages and run.json; empty if there was no file.
  const std::string& source() const { return source_; }
  /// What the reader assumed or skipped, for the user to see.
  const std::vector<std::string>& notices() const { return notices_; }

 private:
  friend class detail::ModelPlan;
  friend struct detail::Kept;
  friend Data read_data(const std::filesystem::path& file, const TableFormat& format);

  struct Slot {
    Entry entry;
    std::string problem;  ///< why it cannot be used, which matters only if a model asks for it
    Table::Column::Kind kind = Table::Column::Kind::numeric;
    std::vector<std::string> levels{};
    std::shared_ptr<const detail::ColumnText> text{};
  };

  Data& store(const std::string& name, Entry entry);
  const Slot* find(std::string_view name) const;

  std::map<std::string, Slot, std::less<>> slots_;
  bool ignores_case_ = false;  ///< as a table does; in Stan's JSON, N and n are different things
  bool is_table_ = false;      ///< every array is a column of one table, so a row can be dropped from all
  std::vector<std::string> notices_;
  std::string source_;
  std::string advice_;  ///< for JSON that looks like a table: how to save it as one
};

/// Reads Stan's JSON, R's dump format or a table, whichever the content is.
Data read_data(const std::filesystem::path& file, const TableFormat& format = {});

}  // namespace mc
