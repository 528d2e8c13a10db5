// Tells the header from the titles above it and the rows below it.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "data/records.hpp"

namespace mc::detail {

/// The first records, as one separator splits them.
struct FirstRecords {
  char separator;
  std::vector<Record> records{};
  std::size_t width = 1;     ///< the commonest number of cells
  std::size_t agreeing = 0;  ///< the records that have it
  std::string error{};       ///< what ended the sample early
};

bool has_number(const Record& record);
/// Or missing values.
bool only_numbers(const Record& record);

/// Its place among the records, of which there must be some.
std::size_t find_header(const FirstRecords& sample);
/// R's write.table gives the row names no cell in the header.
bool omits_row_names(const FirstRecords& sample, std::size_t header);

}  // namespace mc::detail
