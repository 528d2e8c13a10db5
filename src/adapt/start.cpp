// Where the pilots and the scouts start.
#include "adapt/start.hpp"

#include <fmt/core.h>

#include <cmath>

#include "adapt/strays.hpp"
#include "base/messages.hpp"

namespace mc::detail {
namespace {

Vector random_point(const Description& model, double radius, HostRandom& random) {
  Vector point = start_scales(model);
  for (Eigen::Index k = 0; k < point.size(); ++k) {
    if (model.is_discrete(k)) {
      point[k] = model.levels[k].lowest + random.below(model.levels[k].count);
      continue;
    }
    point[k] = point[k] * random.uniform(-radius, radius) + model.start_center[k];
  }
  return point;
}

/// The user's start for this group, with what it leaves out drawn at random.
Vector candidate(const Description& model, int group, double radius, HostRandom& random) {
  Vector point = random_point(model, radius, random);
  if (model.starts.empty()) return point;
  const std::vector<double>& given = model.starts[group % model.starts.size()];
  for (Eigen::Index k = 0; k < point.size(); ++k) {
    if (!std::isnan(given[k])) point[k] = given[k];
  }
  return point;
}

[[noreturn]] void refuse_start(const Description& model, const Vector& point, const std::string& where) {
  std::string cause =
      model.explain ? model.explain({point.data(), static_cast<std::size_t>(point.size())}) : "";
  if (cause.empty() && model.batched != nullptr) {
    cause = "the batched likelihood is not finite there, or its function did not write it";
  } else if (cause.empty() && model.explain) {
    cause =
        "each term is finite in double precision, so a parameter's bounds cross or single precision "
        "overflows";
  }
  refuse(
      "the log density or its gradient is not finite {}{}. Check the data, declare each parameter's "
      "constraints, or give starting values with --start.",
      where, cause.empty() ? "" : ": " + cause);
}

void start(Pilots& pilots, HostRandom& random, int groups) {
  const int group_size = pilots.count() / groups;
  constexpr int most_attempts = 60;
  const Description& model = pilots.engine().model();
  Matrix best(groups, pilots.dimension());
  std::vector<bool> placed(groups), is_own(pilots.count());
  Matrix own_starts(model.expects_one_mode ? 0 : pilots.count(), pilots.dimension());
  std::vector<int> found;
  for (int attempt = 0; attempt < most_attempts && std::ssize(found) < groups; ++attempt) {
    // After ten tries, look nearer the center and farther from it by turns.
    const double radius =
        attempt < 10 ? 2 : 2 * std::pow(1.25, attempt % 2 == 0 ? 10 - attempt : attempt - 10);
    for (int pilot = 0; pilot < pilots.count(); ++pilot)
      pilots.positions().row(pilot) = candidate(model, pilot / group_size, radius, random);
    pilots.evaluate();
    const Vector log_densities = pilots.log_densities();
    for (int group = 0; group < groups; ++group) {
      const auto own = log_densities.segment(group * group_size, group_size);
      Eigen::Index winner = 0;
      if (placed[group] || !std::isfinite(own.maxCoeff(&winner))) continue;
      // The best candidate favours a tall, narrow mode over a wide one that has more mass. With 1000 groups
      // in a regression, though, not choosing adds a seventh to warm-up.
      for (int member = 0; 4 * group >= 3 * groups && !model.expects_one_mode && member < group_size;
           ++member) {
        is_own[member * groups + group] = std::isfinite(own[member]);
        own_starts.row(member * groups + group) = pilots.positions().row(group * group_size + member);
      }
      best.row(group) = pilots.positions().row(group * group_size + winner);
      placed[group] = true;
      found.push_back(group);
    }
  }
  for (std::size_t given = 0; given < std::min<std::size_t>(model.starts.size(), groups); ++given) {
    if (placed[given]) continue;
    refuse_start(model, candidate(model, static_cast<int>(given), 2, random),
                 fmt::format("at starting point {}", given + 1));
  }
  if (found.empty()) {
    refuse_start(model, random_point(model, 2, random),
                 fmt::format("at any of {} random starting points", most_attempts * pilots.count()));
  }
  for (int pilot = 0; pilot < pilots.count(); ++pilot) {
    // Interleaved, since a run of few chains takes the first pilots.
    const int group = pilot % groups;
    pilots.positions().row(pilot) = best.row(placed[group] ? group : found[group % found.size()]);
    if (is_own[pilot]) pilots.positions().row(pilot) = own_starts.row(pilot);
  }
  pilots.evaluate();
}

void check_supplied_gradient(Pilots& pilots) {
  if (pilots.engine().model().batched != nullptr && pilots.engine().plan().keeps_gradient() &&
      pilots.sampler().inverse_temperature(pilots.sampler().coldest()) == 1) {
    for (const int pilot : {0, 1})
      check_batched_gradient(pilots.engine(), pilots.positions().row(pilot), pilots.gradients().row(pilot));
  }
  const auto& check = pilots.engine().model().check;
  for (int pilot = 0; check && pilot < 4; ++pilot) {
    const Vector point = pilots.positions().row(pilot);
    check({point.data(), static_cast<std::size_t>(point.size())});
  }
}

/// Of each chain's place, beside the pilots' median. One that is k times as wide along a coordinate has 1 /
/// k^2 of the squared gradient there. Those of a vector's coordinates are pooled, since each chain has only
/// one.
Vector log_masses(Pilots& pilots, const Preconditioner& metric) {
  const Matrix gradients = metric.whiten_gradients(pilots.gradients(0, pilots.columns()));
  Vector masses = pilots.log_densities(0, pilots.columns());
  for (const Description::Parameter& parameter : pilots.engine().model().parameters) {
    const Vector squares = gradients.middleCols(parameter.first, parameter.count).rowwise().squaredNorm();
    masses.array() -= 0.5 * parameter.count * squares.array().log();
  }
  masses = masses.array().isNaN().select(-HUGE_VAL, masses);
  return masses.array() - quantile_of(masses.head(pilots.count()), 0.5);
}

}  // namespace

Vector start_scales(const Description& model) {
  return Eigen::Map<const Vector>(model.start_scale.data(), model.shape.dimension);
}

Pilots start_pilots(Engine& engine, Sampler& sampler, HostRandom& random, int groups, int extra) {
  Pilots pilots(engine, sampler, extra);
  start(pilots, random, groups);
  check_supplied_gradient(pilots);
  return pilots;
}

void send_scouts(Pilots& pilots, HostRandom& random) {
  const int scouts = pilots.columns() - pilots.count();
  for (int scout = 0; scout < scouts; ++scout) {
    const double radius = 4 * std::pow(250, scout / (scouts - 1.0));
    pilots.positions(pilots.count() + scout, 1) =
        random_point(pilots.engine().model(), radius, random).transpose();
  }
  pilots.with_extra = true;
  pilots.evaluate();
}

bool recall_scouts(Pilots& pilots, const Preconditioner& metric) {
  const int scouts = pilots.columns() - pilots.count();
  pilots.with_extra = false;
  if (scouts == 0) return false;
  const Matrix all = pilots.positions(0, pilots.count() + scouts);
  const Eigen::RowVectorXd center = all.topRows(pilots.count()).colwise().mean();
  const auto distances_of = [&](const Matrix& points) -> Vector {
    return metric.whiten(points.rowwise() - center).rowwise().norm();
  };
  const Vector distances = distances_of(all);
  const double far = distances.head(pilots.count()).maxCoeff() + 5;
  const double low = quantile_of(pilots.log_densities(), 0.05) - 2;
  const Vector log_densities = pilots.log_densities(pilots.count(), scouts);
  const Vector acceptances = pilots.acceptances(pilots.count(), scouts);
  // A regression's plateau at a group sd near 0 can be as high as the posterior, and yet far narrower. A true
  // mode may seem so by chance, so that counts only where none is expected.
  constexpr double negligible = -15;
  const Vector masses = pilots.engine().model().expects_one_mode && pilots.engine().plan().keeps_gradient()
                            ? log_masses(pilots, metric)
                            : Vector::Zero(pilots.columns());
  bool has_found = false;
  for (int scout = 0; scout < scouts; ++scout) {
    if (log_densities[scout] >= low && acceptances[scout] > 0.05 && distances[pilots.count() + scout] > far &&
        !(masses[pilots.count() + scout] < negligible)) {
      // Pilot 0 stays, so that even two chains can disagree.
      pilots.positions().row(1 + scout) = all.row(pilots.count() + scout);
      has_found = true;
    }
  }
  if (!has_found) return false;
  pilots.evaluate();
  if (pilots.engine().plan().has_trajectory()) tow_outliers(pilots);
  return distances_of(pilots.positions()).maxCoeff() > far;
}

}  // namespace mc::detail
