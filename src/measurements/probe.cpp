// A measurement is one sweep of a copy of the chains, in which only the parts in question run.
#include "measurements/probe.hpp"

#include <algorithm>
#include <cmath>

#include <manychain/kernels/moves/proposal.hpp>

namespace mc::detail {

void LogMeans::add(const Vector& logs) {
  for (int chain = 0; chain < pilot_count; ++chain)
    totals_[chain] = log_add(totals_[chain], std::isnan(logs[chain]) ? -HUGE_VAL : logs[chain]);
  ++count_;
}

double LogMeans::log_mean() const {
  const double largest = totals_.maxCoeff();
  return largest + std::log((totals_.array() - largest).exp().mean() / count_);
}

double LogMeans::error_of(const Vector& relative) {
  return (relative.array() - relative.mean()).matrix().norm() / std::sqrt(pilot_count * (pilot_count - 1.0));
}

Probe::Probe(Algorithm& algorithm, double memory)
    : chains_(algorithm.engine(), algorithm.sampler()),
      copies_(engine(), algorithm.sampler()),
      destinations_(engine().device(), engine().shape().dimension, pilot_count),
      starts_(Pilots::rows_of(algorithm.warmed().pilots.value(), engine().shape().dimension)),
      spacing_(std::isfinite(memory) ? std::llround(std::clamp(memory / 2, 1.0, 200.0)) : 1) {
  hold(0, {});
  starts_ = positions();
}

void Probe::hold(PartSet parts, const Vector& point) {
  held_ = parts;
  chains_.positions() = starts_;
  for (std::size_t index = 0; index < engine().plan().parts.size(); ++index) {
    if ((parts & only_part(index)) == 0) continue;
    for (const int k : engine().plan().parts[index].coordinates)
      chains_.positions().col(k).setConstant(point[k]);
  }
  chains_.evaluate();
  chains_.advance(30 * spacing_, {.held_parts = held_});
}

void Probe::step_copies(PartSet parts, Grid destination) {
  copies_.positions() = chains_.positions();
  copies_.evaluate();
  copies_.advance(1, {.held_parts = ~parts, .destination = destination});
}

Vector Probe::log_transition_densities(PartSet parts, const Matrix& destinations) {
  HostGrid host{decltype(HostGrid::values)(destinations_.rows() * destinations_.view().stride),
                destinations_.view().stride};
  for (int k = 0; k < destinations.cols(); ++k) {
    for (int chain = 0; chain < pilot_count; ++chain) host(k, chain) = destinations(chain, k);
  }
  destinations_.upload(host);
  step_copies(parts, destinations_.view());
  Vector total = Vector::Zero(pilot_count);
  for (int part = 0; part < engine().shape().parts; ++part) total += copies_.part_totals(part, Shape::jump);
  return total;
}

Vector Probe::log_acceptances(std::size_t part) {
  step_copies(only_part(part), {});
  return copies_.part_totals(static_cast<int>(part), Shape::acceptance).array().log();
}

}  // namespace mc::detail
