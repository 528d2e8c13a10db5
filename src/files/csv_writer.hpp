// Buffers the cells of a CSV file.
#pragma once

#include <fmt/compile.h>
#include <fmt/format.h>

#include <charconv>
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
      char* end = digits(buffer_.end(), buffer_.end() + longest, value);
      *end++ = ',';
      buffer_.resize(end - buffer_.begin());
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
  /// As fmt writes it. Where the standard library's digits are the same, they take less time.
  template <class Number>
  static char* digits(char* first, char* last, Number value) {
    if constexpr (std::is_floating_point_v<Number>) {
      const Number size = std::abs(value);
      if (size >= Number(1e-3) && size < Number(1e7)) {
        const auto whole = static_cast<int>(value);
        return (static_cast<Number>(whole) == value
                    ? std::to_chars(first, last, whole)
                    : std::to_chars(first, last, value, std::chars_format::fixed))
            .ptr;
      }
    }
    return fmt::format_to(first, FMT_COMPILE("{}"), value);
  }

  Spelling spelling_;
  fmt::memory_buffer buffer_;
};

}  // namespace mc::detail
