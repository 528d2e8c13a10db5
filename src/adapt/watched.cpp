// Chooses the coordinates that the verdict watches, and looks for what would break their identities.
#include <fmt/core.h>

#include <algorithm>

#include "adapt/points.hpp"
#include "adapt/start.hpp"

namespace mc::detail {
namespace {

/// Along lines through pairs of pilots and out beyond them, it follows the half in which the gradient
/// accounts worst for the change in density. Only at a jump does that error last.
bool is_smooth(Pilots& pilots) {
  const int lines = pilots.count() / 4;
  constexpr int halvings = 16;
  const Matrix origins = pilots.positions(0, lines);
  const Matrix directions = 3 * (pilots.positions(lines, lines) - origins);
  // Of each line: the place along it, the log density, and its slope.
  const auto at = [&](const Vector& places) {
    const Evaluated found = evaluate_points(pilots.engine(), origins + places.asDiagonal() * directions);
    Matrix all(lines, 3);
    all << places, found.log_densities, found.gradients.cwiseProduct(directions).rowwise().sum();
    return all;
  };
  const auto errors = [](const Matrix& from, const Matrix& to) -> Eigen::ArrayXd {
    const Eigen::ArrayXXd change = to - from;
    return (change.col(1) - change.col(0) * (from + to).col(2).array() / 2).abs();
  };
  Matrix low = at(Vector::Zero(lines));
  Matrix high = at(Vector::Ones(lines));
  for (int done = 0; done < halvings && low.allFinite() && high.allFinite(); ++done) {
    const Matrix middle = at((low + high).col(0) / 2);
    const Eigen::ArrayXd excess = errors(low, middle) - errors(middle, high);
    for (int line = 0; line < lines; ++line) (excess[line] > 0 ? high : low).row(line) = middle.row(line);
  }
  return low.allFinite() && (errors(low, high) < 0.01 + 1e-9 * low.col(1).array().abs()).all();
}

std::string name_of(const Description& model, int coordinate) {
  const Description::Parameter parameter = model.parameter_at(coordinate);
  if (parameter.count == 1) return parameter.name;
  return fmt::format("coordinate {} of {}", coordinate - parameter.first + 1, parameter.name);
}

}  // namespace

int most_watched(const Description& model) {
  int count = 16;
  for (const Description::Parameter& parameter : model.parameters)
    count += parameter.is_constrained ? parameter.count : 0;
  return std::min({count, 256, model.shape.dimension});
}

void choose_watched(Pilots& pilots, Watched& watched) {
  constexpr double least_entanglement = 2;
  const Description& model = pilots.engine().model();
  Vector scores = entanglements({pilots.positions(), pilots.gradients()});
  for (const Description::Parameter& parameter : model.parameters) {
    if (parameter.is_constrained)
      scores.segment(parameter.first, parameter.count).array() +=
          least_entanglement * (1 + 1 / std::sqrt(parameter.count));
  }

  std::vector<int>& chosen = watched.coordinates;
  for (int k = 0; k < pilots.dimension(); ++k) {
    if (scores[k] > least_entanglement) chosen.push_back(k);
  }
  std::ranges::stable_sort(chosen, std::greater(), [&](int k) { return scores[k]; });
  chosen.resize(std::min<std::size_t>(chosen.size(), most_watched(model)));
  for (const int k : chosen) {
    watched.names.push_back(name_of(model, k));
    watched.center.push_back(pilots.positions().col(k).mean());
  }
  watched.center.resize(2 * chosen.size(), 0);
  watched.center.resize(3 * chosen.size(), -1);
  watched.is_smooth = !chosen.empty() && is_smooth(pilots);
}

}  // namespace mc::detail
