// Stored draws: a value for each variable, chain and draw.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <manychain/table.hpp>

namespace mc {

/// The draws of one variable, chain after chain. It does not own them.
struct Series {
  std::span<const double> values;
  std::size_t chains = 1;

  std::size_t draws() const { return chains == 0 ? 0 : values.size() / chains; }
  std::span<const double> chain(std::size_t index) const { return values.subspan(index * draws(), draws()); }
};

struct Draws {
  std::vector<std::string> variables;
  std::size_t chains = 0;
  std::size_t draws = 0;       ///< a chain
  std::vector<double> values;  ///< at (variable * chains + chain) * draws + draw

  Series operator[](std::size_t variable) const {
    return {std::span(values).subspan(variable * chains * draws, chains * draws), chains};
  }
  /// Throws InputError if there is no such variable.
  Series operator[](std::string_view variable) const;
  /// Its place in `variables`. Throws InputError if there is no such variable.
  std::size_t index_of(std::string_view variable) const;
};

/// Reads plain CSV draws, Stan CSV files, or folders of either, and puts their chains side by side. Stan's
/// warm-up and sampler statistics are left out. Throws InputError.
Draws read_draws(const std::vector<std::filesystem::path>& paths, const TableFormat& format = {});

/// Stored draws that stayed in a GPU's memory. They are freed with the last copy of `values`.
struct DeviceDraws {
  std::shared_ptr<const double> values;  ///< a device pointer: (draw * variables + variable) * chains + chain
  std::size_t variables = 0;
  std::size_t chains = 0;
  std::size_t draws = 0;
};

}  // namespace mc
