// What the comments of a Stan CSV file say, and Stan's way of naming columns.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include <manychain/table.hpp>

#include "data/text.hpp"

namespace mc::detail {

class StanComments {
 public:
  /// Whether the text has Stan's opening comments, or its column lp__.
  static bool are_in(std::string_view content);

  /// Takes the comments out of `text`, and leaves their line ends so that line numbers hold. Throws
  /// InputError if they name a method that makes no MCMC draws.
  explicit StanComments(Text& text);

  /// False if they were stripped, as they are when a package has made a table of the draws.
  bool describe_a_run() const;
  /// How many of the file's rows are saved warm-up.
  std::size_t warmup_rows(const Table& table) const;
  /// How many the settings announce.
  std::size_t promised_warmup() const;
  /// The rows after warm-up that a finished run has.
  std::optional<std::size_t> promised_draws() const { return rows_for("num_samples"); }
  std::optional<double> number(const std::string& key) const;
  /// The variable that a column holds. Our own files note the names that Stan's format cannot carry.
  std::string variable_of(std::string_view column) const;

 private:
  void note(std::string_view comment);
  std::string_view setting(const std::string& key) const;
  std::optional<std::size_t> rows_for(const std::string& key) const;

  std::map<std::string, std::string> settings_;
  std::map<std::string, std::string, std::less<>> original_names_;
  std::optional<std::size_t> rows_since_adaptation_;
  bool has_finished_ = false;
};

/// "y.2.1" is "y[2,1]", and the tuple's element "t.1:2" is "t[1].2". Other names stay as they are.
std::string from_stan_name(std::string_view name);

}  // namespace mc::detail
