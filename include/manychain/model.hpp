// All that a model's file needs. `manychain run` includes it for you.
#pragma once

#include <manychain/builder.hpp>
#include <manychain/distributions.hpp>
#include <manychain/error.hpp>
#include <manychain/kernels/autodiff/decompositions.hpp>
#include <manychain/kernels/autodiff/ode.hpp>
#include <manychain/kernels/autodiff/root.hpp>
#include <manychain/kernels/compose/compose.hpp>
#include <manychain/kernels/jump/birth_death.hpp>
#include <manychain/kernels/model/evaluation.hpp>
#include <manychain/kernels/model/scalar.hpp>
#include <manychain/kernels/moves/model_proposal.hpp>
