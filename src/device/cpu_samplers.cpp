// The listed moves on vector lanes, compiled once for all models. They call a density through its pointers.
#include <algorithm>
#include <vector>

#include <manychain/detail/cpu_density.hpp>
#include <manychain/kernels/compose/any_move.hpp>
#include <manychain/kernels/cpu/launcher.hpp>

namespace mc::detail {

namespace {

struct PointerTarget {
  const void* target;
  CpuDensity density;

  template <Want want, class Lane>
  Density<Lane> evaluate(Array<Lane> position, Array<Lane> gradient, Array<Lane> workspace,
                         Heat<Lane> heat) const {
    Lane lanes[2];
    lanes[0] = heat.inverse_temperature;
    density.evaluate[static_cast<int>(want)](target, position.first, gradient.first, workspace.first, lanes,
                                             heat.includes_prior, heat.likelihood_offset);
    return {lanes[0], lanes[1]};
  }

  template <class Lane>
  void report(Array<Lane> position, Array<Lane> variables, Array<Lane> workspace) const {
    density.report(target, position.first, variables.first, workspace.first);
  }
};

/// Presents a density that was compiled for vectors of another width, as a caller's program may be. It copies
/// the chains over and back, a vector of theirs at a time.
template <class Real>
class Regrouped {
 public:
  Regrouped(const PointerTarget& theirs, const Shape& shape) : theirs_(theirs), shape_(shape) {
    thread_local std::vector<Real, xsimd::aligned_allocator<Real, 64>> memory;
    const std::size_t width = theirs.density.width;
    memory.resize(width * (2 + 2 * shape.dimension + shape.variables + shape.workspace));
    lanes_ = memory.data();
    position_ = lanes_ + 2 * width;
    result_ = position_ + shape.dimension * width;
    workspace_ = result_ + (shape.dimension + shape.variables) * width;
  }

  PointerTarget target() const {
    return {this,
            {{evaluate<Want::value>, evaluate<Want::gradient>, evaluate<Want::both>}, report, own_width}};
  }

 private:
  static constexpr int own_width = width_of<Lanes<Real>>;

  template <Want want>
  static void evaluate(const void* self, void* position, void* gradient, void* /*workspace*/, void* lanes,
                       bool includes_prior, float likelihood_offset) {
    const auto& own = *static_cast<const Regrouped*>(self);
    const auto& [target, density] = own.theirs_;
    for (int first = 0; first < own_width; first += density.width) {
      own.copy_over(first, 1, lanes, own.lanes_);
      own.copy_over(first, own.shape_.dimension, position, own.position_);
      density.evaluate[static_cast<int>(want)](target, own.position_, own.result_, own.workspace_, own.lanes_,
                                               includes_prior, likelihood_offset);
      own.copy_back(first, 2, own.lanes_, lanes);
      if (want != Want::value) own.copy_back(first, own.shape_.dimension, own.result_, gradient);
    }
  }

  static void report(const void* self, void* position, void* variables, void* /*workspace*/) {
    const auto& own = *static_cast<const Regrouped*>(self);
    const auto& [target, density] = own.theirs_;
    for (int first = 0; first < own_width; first += density.width) {
      own.copy_over(first, own.shape_.dimension, position, own.position_);
      density.report(target, own.position_, own.result_, own.workspace_);
      own.copy_back(first, own.shape_.variables, own.result_, variables);
    }
  }

  /// A wider vector is filled up with repeats.
  void copy_over(int first, int rows, const void* from, Real* to) const {
    const int width = theirs_.density.width;
    for (long row = 0; row < rows; ++row) {
      for (int l = 0; l < width; ++l)
        to[row * width + l] = static_cast<const Real*>(from)[row * own_width + (first + l) % own_width];
    }
  }

  void copy_back(int first, int rows, const Real* from, void* to) const {
    const int width = theirs_.density.width;
    for (long row = 0; row < rows; ++row)
      std::copy_n(from + row * width, std::min(width, own_width),
                  static_cast<Real*>(to) + row * own_width + first);
  }

  PointerTarget theirs_;
  Shape shape_;
  Real *lanes_, *position_, *result_, *workspace_;
};

template <class Task, class Real>
void pointer_entry(const Launch& launch, const void* target, const CpuDensity& density,
                   std::int64_t first_column, void* scratch) {
  const auto run = [&](const PointerTarget& called) {
    cpu_entry<Task, PointerTarget, Lanes<Real>>(launch, &called, {}, first_column, scratch);
  };
  if (density.width == width_of<Lanes<Real>>) return run({target, density});
  run(Regrouped<Real>({target, density}, launch.shape).target());
}

template <class M, class Real>
Kernels kernels_on(const CpuDensity& density) {
  const auto kernel = [&](auto entry) {
    return Kernel{
        .cpu = entry, .width = width_of<Lanes<Real>>, .real_bytes = sizeof(Real), .density = density};
  };
  using Compiled = std::conditional_t<M::traits.is_common, M, AnyMove>;
  return {kernel(pointer_entry<Evaluate<needs_gradient<M>>, Real>),
          kernel(pointer_entry<Advance<Whole<Compiled>>, Real>)};
}

}  // namespace

Kernels library_kernels(Move move, int real_bytes, const CpuDensity& density) {
  switch (move) {
#define MC_MOVE(name, M) \
  case Move::name:       \
    return real_bytes == sizeof(float) ? kernels_on<M, float>(density) : kernels_on<M, double>(density);
#include <manychain/kernels/moves/list.hpp>
    default: return {};
  }
}

}  // namespace mc::detail
