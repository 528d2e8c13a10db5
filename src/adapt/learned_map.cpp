// Applies a map with the kernels' own code, and puts it into words.
#include "adapt/learned_map.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adapt/pilots.hpp"
#include "base/workers.hpp"
#include "device/matrix_tasks.hpp"

namespace mc::detail {
namespace {

using Names = std::vector<std::string>;

void add_once(Names& names, const std::string& name) {
  if (std::ranges::count(names, name) == 0) names.push_back(name);
}

/// What the links of one parameter's coordinates depend on.
struct Dependence {
  std::string child;
  Names scales{}, lines{}, curves{};

  std::string text() const {
    Names clauses;
    for (const auto& [verb, parents] :
         {std::pair("scales with", &scales), {"follows", &lines}, {"curves with", &curves}}) {
      if (!parents->empty()) clauses.push_back(fmt::format("{} {}", verb, fmt::join(*parents, " and ")));
    }
    return fmt::format("{} {}", child, fmt::join(clauses, ", and "));
  }
};

}  // namespace

int LearnedMap::links() const { return static_cast<int>(rows_.size() / LinkRow::size); }

Sample LearnedMap::mapped(Sample sample, Vector* log_densities) const {
  if (is_empty()) return sample;

  const bool has_gradients = sample.gradients.size() > 0;
  Matrix points = sample.positions.transpose();
  Matrix gradients = Matrix::Zero(points.rows(), points.cols());
  if (has_gradients) gradients = sample.gradients.transpose();
  Vector log_jacobians(points.cols());
  const MapDraws task{{links(), {rows_.data()}},
                      points.data(),
                      gradients.data(),
                      log_densities != nullptr ? log_jacobians.data() : nullptr,
                      points.rows(),
                      1};
  share_out(points.cols(), task);
  if (log_densities != nullptr) *log_densities += log_jacobians;
  return {points.transpose(), has_gradients ? Matrix(gradients.transpose()) : Matrix()};
}

DeviceSample LearnedMap::mapped(DeviceSample sample, Vector* log_densities) const {
  if (is_empty()) return sample;
  auto& [positions, gradients] = sample;
  Device* const gpu = positions.gpu();
  if (gpu == nullptr) {
    Sample done = mapped(Sample{std::move(positions).fetch(), std::move(gradients).fetch()}, log_densities);
    return {DeviceMatrix(std::move(done.positions)), DeviceMatrix(std::move(done.gradients))};
  }
  const bool has_gradients = gradients.size() > 0;
  if (!has_gradients) gradients = DeviceMatrix::zero(positions.rows(), positions.cols(), gpu);
  const DeviceMatrix table(Eigen::Map<const Vector>(rows_.data(), std::ssize(rows_)), gpu);
  const DeviceMatrix log_jacobians = DeviceMatrix::zero(positions.rows(), 1, gpu);
  const MapDraws task{{links(), {table.entries()}},
                      positions.entries(),
                      gradients.entries(),
                      log_densities != nullptr ? log_jacobians.entries() : nullptr,
                      1,
                      positions.rows()};
  gpu->for_each(positions.rows(), MatrixTask{task});
  if (log_densities != nullptr) *log_densities += log_jacobians.fetch();
  if (!has_gradients) gradients = {};
  return sample;
}

std::string LearnedMap::describe(const Description& model) const {
  constexpr std::size_t most_told = 6;
  std::vector<Dependence> found;
  for (int index = links() - 1; index >= 0; --index) {
    const double* const row = &rows_[static_cast<std::size_t>(index) * LinkRow::size];
    const auto name = [&](int place) { return model.parameter_at(static_cast<int>(row[place])).name; };
    const auto has_power = [&](int power) {
      const double* const means = row + LinkRow::means + power;
      return means[0] != 0 || means[3] != 0 || means[6] != 0;
    };
    auto own = std::ranges::find(found, name(LinkRow::child), &Dependence::child);
    if (own == found.end()) own = found.insert(own, {name(LinkRow::child)});
    for (const int which : {0, 1}) {
      if (row[LinkRow::slopes + which] != 0) add_once(own->scales, name(LinkRow::scales + which));
    }
    if (has_power(1) || has_power(2))
      add_once(has_power(2) ? own->curves : own->lines, name(LinkRow::location));
  }
  Names texts(std::min(found.size(), most_told));
  std::ranges::transform(std::span(found).first(texts.size()), texts.begin(), &Dependence::text);
  if (found.size() > most_told) texts.push_back(fmt::format("and {} more", found.size() - most_told));
  return fmt::to_string(fmt::join(texts, "; "));
}

Vector entanglements(const Sample& sample) {
  Vector products(sample.positions.cols());
  share_out(products.size(), [&](Eigen::Index k) {
    products[k] = robust_sd(sample.positions.col(k)) * robust_sd(sample.gradients.col(k));
  });
  return products.array().isFinite().select(products, 0);
}

}  // namespace mc::detail
