// Buffers the cells of a CSV file.
#pragma once

#include <fmt/compile.h>
#include <fmt/format.h>

#include <cmath>
#include <limits>
#include <string_view>

#include <manychain/options.hpp>

#include "base/pending_file.hpp"

namespace mc::detail {

inline bool is_exactly_a_float(double value) {
  return std::abs(value) <= std::numeric_limits<float>::max() && static_cast<float>(value) == value;
}

/// Every cell ends in a comma, which the end of its row replaces.
class CsvWriter {
 public:
  struct Spelling {
    std::string_view undefined, infinity;
  };

  explicit CsvWriter(Spelling spelling = {"NA", "Inf"}) : spelling_(spelling) {}

  /// As it is: see csv_text.
  void cell(std::string_view text) {
    buffer_.append(text);
    buffer_.push_back(',');
  }

  /// With the fewest digits that read back as the same `Number`.
  template <class Number>
  void number(Number value) {
    if (std::isnan(value)) {
      cell(spelling_.undefined);
    } else if (std::isinf(value)) {
      if (value < Number{}) buffer_.push_back('-');
      cell(spelling_.infinity);
    } else {
      constexpr std::size_t longest = 32;
      buffer_.reserve(buffer_.size() + longest);
      buffer_.resize(fmt::format_to(buffer_.end(), FMT_COMPILE("{},"), value) - buffer_.begin());
    }
  }

  void draw(double value, Precision precision) {
    if (precision == Precision::float32 && is_exactly_a_float(value)) {
      number(static_cast<float>(value));
    } else {
      number(value);
    }
  }

  void end_row() { buffer_[buffer_.size() - 1] = '\n'; }

  void flush(PendingFile& file) {
    file.write({buffer_.data(), buffer_.size()});
    buffer_.clear();
  }

 private:
  Spelling spelling_;
  fmt::memory_buffer buffer_;
};

}  // namespace mc::detail
