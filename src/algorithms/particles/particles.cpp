// The host weighs and resamples, and the device moves.
#include "algorithms/particles/particles.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "algorithms/mixture/peaks.hpp"
#include "algorithms/tempering/path.hpp"
#include "base/messages.hpp"

namespace mc::detail {

std::vector<int> draw_by_weight(const Vector& log_weights, int count, HostRandom& random) {
  const Vector weights =
      (log_weights.array() - log_weights.maxCoeff()).unaryExpr([](double x) { return std::exp(x); });
  const double spacing = weights.sum() / count;
  std::vector<int> drawn;
  double next = random.uniform(0, spacing);
  for (int index = 0; index < weights.size(); ++index) {
    for (next -= weights[index]; next < 0 && std::ssize(drawn) < count; next += spacing)
      drawn.push_back(index);
  }
  drawn.resize(count, drawn.back());  // for the sum's rounding
  for (int index = count - 1; index > 0; --index) std::swap(drawn[index], drawn[random.below(index + 1)]);
  return drawn;
}

/// The populations' estimates are about log-normal, and a sample that lacks the upper tail has both a low
/// mean and a small error. So the variance of their logs counts too.
Pooled pooled(const Vector& log_masses) {
  const double log_mean = log_sum_of_exps(log_masses) - std::log(populations);
  const Eigen::ArrayXd ratios = (log_masses.array() - log_mean).exp();
  const auto alive = static_cast<double>((ratios > 0).count());
  const Eigen::ArrayXd logs = (ratios > 0).select(ratios.log(), 0);
  const double variance = logs.square().sum() / alive - std::pow(logs.sum() / alive, 2);
  return {{log_mean, std::sqrt((ratios - 1).square().mean() / (populations - 1))},
          std::min(populations / ratios.square().mean(), alive * std::exp(-variance))};
}

Particles::Particles(Engine& engine, Sampler& sampler, HostRandom& random, int of_each)
    : pilots(start_pilots(engine, sampler, random, populations, (of_each - 1) * populations)),
      adapter(pilots, 0, Coupling::swaps),
      log_masses(Vector::Zero(populations)),
      random_(&random) {
  positions() = Matrix(pilots.positions()).replicate(of_each, 1);
  pilots.with_extra = true;
}

Vector Particles::likelihoods() {
  const Vector values = pilots.likelihoods(0, count());
  return (values.array() < math::infinity).select(values, -math::infinity);
}

void Particles::draw_from_prior() {
  if (FarField(engine(), pilots.positions().row(0), false).improper_axis(0)) {
    refuse(
        "particles start from the prior, and it is improper, or too diffuse to draw from. Give every "
        "parameter a proper prior, or use --tempering.");
  }
  Sampler& sampler = pilots.sampler();
  sampler.set_ladder({0}, false);
  tabulate_prior(engine(), sampler, pilots.positions().row(0), false);
  adapter.send(sampler, 0);
  pilots.evaluate();
  const auto share_not_redrawn = [&] {
    const Matrix before = positions();
    for (int round = 0; round < 4 && sampler.has_prior_table(); ++round) pilots.renew();
    engine().notify();
    return (positions().array() == before.array()).rowwise().all().cast<double>().mean();
  };
  // The mixture's steps do not mind a wall, at which a trajectory's would shrink to nothing.
  const auto move = [&] {
    if (suits_mixture(engine().model())) move_by_mixture(0, -math::infinity);
    move_by_sampler();
  };
  // The table may cover only a part of the prior. Moves then carry particles beyond it, where its draws are
  // refused. Each of them forgets about nine tenths.
  share_not_redrawn();
  move();
  for (int calls = share_not_redrawn() > 0.01 ? 5 : 0; calls > 0; --calls) move();
  prior_draws = positions().topRows(std::min(count(), 32 * populations));
}

void Particles::resample(const Vector& log_weights) {
  const int of_each = count() / populations;
  const Matrix by_population = log_weights.reshaped(populations, of_each);
  Eigen::Index strongest = 0;
  if (!std::isfinite(by_population.rowwise().maxCoeff().maxCoeff(&strongest))) {
    throw NoParticleLeft(fmt::format(
        "the likelihood is 0 at all {} particles. Use more --particles, a narrower prior, or --tempering "
        "with --start.",
        count()));
  }
  std::vector<int> sources(count());
  for (int population = 0; population < populations; ++population) {
    const double log_total = log_sum_of_exps(by_population.row(population));
    log_masses[population] += log_total - std::log(of_each);
    const int from = std::isfinite(log_total) ? population : static_cast<int>(strongest);
    const std::vector<int> drawn = draw_by_weight(by_population.row(from), of_each, random());
    for (int k = 0; k < of_each; ++k) sources[k * populations + population] = drawn[k] * populations + from;
  }
  positions() = Matrix(positions()(sources, Eigen::all));
  pilots.evaluate();
  ++stages;
}

int Particles::until_mixed(int steps, int most, const std::function<void(int)>& move) {
  const auto rows = static_cast<int>(std::min(count(), 2048));
  const auto values = [&] {
    Matrix both(rows, 1 + pilots.dimension());
    both << likelihoods().head(rows).cwiseMax(-1e300), pilots.positions(0, rows);
    return both;
  };
  const Matrix start = values();
  Eigen::RowVectorXd scales(start.cols());
  for (Eigen::Index k = 0; k < start.cols(); ++k)
    scales[k] = 4 * std::pow(robust_sd(start.col(k)), 2) + 1e-300;
  // Of the log likelihood, and of the coordinates. Bounded, so that heavy tails do not drown it in noise.
  const auto distances = [&] {
    const Eigen::ArrayXXd squares = (values() - start).array().square().min(1e300);
    const Vector means = (squares / (squares.rowwise() + scales.array())).colwise().mean();
    return Eigen::Array2d(means[0], means.tail(means.size() - 1).mean());
  };
  int done = steps / 2;
  move(done);
  for (Eigen::Array2d halfway = distances();; done *= 2) {
    move(done);
    const Eigen::Array2d reached = distances();
    // That is 1 plus the correlation that was left halfway.
    const double growth = (reached / (halfway + 1e-3)).maxCoeff();
    if (growth < 1.2 || 2 * done >= most)
      return std::clamp(growth < 1.1 ? 2 * (3 * done / 4) : 2 * done, 2, most);
    halfway = reached;
  }
}

void Particles::move_by_mixture(double inverse_temperature, double level, int steps) {
  constexpr std::size_t most_fitted = 16'384;
  if (!moves_) moves_ = std::make_unique<MixtureMoves>(engine(), 1, count());
  // A mixture that was fitted to the particles that it moves would bias them, so each half fits the other's.
  std::array<FittedMixture, 2> mixtures;
  const Vector sums = positions().rowwise().sum();
  for (int half = 0; half < 2; ++half) {
    std::vector<int> others;
    std::unordered_set<double> seen;
    for (int row = 0; row < count() && others.size() < most_fitted; ++row) {
      // Copies would pass for a narrow cluster.
      if (row / warp_size % 2 != half && seen.insert(sums[row]).second) others.push_back(row);
    }
    const Matrix draws = positions()(others, Eigen::all);
    Component cover = Component::around(draws);
    cover.factor *= 1 + 1 / std::sqrt(pilots.dimension());
    mixtures.at(half) = cluster(draws, most_components(pilots.dimension()));
    mixtures.at(half).cover_with(std::move(cover));
  }
  // Within a level there are no tails to reach.
  moves_->use(mixtures[0], mixtures[1], (std::isfinite(level) ? 8 : 1) * mixture_freedom(pilots.dimension()));
  moves_->step.level = level;
  const auto move = [&](int times) {
    pilots.advance_by(times, [&] {
      for (int left = times; left > 0; --left) {
        // Short steps keep the particles apart in a mode that the mixture does not know yet.
        moves_->step.rungs[0] = {1, inverse_temperature, (left % 3 == 2 ? 0.3 : 1) * step_size_};
        engine().skip_iteration();
        moves_->run(pilots.sampler(), pilots.state().view(), pilots.launch());
        engine().add_evaluations(count(), count(), count());
        engine().notify();
      }
    });
    step_size_ = retuned_size(step_size_, moves_->noted(MixtureStep::acceptance).mean());
  };
  if (steps > 0) return move(steps);
  mixture_steps_ = until_mixed(mixture_steps_, 64 + 8 * pilots.dimension(), move);
}

void Particles::move_by_sampler() {
  Sampler& sampler = pilots.sampler();
  const std::int64_t round = engine().plan().round_length();
  // The first metric is from the scales of the start, and may be far off.
  const bool is_first = rounds_ == 0;
  pilots.with_extra = false;
  for (int done = 1; done <= (is_first ? 16 : 4); ++done) {
    const Stage stage{.is_climbing = is_first && done <= 8};
    adapter.send(sampler, 0, stage);
    pilots.renew();
    pilots.advance(round);
    adapter.learn(pilots, 0, stage);
    if (done % 4 == 2) adapter.refit(stage);
  }
  adapter.send(sampler, 0);
  pilots.with_extra = true;
  rounds_ = until_mixed(std::max(rounds_, 2), 32, [&](int rounds) {
    pilots.renew();
    pilots.advance(rounds * round);
  });
}

void Particles::persist(Archive& archive) {
  archive("pilots", pilots)("adapter", adapter)("log_masses", log_masses)("prior_draws", prior_draws);
  archive("stages", stages)("step_size", step_size_)("mixture_steps", mixture_steps_)("rounds", rounds_);
  archive.require(log_masses.size() == populations && mixture_steps_ >= 2, "log_masses");
}

}  // namespace mc::detail
