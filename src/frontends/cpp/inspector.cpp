// The host's checks of one evaluation of a model.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include <manychain/detail/program.hpp>
#include <manychain/kernels/autodiff/inspector.hpp>
#include <manychain/kernels/autodiff/row_products.hpp>
#include <manychain/kernels/core/checks.hpp>

#include "base/messages.hpp"

namespace mc::detail {

void refuse_index(const char* name, int index, int size) {
  refuse("the model uses index {} of {}, which has {}. Indices in a model count from 0.", index, name, size);
}

void refuse_sizes(int first, int second) {
  refuse(
      "the model combines a vector or matrix of size {} with one of size {}. Check the data's lengths and "
      "the declared sizes.",
      first, second);
}

void Inspector::note_row_product(const RowUse& use) {
  has_row_products = true;
  if (on_row_product) on_row_product(use);
}

void Inspector::note_use(int slots, int edges, int locals) {
  peak_slots = std::max(peak_slots, slots - forgotten_);
  peak_edges = std::max(peak_edges, edges);
  peak_locals = std::max(peak_locals, locals);
  if (open_loops_ > 0) {
    peak_row_edges = std::max(peak_row_edges, edges - first_row_edge_);
  } else {
    lasting_edges = std::max(lasting_edges, edges);
  }
}

void Inspector::forget(int first_slot, int last_slot, int locals) {
  is_forgotten_.resize(last_slot);
  for (int slot = first_slot; slot < last_slot; ++slot) {
    forgotten_ += is_forgotten_[slot] ? 0 : 1;
    is_forgotten_[slot] = true;
  }
  for (; allocated_ > locals; blocks_.pop_back()) allocated_ -= static_cast<int>(blocks_.back().size());
}

int Inspector::locals() const {
  return peak_locals + (has_row_products ? RowProducts<double, true>::lanes : 0);
}

void Inspector::note_derivative(int slot) {
  operations += 2;
  if (uses != nullptr) uses->push_back(slot);
  if (slot >= static_cast<int>(is_forgotten_.size()) || !is_forgotten_[slot]) return;
  refuse(
      "a value that was assigned inside at.rows is used after its row. Rows must not depend on each other: "
      "use a plain loop to carry a value.");
}

double* Inspector::allocate(int count) {
  if (count < 0) refuse("the model asks for a working vector or matrix of negative size.");
  allocated_ += count;
  return blocks_.emplace_back(count).data();
}

double* Inspector::allocate_arguments(int count) {
  // Two lanes hold a double in either precision, and two more leave room to align them.
  peak_arguments = std::max(peak_arguments, 2 * count + 2);
  arguments_.resize(count);
  return arguments_.data();
}

void Inspector::note_term(const char* kind, Place place, double value) {
  operations += Cost::of_a_term;
  if (likelihood_terms != nullptr && std::string_view(kind) == "likelihood")
    likelihood_terms->push_back(value);
  if (!first_trouble.empty()) return;
  auto count = std::ranges::find_if(counts_, [&](const Count& other) {
    return other.place.line == place.line && other.place.file == place.file;
  });
  if (count == counts_.end()) count = counts_.insert(count, {place, 0});
  ++count->times;
  if (std::isfinite(value)) return;
  first_trouble = fmt::format(
      "the {} term at {}:{} is {}{}", kind, std::filesystem::path(place.file).filename().string(), place.line,
      std::isnan(value) ? "NaN"
      : value < 0       ? "-infinity"
                        : "infinity",
      count->times > 1 ? fmt::format(" for its element {}, counting from 1", count->times) : "");
}

void Inspector::note_supplied_gradient(const std::function<double(const double*, double*)>& function,
                                       std::span<const double> point) {
  has_supplied_gradient = true;
  if (!checks_gradients) return;
  std::vector<double> supplied(point.size());
  std::vector<double> moved(point.begin(), point.end());
  std::vector<double> ignored(point.size());
  const double level = function(point.data(), supplied.data());
  if (!std::isfinite(level)) return;
  for (std::size_t k = 0; k < point.size(); ++k) {
    const auto at = [&](double shift) {
      moved[k] = point[k] + shift;
      const double value = function(moved.data(), ignored.data());
      moved[k] = point[k];
      return value;
    };
    // No one step suits every scale, so the gradient passes if any step that rounding allows agrees.
    bool agrees = false;
    double measured = std::nan("");
    for (int digits = 3; digits <= 11 && !agrees; ++digits) {
      const double step = std::pow(10, -digits) * std::max(std::abs(point[k]), 1e-2);
      const double derivative = (at(step) - at(-step)) / (2 * step);
      const double rounding = 1e-14 * (1 + std::abs(level)) / step;
      if (!std::isfinite(derivative)) continue;
      if (!std::isnan(measured) && rounding > 0.01 * std::abs(derivative)) break;
      if (std::isnan(measured) || digits <= 6) measured = derivative;
      agrees = std::abs(derivative - supplied[k]) <= 1e-4 * std::abs(derivative) + rounding;
    }
    if (agrees || std::isnan(measured)) continue;
    refuse(
        "the gradient that the scalar function supplies is wrong: at x[{0}] = {1:.6g}, gradient[{0}] is "
        "{2:.6g}, but finite differences give {3:.6g}. Correct it, or leave the gradient out.",
        k, point[k], supplied[k], measured);
  }
}

}  // namespace mc::detail
