// What is made from draws: predictions, leave-one-out and summaries.
#include <manychain/loo.hpp>
#include <manychain/predict.hpp>

#include "cli/actions.hpp"
#include "cli/subject.hpp"
#include "files/loo_table.hpp"
#include "frontends/formula/keep.hpp"
#include "native.hpp"
#include "options/table.hpp"

namespace mc::python {
namespace {

using detail::Kept;

/// The words are those of `predict`, whose data is here the one that was fitted.
Fit given_data(const Fit& fit, const Words& words, const Kept* given) {
  const cli::Request request = parsed(words);
  return detail::regression_of(fit.run()) ? with_data(fit, table_for(request, given))
                                          : with_data(fit, data_for(request, given));
}

Prediction predicted(const Fit& fit, const Words& words, const Kept* given) {
  const cli::Request request = parsed(words);
  cli::check_files(request);
  const Options& asked = request.options;
  const PredictOptions options{asked.draws, asked.seed, asked.interval, asked.threads,
                               cli::model_file_of(request)};
  Prediction prediction = !request.data ? predict(fit, options)
                          : detail::regression_of(fit.run())
                              ? predict(fit, table_for(request, given), options)
                              : predict(fit, data_for(request, given), options);
  if (asked.output) prediction.write(*asked.output, asked.writing.force);
  return prediction;
}

Loo left_out(const Fit& fit, const Words& words) {
  const cli::Request request = parsed(words);
  return loo(fit,
             {request.options.draws, request.refits, request.options.threads, cli::model_file_of(request)});
}

/// `values` are (variable, chain, draw). Without them, the words name files.
Fit summarised(const Words& words, const Words& variables, const std::optional<HostNumbers>& values) {
  const cli::Request request = parsed(words);
  detail::check_ranges({.interval = request.options.interval});
  if (!values) return cli::names_a_run(request) ? cli::own_subject(request) : cli::foreign_subject(request);
  return cli::foreign_subject(
      request,
      {variables, values->shape(1), values->shape(2), {values->data(), values->data() + values->size()}});
}

}  // namespace

void bind_analyses(nb::module_& module) {
  using namespace nb::literals;
  const nb::call_guard<nb::gil_scoped_release> released;
  nb::class_<Prediction>(module, "Prediction")
      .def_ro("summary", &Prediction::summary)
      .def_ro("draws", &Prediction::draws)
      .def_ro("notices", &Prediction::notices);
  nb::class_<Loo>(module, "Loo")
      .def_ro("elpd_loo", &Loo::elpd_loo)
      .def_ro("se", &Loo::se)
      .def_ro("p_loo", &Loo::p_loo)
      .def_ro("pointwise", &Loo::pointwise)
      .def_ro("pareto_k", &Loo::pareto_k)
      .def_ro("rows", &Loo::rows)
      .def_ro("refitted", &Loo::refitted)
      .def_ro("warnings", &Loo::warnings)
      .def_ro("notices", &Loo::notices);
  module.def(
      "load", [](const Words& words) { return read_fit(parsed(words).paths.front()); }, released);
  module.def("with_data", given_data, "fit"_a, "words"_a, "data"_a.none(), released);
  module.def("predict", predicted, "fit"_a, "words"_a, "data"_a.none(), released);
  module.def("loo", left_out, released);
  module.def("compare", [](const Words& names, const std::vector<Loo>& runs) {
    const detail::ComparedRuns compared{names, runs, compare(runs)};
    nb::list differences;
    for (const LooDifference& each : compared.differences)
      differences.append(nb::make_tuple(each.elpd_diff, each.se_diff));
    return nb::make_tuple(differences, detail::loo_text(compared));
  });
  module.def("summarize", summarised, "words"_a, "variables"_a, "values"_a.none(), released);
}

}  // namespace mc::python
