// Ways to put parts together. Each result is a part again, so they nest.
#pragma once

#include <manychain/kernels/compose/parts.hpp>

namespace mc {
namespace detail {

template <class... Parts>
struct SystematicScan {
  static constexpr int parts = (... + Parts::parts);
  static constexpr bool needs_gradient = (... || Parts::needs_gradient);

  Pack<Parts...> members;

  template <class S>
  MC_INLINE void run(S& sweep, int index) const {
    members.apply([&](const Parts&... member) { ((member.run(sweep, index), index += Parts::parts), ...); });
  }
};

template <class Member>
struct Weighted {
  double weight;
  Member member;
};

template <SamplerPart Member>
MC_INLINE Weighted<Member> operator*(double weight, const Member& member) {
  return {weight, member};
}

template <class... Parts>
struct Mixture {
  static constexpr int parts = (... + Parts::parts);
  static constexpr bool needs_gradient = (... || Parts::needs_gradient);

  Pack<Weighted<Parts>...> members;

  MC_INLINE double total_weight() const {
    return members.apply([](const Weighted<Parts>&... each) { return (... + each.weight); });
  }

  template <class S>
  MC_INLINE void run(S& sweep, int index) const {
    double rest = sweep.choose() * total_weight();
    const auto offer = [&](const auto& weighted) {
      if (rest > 0 && rest <= weighted.weight) weighted.member.run(sweep, index);
      rest -= weighted.weight;
      index += std::remove_cvref_t<decltype(weighted.member)>::parts;
    };
    members.apply([&](const Weighted<Parts>&... each) { (offer(each), ...); });
  }
};

template <class... Parts>
inline constexpr bool has_jumps<SystematicScan<Parts...>> = (... || has_jumps<Parts>);
template <class... Parts>
inline constexpr bool has_jumps<Mixture<Parts...>> = (... || has_jumps<Parts>);

template <class Model>
concept HasSampler = requires(const Model model) {
  model.sampler();
};

template <class Model>
struct OwnSampler {
  static constexpr bool needs_gradient = decltype(std::declval<const Model&>().sampler())::needs_gradient;

  template <class S>
  static MC_INLINE void run(S& sweep) {
    sweep.target.model.sampler().run(sweep, 0);
  }
};

}  // namespace detail

/// One after another: a systematic scan.
template <detail::SamplerPart... Parts>
MC_INLINE detail::SystematicScan<Parts...> scan(const Parts&... parts) {
  return {detail::Pack<Parts...>(parts...)};
}

/// One of them in each iteration, by weight: mc::mixture(0.9 * one, 0.1 * another).
template <class... Parts>
MC_INLINE detail::Mixture<Parts...> mixture(const detail::Weighted<Parts>&... parts) {
  return {detail::Pack<detail::Weighted<Parts>...>(parts...)};
}

/// One of them in each iteration, all equally likely.
template <detail::SamplerPart... Parts>
MC_INLINE auto random_scan(const Parts&... parts) {
  return mixture(detail::Weighted<Parts>{1, parts}...);
}

/// Moves one block with another integrated out, and then draws that other given it. marginal(at) adds
/// the terms of the density without the second block.
template <Move move, class M, class Terms, class Draw, class LogDensity>
MC_INLINE auto collapse(const detail::MovePart<move, M>& first, Terms marginal,
                        const detail::GibbsPart<Draw, LogDensity>& second) {
  return scan(detail::MarginalPart<move, M, Terms>{first, marginal}, second);
}

/// The same, where the first block is drawn from its conditional with the second integrated out.
template <class First, class Draw, class LogDensity>
MC_INLINE auto collapse(const detail::GibbsPart<First, detail::UnknownDensity>& first,
                        const detail::GibbsPart<Draw, LogDensity>& second) {
  return scan(detail::MarginalDrawPart<First>{first}, second);
}

}  // namespace mc
