// Evaluates a user's model on a block. The threads share the transforms, the rows and the long sums, and
// each repeats the rest. The block's common memory has the slots' values, and then their adjoints.
#pragma once

#include <manychain/kernels/model/evaluation.hpp>
#include <manychain/kernels/model/transforms.hpp>
#include <manychain/kernels/split/tape.cuh>

namespace mc::detail {

template <class Real>
class SplitTransforms {
 public:
  Real *values, *adjoints;

  template <class Layout>
  MC_DEVICE SplitTransforms(const Layout& layout, const SplitMemory<Real>& memory)
      : values(memory.common),
        adjoints(values + layout.parameter_slots),
        declarations_(layout.declarations.get()),
        count_(layout.declaration_count),
        capacity_(layout.split.of_a_piece),
        workspace_(memory.workspace),
        position_(memory.position),
        gradient_(memory.gradient) {}

  /// Fills in the values. Returns the thread's part of the log Jacobian.
  __device__ __noinline__ Real constrain() const {
    Real log_jacobian = 0;
    for (int index = 0; index < count_; ++index) {
      const Declaration& declared = declarations_[index];
      if (declared.kind == Kind::free) {
        copy(position_ + declared.first_coordinate, declared, values + declared.first_slot);
      } else if (declared.kind != Kind::derived) {
        if (has_varying_bounds(declared)) __syncthreads();
        log_jacobian += transform<Pass::value>(declared);
      }
    }
    __syncthreads();
    return log_jacobian;
  }

  /// Turns the adjoints into the gradient.
  __device__ __noinline__ void pull_back() const {
    for (int index = count_ - 1; index >= 0; --index) {
      const Declaration& declared = declarations_[index];
      if (declared.kind == Kind::free) {
        copy(adjoints + declared.first_slot, declared, gradient_ + declared.first_coordinate);
      } else if (declared.kind != Kind::derived) {
        transform<Pass::both>(declared);
      }
    }
  }

 private:
  using Kind = Declaration::Kind;

  static MC_DEVICE bool has_varying_bounds(const Declaration& declared) {
    return declared.lower.terms + declared.upper.terms > 0;
  }
  static MC_DEVICE void copy(const Real* from, const Declaration& declared, Real* to) {
    for_own(0, declared.coordinates, [&](int k) { to[k] = from[k]; });
  }
  /// Calls use(slot in the piece, slot in the model).
  template <class Use>
  static MC_DEVICE void for_each_bound(const Piece& piece, const Declaration& declared, Use use) {
    for (int k = 0; k < declared.lower.terms; ++k) use(piece.lower.slots[k], declared.lower.slots[k]);
    for (int k = 0; k < declared.upper.terms; ++k) use(piece.upper.slots[k], declared.upper.slots[k]);
  }

  /// With a record it runs the transform again, since keeping the first would take far more memory.
  template <Pass pass>
  MC_DEVICE Real transform(const Declaration& declared) const {
    const Piece piece(declared);
    Array<Real> memory = workspace_;
    const Array<Real> position = memory.take(piece.coordinates);
    const Array<Real> own_values = memory.take(piece.end_slot());
    Tape<Real, pass> tape(memory, capacity_, piece.end_slot());
    for_each_bound(piece, declared, [&](int own, int slot) { own_values[own] = values[slot]; });
    Real log_jacobian = 0;
    // Many small declarations go to different threads.
    const RowShare share = own_share();
    for (int k = (share.index - declared.first_coordinate) & (share.count - 1); k < piece.count;
         k += share.count) {
      const auto for_each_slot = [&](auto use) {
        for (int own = piece.first_slot; own < piece.end_slot(); ++own)
          use(own, declared.first_slot + k + (own - piece.first_slot) * piece.count);
      };
      const int first = declared.first_coordinate + k;
      for (int own = 0; own < piece.coordinates; ++own) position[own] = position_[first + own];
      if constexpr (tape.records)
        for_each_slot([&](int own, int slot) { tape.adjoints[own] = adjoints[slot]; });
      const TapeSize mark = tape.used;
      const Transformed<Real> transformed = transform_all(tape, &piece, 1, position, own_values);
      log_jacobian += transformed.log_jacobian;
      if constexpr (tape.records) {
        tape.used = transformed.used;
        tape.sweep(mark);
        for (int own = 0; own < piece.coordinates; ++own)
          gradient_[first + own] = tape.adjoints[piece.first_slot + own];
      } else {
        for_each_slot([&](int own, int slot) { values[slot] = own_values[own]; });
      }
    }
    if (tape.records && has_varying_bounds(declared)) {
      for_each_bound(piece, declared, [&](int own, int slot) {
        const Real sum = block_sum(tape.adjoints[own]);
        if (share.index == 0) adjoints[slot] += sum;
      });
      __syncthreads();
    }
    return log_jacobian;
  }

  const Declaration* declarations_;
  int count_;
  TapeSize capacity_;
  Array<Real> workspace_;
  Real *position_, *gradient_;
};

template <class T>
concept UsersModel = requires(const T target) {
  target.layout.split;
};

/// From the memory's position to its gradient. Returns the thread's part of the density.
template <Want want, UsersModel T, class Real>
MC_DEVICE Density<Real> evaluate_split(const T& target, const SplitMemory<Real>& memory, Heat<Real> heat) {
  constexpr Pass pass = want == Want::value ? Pass::value : Pass::both;
  const SplitTransforms<Real> transforms(target.layout, memory);
  const Real log_jacobian = transforms.constrain();
  SplitTape<Real, pass> tape(memory.workspace, target.layout.split, target.layout.parameter_slots);
  Evaluation<Real, pass, SplitTape<Real, pass>> at(&tape, transforms.values, nullptr, heat);
  target.model.density(at);
  if constexpr (want != Want::value) {
    tape.sweep_all();
    Real* const adjoints = transforms.adjoints;
    add_up(target.layout.split.to_slots, memory.cells, [=](int slot, Real sum) { adjoints[slot] = sum; });
    transforms.pull_back();
  }
  Density<Real> density = at.totals();
  density.prior += log_jacobian;
  return density;
}

/// From the memory's position to its exchange.
template <UsersModel T, class Real>
MC_DEVICE void report_split(const T& target, const SplitMemory<Real>& memory) {
  const SplitTransforms<Real> transforms(target.layout, memory);
  transforms.constrain();
  SplitTape<Real, Pass::report> tape(memory.workspace, target.layout.split, target.layout.parameter_slots);
  Evaluation<Real, Pass::report, decltype(tape)> at(&tape, transforms.values, memory.exchange, {});
  if (target.layout.has_derived) target.model.density(at);
  MC_NO_UNROLL
  for (int index = 0; index < target.layout.declaration_count; ++index) {
    const Declaration& declared = target.layout.declarations.get()[index];
    if (declared.kind == Declaration::Kind::derived || declared.is_latent) continue;
    for_own(0, declared.variables, [&](int k) {
      memory.exchange[declared.first_variable + k] = transforms.values[declared.value_slot() + k];
    });
  }
}

}  // namespace mc::detail
