// What the parts of the extension share. Only the package's own Python calls it.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <manychain/batch.hpp>
#include <manychain/data.hpp>

#include "cli/request.hpp"
#include "data/kept.hpp"

namespace mc::python {

namespace nb = nanobind;

using Words = std::vector<std::string>;
using HostNumbers = nb::ndarray<const double, nb::c_contig, nb::device::cpu>;

/// The command's own parser reads the keywords, so both have the same options, checks and defaults.
cli::Request parsed(const Words& words);

/// The request's file, unless the data is `given` in memory.
Table table_for(const cli::Request& request, const detail::Kept* given);
Data data_for(const cli::Request& request, const detail::Kept* given);

/// A NumPy array that owns the values.
nb::object array_of(std::vector<double> values, const std::vector<std::size_t>& shape);

/// Calls function(positions, stream, wants_gradient), which returns the values and the gradients or None. The
/// function must outlive the result.
std::function<void(const Batch&)> batched(nb::handle function);

void bind_inputs(nb::module_& module);
void bind_functions(nb::module_& module);
void bind_results(nb::module_& module);
void bind_runs(nb::module_& module);
void bind_analyses(nb::module_& module);

}  // namespace mc::python
