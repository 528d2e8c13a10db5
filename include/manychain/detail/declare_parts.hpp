// Lists the parts of a model's sampler for the host, with their code in a form that it can check.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include <manychain/detail/model_target.hpp>
#include <manychain/detail/parts.hpp>
#include <manychain/detail/passage.hpp>
#include <manychain/kernels/compose/compose.hpp>

namespace mc::detail {

/// Evaluates some terms in double at a position, with room for the slots' values and the variables.
using Inspect = std::function<Density<double>(const ModelLayout&, Inspector&, double* position,
                                              double* values, double* variables)>;

template <class Model>
Inspect inspect_of(const Model& model) {
  return [model](const ModelLayout& layout, Inspector& inspector, double* position, double* values,
                 double* variables) {
    Tape<double, Pass::inspect> tape({}, {}, layout.parameter_slots);
    tape.inspector = &inspector;
    tape.share = inspector.share;
    return ModelTarget<Model>{model, layout}.run(tape, {position}, {values}, {variables});
  };
}

struct DeclaredPart {
  PartPlan plan{};
  mc::Block block{};
  /// The terms of the groups from `first` to `end`, or a marginal.
  std::function<Inspect(int first, int end)> terms{};
  std::function<void(State<double>, const Random&)> change{};
  std::function<double(State<double>)> log_density{};
  Cross cross{};  ///< of a jump
};

class PartList {
 public:
  std::vector<DeclaredPart> parts;

  template <Move move, class M>
  void add(const MovePart<move, M>& part, double share) {
    const auto copy = [](const Column& given) {
      return std::vector(given.data(), given.data() + given.size());
    };
    parts.push_back({{.move = move,
                      .settings = part.settings,
                      .center = copy(part.center),
                      .covariance = copy(part.covariance),
                      .share = share},
                     part.block});
  }

  template <class Draw, class LogDensity>
  void add(const GibbsPart<Draw, LogDensity>& part, double share) {
    add_code(
        part.block, part.draw,
        {.role = PartPlan::Role::draw, .share = share, .is_tempered_too = TakesInverseTemperature<Draw>});
    if constexpr (GibbsPart<Draw, LogDensity>::has_density) {
      parts.back().log_density = [part](State<double> state) -> double { return part.log_density(state); };
    }
  }

  template <class Propose>
  void add(const ProposalPart<Propose>& part, double share) {
    add_code(part.block, part.propose,
             {.role = PartPlan::Role::proposal, .move = Move::model, .share = share});
  }

  template <Move move, class M, class Terms>
  void add(const EachPart<move, M, Terms>& each, double share) {
    add(each.part, share);
    parts.back().plan.is_local = true;
    parts.back().terms = [terms = each.terms](int first, int end) {
      return inspect_of(Groups<Terms>{terms, first, end});
    };
  }

  template <Move move, class M, class Terms>
  void add(const MarginalPart<move, M, Terms>& marginal, double share) {
    add(marginal.part, share);
    parts.back().plan.is_marginal = true;
    parts.back().terms = [terms = marginal.terms](int /*first*/, int /*end*/) {
      return inspect_of(ModelOfTerms<Terms>{terms});
    };
  }

  template <class Draw>
  void add(const MarginalDrawPart<Draw>& marginal, double share) {
    add(marginal.part, share);
    parts.back().plan.is_marginal = true;
    parts.back().plan.is_tempered_too = false;
  }

  template <int size, class Forward, class Back>
  void add(const JumpPart<size, Forward, Back>& part, double share) {
    parts.push_back({{.name = part.is_birth_death ? "birth-death" : "jump",
                      .role = PartPlan::Role::jump,
                      .move = Move::reversible_jump,
                      .share = share,
                      .sweeps = 10,
                      .route = part.route,
                      .is_tempered_too = true},
                     part.indicator});
    parts.back().cross = cross_of(part);
  }

  template <class... Parts>
  void add(const SystematicScan<Parts...>& scan, double share) {
    scan.members.apply([&](const Parts&... member) { (add(member, share), ...); });
  }

  template <class... Parts>
  void add(const Mixture<Parts...>& mixture, double share) {
    // A weight that is not positive gives a share that the host refuses.
    const double scale = mixture.total_weight() > 0 ? share / mixture.total_weight() : 0;
    mixture.members.apply(
        [&](const Weighted<Parts>&... each) { (add(each.member, each.weight * scale), ...); });
  }

 private:
  template <class Terms>
  struct Groups {
    Terms terms;
    int first, end;

    template <class At>
    MC_INLINE void density(At& at) const {
      at.rows(end - first, [&](int row) { terms(at, first + row); });
    }
  };

  template <class Code>
  void add_code(const mc::Block& block, const Code& code, PartPlan plan) {
    parts.push_back({std::move(plan), block});
    parts.back().change = [code](State<double> state, const Random& random) {
      call_tempered(code, state, random, 1);
    };
  }
};

}  // namespace mc::detail
