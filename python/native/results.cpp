// A fit's table, draws and record. The draws are lent, not copied.
#include <sstream>

#include "files/arrays.hpp"
#include "files/exported_rows.hpp"
#include "files/figures.hpp"
#include "files/run_json.hpp"
#include "native.hpp"

namespace mc::python {
namespace {

nb::list rows_of(const Summary& summary) {
  nb::list rows;
  for (const Estimate& row : summary.rows) {
    rows.append(nb::make_tuple(row.variable, row.mean, row.sd, row.mcse_mean, row.mcse_sd, row.q5, row.median,
                               row.q95, row.ess_mean, row.ess_sd, row.ess_bulk, row.ess_tail, row.rhat,
                               row.rhat_nested, row.rhat_classical, row.status, row.lower, row.upper));
  }
  return rows;
}

nb::list arrays_in(const Draws& draws) {
  nb::list arrays;
  for (const detail::VariableArray& array : detail::arrays_of(draws.variables))
    arrays.append(nb::make_tuple(array.name, array.shape, array.labels, array.elements));
  return arrays;
}

/// The name and the values of the data, and its log likelihoods and replicates as (row, chain, draw).
nb::tuple observed_of(const Fit& fit) {
  const detail::ExportedRows exported = detail::exported_rows(fit, detail::blocks_of(fit));
  const detail::Observed& observed = exported.observed;
  const auto whole = [&](const std::optional<detail::RowSource>& source) -> nb::object {
    if (!source) return nb::none();
    return array_of(source->whole(1), {source->rows, exported.draws->chains, exported.draws->draws});
  };
  return nb::make_tuple(observed.name, array_of(observed.values, {observed.values.size()}),
                        whole(observed.log_likelihoods), whole(observed.replicates));
}

}  // namespace

void bind_results(nb::module_& module) {
  constexpr auto lent = nb::rv_policy::reference_internal;
  module.attr("unseen_modes") = detail::unseen_modes_text;
  nb::class_<Summary>(module, "Summary").def("rows", rows_of).def("text", [](const Summary& summary) {
    std::ostringstream text;
    text << summary;
    return text.str();
  });
  nb::class_<Draws>(module, "Draws")
      .def_ro("variables", &Draws::variables)
      .def("arrays", arrays_in)
      .def(
          "values",
          [](const Draws& draws) {
            const std::size_t chains = draws.values.empty() ? 0 : draws.chains;
            return nb::ndarray<nb::numpy, const double>(draws.values.data(),
                                                        {draws.variables.size(), chains, draws.draws});
          },
          lent);
  nb::class_<Fit>(module, "Fit")
      .def("summary", &Fit::summary, lent)
      .def("draws", &Fit::draws, lent)
      .def(
          "statistics", [](const Fit& fit) -> const Draws& { return fit.trace().statistics; }, lent)
      .def(
          "prior", [](const Fit& fit) -> const Draws& { return fit.trace().prior; }, lent)
      .def("verdict", &Fit::verdict)
      .def("record", detail::run_json)
      .def("observed", observed_of)
      .def(
          "write",
          [](const Fit& fit, const Words& words) {
            const Options options = parsed(words).options;
            fit.write(options.output.value_or(""), options.writing);
          },
          nb::call_guard<nb::gil_scoped_release>());
}

}  // namespace mc::python
