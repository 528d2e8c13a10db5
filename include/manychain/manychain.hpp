// The whole public API, but for mpi.hpp.
#pragma once

#include <manychain/batched.hpp>
#include <manychain/devices.hpp>
#include <manychain/diagnostics.hpp>
#include <manychain/loo.hpp>
#include <manychain/predict.hpp>
#include <manychain/regression.hpp>
#include <manychain/report.hpp>
#include <manychain/sample.hpp>
#include <manychain/stan.hpp>
