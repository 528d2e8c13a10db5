// Buffers the cells of a CSV file.
#pragma once

#include <fmt/compile.h>
#include <fmt/format.h>

#include <cmath>
#include <limits>
#include <string_view>

#include <manychain/options.hpp>

#include "output/pending_file.hpp"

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

  explicit CsvWriter(PendingFile& file, Spelling spelling = {"NA", "Inf"})
      : file_(file), spelling_(spelling) {}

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
      fmt::format_to(fmt::appender(buffer_), FMT_COMPILE("{},"), value);
    }
  }

  void draw(double value, Precision precision) {
    if (precision == Precision::float32 && is_exactly_a_float(value)) {
      number(static_cast<float>(value));
    } else {
      number(value);
    }
  }

  void end_row() {
    buffer_[buffer_.size() - 1] = '\n';
    constexpr std::size_t block_bytes = 1U << 18U;
    if (buffer_.size() >= block_bytes) flush();
  }

  void flush() {
    file_.write({buffer_.data(), buffer_.size()});
    buffer_.clear();
  }

 private:
  PendingFile& file_;
  Spelling spelling_;
  fmt::memory_buffer buffer_;
};

}  // namespace mc::detail
