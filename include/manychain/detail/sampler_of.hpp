// The type that runs each move of a user's model.
#pragma once

#include <type_traits>

#include <manychain/kernels/compose/compose.hpp>
#include <manychain/kernels/moves/model_proposal.hpp>
#include <manychain/kernels/perfect/perfect.hpp>

namespace mc::detail {

template <class Model, Move move>
struct SamplerOf {
  using Type = std::conditional_t<HasProposal<Model>, Whole<ModelProposal>, Composed<OwnSampler<Model>>>;
};

template <class Model>
struct SamplerOf<Model, Move::perfect> {
  using Type = Perfect;
};

#define MC_MOVE(name, M)                \
  template <class Model>                \
  struct SamplerOf<Model, Move::name> { \
    using Listed = M;                   \
    using Type = Whole<M>;              \
  };
#include <manychain/kernels/moves/list.hpp>

}  // namespace mc::detail
