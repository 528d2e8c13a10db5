// The log densities that a model adds up. docs/models.md lists them.
#pragma once

#include <manychain/kernels/distributions/continuous.hpp>
#include <manychain/kernels/distributions/discrete.hpp>
#include <manychain/kernels/distributions/multivariate.hpp>
#include <manychain/kernels/distributions/truncation.hpp>
