// The envelope of adaptive rejection, built from chords alone (Gilks 1992; Gilks, Best and Tan 1995).
// It lies above a concave log density. Where the points are not concave it follows their chord.
#pragma once

#include <manychain/kernels/moves/proposal.hpp>

namespace mc::detail {

template <class Lane>
class Hull {
 public:
  static constexpr int capacity = 16;
  /// The tails are cut this far below the outer points.
  static constexpr double tail_drop = 60;

  static constexpr int memory_size = 4 * capacity;

  MC_INLINE explicit Hull(Array<Lane> memory)
      : points_(memory), heights_(memory.from(capacity)), masses_(memory.from(2 * capacity)) {}

  MC_INLINE int size() const { return count_; }

  /// A height of -infinity marks a point outside the support. A full hull stays as it is.
  MC_INLINE void insert(Lane point, Lane height) {
    if (count_ == capacity) return;
    for (int k = 0; k < count_; ++k) {
      const auto goes_here = point < points_[k];
      const Lane later_point = math::select(goes_here, points_[k], point);
      const Lane later_height = math::select(goes_here, heights_[k], height);
      points_[k] = math::select(goes_here, point, points_[k]);
      heights_[k] = math::select(goes_here, height, heights_[k]);
      point = later_point;
      height = later_height;
    }
    points_[count_] = point;
    heights_[count_++] = height;
  }

  struct Candidate {
    Lane point, height;
    MaskOf<Lane> is_draw;  ///< otherwise a tail does not fall yet, and the point lies further out in it
    Lane height_elsewhere;
  };

  /// Also gives the envelope's height at `elsewhere`.
  MC_OUTLINE Candidate draw(const Uniforms<Lane>& uniforms, Lane elsewhere) const {
    const int pieces = 2 * count_;
    Lane top(-math::infinity);
    Lane height_elsewhere(-math::infinity);
    MC_NO_UNROLL
    for (int index = 0; index < pieces; ++index) {
      const Piece piece = piece_at(index);
      top = math::max(top, masses_[index] = piece.log_mass());
      const auto holds =
          elsewhere >= piece.left && elsewhere < piece.right && math::is_finite(masses_[index]);
      if (!math::any(holds)) continue;
      height_elsewhere = math::select(holds, piece.at((elsewhere - piece.left) / (piece.right - piece.left)),
                                      height_elsewhere);
    }
    Lane rest(0);  // the mass that is still to be passed
    for (int index = 0; index < pieces; ++index) rest += masses_[index] = math::exp(masses_[index] - top);
    rest *= uniforms[0];
    Piece chosen{Lane(0), Lane(0), Lane(-math::infinity), Lane(-math::infinity)};
    auto is_found = never<Lane>();
    MC_NO_UNROLL
    for (int index = 0; index < pieces; ++index) {
      const auto is_taken = !is_found && masses_[index] > Lane(0) && rest <= masses_[index];
      rest -= masses_[index];
      if (!math::any(is_taken)) continue;
      const Piece piece = piece_at(index);
      chosen = {math::select(is_taken, piece.left, chosen.left),
                math::select(is_taken, piece.right, chosen.right),
                math::select(is_taken, piece.at_left, chosen.at_left),
                math::select(is_taken, piece.at_right, chosen.at_right)};
      is_found = is_found || is_taken;
    }
    const int last = count_ - 1;
    const auto rises_left = is_inside(0) && !(derivative(0) > Lane(0));
    const auto rises_right = is_inside(last) && !(derivative(last - 1) < Lane(0));
    const Lane reach = Lane(2) * (points_[last] - points_[0]);
    const Lane share = chosen.draw(uniforms[1]);
    return {math::select(rises_left, points_[0] - reach,
                         math::select(rises_right, points_[last] + reach,
                                      chosen.left + share * (chosen.right - chosen.left))),
            chosen.at(share), is_found && !rises_left && !rises_right, height_elsewhere};
  }

 private:
  struct Piece {
    Lane left, right, at_left, at_right;

    MC_INLINE Lane drop() const { return math::max(math::abs(at_right - at_left), Lane(1e-6)); }
    MC_INLINE Lane at(Lane share) const {
      return math::select(at_left == at_right, at_left, at_left + share * (at_right - at_left));
    }
    MC_INLINE Lane log_mass() const {
      const Lane value =
          math::max(at_left, at_right) + math::log((left - right) * math::expm1(-drop()) / drop());
      return math::select(math::is_finite(value), value, Lane(-math::infinity));
    }
    /// As a share of the way from left to right.
    MC_INLINE Lane draw(Lane uniform) const {
      const Lane from_top = math::min(-math::log1p(uniform * math::expm1(-drop())) / drop(), Lane(1));
      return math::select(at_left > at_right, from_top, Lane(1) - from_top);
    }
  };

  MC_INLINE MaskOf<Lane> is_inside(int k) const { return math::is_finite(heights_[k]); }
  /// Of the chord from point k to the next. It is not finite where there is no such chord.
  MC_INLINE Lane derivative(int k) const {
    if (k < 0 || k + 1 >= count_) return Lane(math::not_a_number);
    return (heights_[k + 1] - heights_[k]) / (points_[k + 1] - points_[k]);
  }

  /// From the left: a tail, two pieces between each point and the next, and a tail.
  MC_INLINE Piece piece_at(int index) const {
    const int last = count_ - 1;
    if (index == 0) {
      return {points_[0] - Lane(tail_drop) / derivative(0), points_[0], heights_[0] - Lane(tail_drop),
              heights_[0]};
    }
    if (index == 2 * last + 1) {
      return {points_[last], points_[last] - Lane(tail_drop) / derivative(last - 1), heights_[last],
              heights_[last] - Lane(tail_drop)};
    }
    const int k = (index - 1) / 2;
    const Lane width = points_[k + 1] - points_[k];
    const Lane before = derivative(k - 1);
    const Lane chord = derivative(k);
    const Lane after = derivative(k + 1);
    const auto has_before = math::is_finite(before);
    const auto has_after = math::is_finite(after);
    // With one neighbouring chord, its extension; with none, the higher end.
    const Lane higher_end = math::max(heights_[k], heights_[k + 1]);
    const Lane at_left = math::select(
        has_before, heights_[k],
        math::select(has_after, math::max(heights_[k], heights_[k + 1] - after * width), higher_end));
    const Lane at_right = math::select(
        has_after, heights_[k + 1],
        math::select(has_before, math::max(heights_[k + 1], heights_[k] + before * width), higher_end));
    const auto is_peaked = has_before && has_after && before > chord && chord > after;
    const Lane share = math::select(is_peaked, (chord - after) / (before - after), Lane(0.5));
    const Lane middle = points_[k] + share * width;
    const Lane peak =
        math::select(is_peaked, heights_[k] + before * share * width, Lane(0.5) * (at_left + at_right));
    return index % 2 == 1 ? Piece{points_[k], middle, at_left, peak}
                          : Piece{middle, points_[k + 1], peak, at_right};
  }

  Array<Lane> points_, heights_, masses_;
  int count_ = 0;
};

}  // namespace mc::detail
