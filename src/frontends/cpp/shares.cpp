// The shares are tried at a point where the density is finite.
#include "frontends/cpp/shares.hpp"

#include <cmath>
#include <utility>

namespace mc::detail {

double Shares::evaluate(Inspector& inspector) {
  inspector.has_runs = has_runs_;
  return model_.terms(model_.layout, inspector, position_.data(), values_.data(), variables_.data()).total(1);
}

void Shares::inspect(RowShare share, Inspector& inspector) {
  if (!std::exchange(has_values_, true)) {
    Inspector first = model_.new_inspector();
    first.share = share;
    evaluate(first);
  }
  inspector.share = share;
  inspector.has_values = true;
  evaluate(inspector);
}

bool Shares::add_up(int count) {
  const auto agree = [](double a, double b) {
    return a == b || std::abs(a - b) <= 1e-11 * (1 + std::abs(b));
  };
  double whole = math::not_a_number;
  for (const double scale : {0.5, -0.5, 0.01, 2.0}) {
    for (std::size_t k = 0; k < position_.size(); ++k) position_[k] = scale * std::sin(k + 1);
    Inspector inspector = model_.new_inspector();
    whole = evaluate(inspector);
    if (std::isfinite(whole)) break;
  }
  const Point derived = variables_;
  double sum = 0;
  double outside_rows = 0;
  for (int index = 0; index < count; ++index) {
    Inspector inspector = model_.new_inspector();
    inspector.share = {index, count};
    inspector.has_values = index > 0;  // the first has the Jacobians
    sum += evaluate(inspector);
    if (index == 0) outside_rows = inspector.outside_rows;
    if (!agree(inspector.outside_rows, outside_rows)) return false;
    for (std::size_t k = 0; k < derived.size(); ++k) {
      if (inspector.reported[k] && !agree(variables_[k], derived[k]) && !std::isnan(derived[k])) return false;
    }
  }
  return std::isfinite(whole) && agree(sum, whole);
}

}  // namespace mc::detail
