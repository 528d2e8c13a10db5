// Searches the uniforms for the places where a step's result changes.
#include "algorithms/perfect/transitions.hpp"

#include <manychain/kernels/random/philox.hpp>

#include "base/messages.hpp"

namespace mc::detail {
namespace {

constexpr std::int64_t uniform_count = std::int64_t{1} << 32;
constexpr std::int64_t finest_search = 65'536;
/// What a call costs beside its state, in values copied.
constexpr double call_work = 64;

}  // namespace

Values Transitions::update(Values state, int step, double uniform) {
  work_ += call_work + static_cast<double>(state.size());
  space_.code().update(precision_, state, step, uniform, 0);
  return state;
}

bool Transitions::refine() {
  if (points_ == finest_search) return false;
  points_ *= 64;
  return true;
}

std::vector<UniformRange> Transitions::search(bool is_reversed, const Values& from, int step) {
  const UpdateCode::Step& code = is_reversed ? space_.code().reverse : space_.code().update;
  const char* const name = is_reversed ? "reverse" : "update";
  Values result;
  const auto at = [&](std::int64_t bits) -> const Values& {
    work_ += call_work + static_cast<double>(from.size());
    result = from;
    code(precision_, result, step, to_uniform<double>(static_cast<std::uint32_t>(bits)), 0.5);
    return result;
  };
  std::vector<UniformRange> stretches;
  const auto open = [&](std::int64_t bits) {
    const double low = static_cast<double>(bits) / uniform_count;
    if (!space_.is_possible(at(bits))) {
      refuse(
          "step {} of {} leads from {} to {} with the uniform {:.6g}, and that state is not possible. Keep "
          "the values whole, in range and of a finite density.",
          step, name, state_text(from), state_text(result), low);
    }
    if (std::ssize(stretches) == finest_search) {
      refuse("step {} of {} changes with its uniform too often to be checked. Split it into more steps.",
             step, name);
    }
    if (!stretches.empty()) stretches.back().high = low;
    stretches.push_back({low, 1, result});
  };

  open(0);
  std::int64_t same = 0;
  for (std::int64_t point = 1; point <= points_; ++point) {
    const std::int64_t end = point * (uniform_count / points_) - 1;
    while (at(end) != stretches.back().state) {
      std::int64_t other = end;
      while (other - same > 1) {
        const std::int64_t middle = (same + other) / 2;
        (at(middle) == stretches.back().state ? same : other) = middle;
      }
      open(same = other);
    }
    same = end;
  }
  return stretches;
}

}  // namespace mc::detail
