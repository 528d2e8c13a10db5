// Lists, draws and compares states.
#include "algorithms/perfect/space.hpp"

#include <fmt/core.h>

#include <cmath>

#include "base/messages.hpp"

namespace mc::detail {

Space::Space(const Description& model) : model_(model) {
  if (!code().top && !code().bottom) return;
  if (!code().top || !code().bottom) {
    refuse(
        "the model has only one of top(state) and bottom(state). Give it both, or neither to follow every "
        "start.");
  }
  bottom_ = end_state("bottom", code().bottom);
  top_ = end_state("top", code().top);
}

Values Space::end_state(const char* name, const std::function<void(double*)>& set) const {
  Values state(dimension(), math::not_a_number);
  set(state.data());
  if (is_possible(state)) return state;
  refuse(
      "{} gives the state {}, which is not possible. It must set every value, in range and with a finite "
      "density.",
      name, state_text(state));
}

double Space::log_density(Values state) const {
  for (std::size_t k = 0; k < dimension(); ++k) {
    const double level = state[k] - model_.levels[k].lowest;
    if (!(level >= 0 && level < model_.levels[k].count && level == std::floor(level))) return -math::infinity;
  }
  const double value = code().log_density(state.data());
  return std::isfinite(value) ? value : -math::infinity;
}

double Space::size() const {
  double product = 1;
  for (const Description::Levels& levels : model_.levels) product *= levels.count;
  return product;
}

std::optional<std::vector<Values>> Space::all(double most) const {
  if (size() > most) return std::nullopt;
  std::vector<Values> states;
  Values state(dimension());
  for (int index = 0, count = static_cast<int>(size()); index < count; ++index) {
    int rest = index;
    for (std::size_t k = 0; k < dimension(); rest /= model_.levels[k++].count)
      state[k] = model_.levels[k].lowest + rest % model_.levels[k].count;
    if (is_possible(state)) states.push_back(state);
  }
  return states;
}

Values Space::random(std::mt19937& numbers) const {
  Values state;
  for (const Description::Levels& levels : model_.levels)
    state.push_back(levels.lowest + static_cast<int>(numbers() % levels.count));
  return state;
}

bool Space::is_under(const Values& lower, const Values& upper) const {
  for (std::size_t k = 0; k < dimension(); ++k) {
    if (lower[k] != upper[k] && !((upper[k] - lower[k]) * direction(k) > 0)) return false;
  }
  return true;
}

std::string state_text(const Values& state) {
  constexpr std::size_t most_shown = 16;
  std::string text;
  for (std::size_t k = 0; k < std::min(state.size(), most_shown); ++k)
    text += fmt::format("{}{:.8g}", k == 0 ? "(" : ", ", state[k]);
  return text + (state.size() > most_shown ? ", ...)" : ")");
}

}  // namespace mc::detail
