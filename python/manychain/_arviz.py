"""Lays a fit out for ArviZ.

Split R-hat is about 1 + 1 / (2 ESS) for the ESS of half a chain, so it fails thousands of short chains that
are sound. Joined into 8 long ones they pass. Each long one holds whole superchains, which share no start with
the others, so chains that have not forgotten their starts still fail.
"""

from collections.abc import Mapping
from typing import Any

import arviz
import numpy as np
import xarray

from . import _native
from ._tables import Draws

_STATISTICS = {"log_density": "lp", "acceptance": "acceptance_rate", "diverged": "diverging"}


def _joined(values: Any, superchains: int, count: int) -> Any:
    chains = len(values)
    if chains <= count:
        return values
    # Chain c is of superchain c % superchains. Those that do not fill a long chain are left out.
    order = np.argsort(np.arange(chains) % superchains, kind="stable")[: chains - chains % count]
    return values[order].reshape(count, -1, *values.shape[2:])


def _dataset(arrays: Mapping[str, Any], labels: Mapping[str, list[str]], leading: tuple[str, ...]) -> Any:
    variables = {}
    coordinates: dict[str, Any] = {}
    for name, values in arrays.items():
        axes = [f"{name}_dim_{axis}" for axis in range(values.ndim - len(leading))]
        coordinates |= {axis: np.arange(size) for axis, size in zip(leading, values.shape, strict=False)}
        for axis, size in zip(axes, values.shape[len(leading) :], strict=True):
            coordinates[axis] = labels.get(name) or np.arange(1, size + 1)
        variables[f"{name}_" if name in leading else name] = ([*leading, *axes], values)
    attributes = {"inference_library": "manychain", "inference_library_version": _native.version}
    return xarray.Dataset(variables, coordinates, attributes)


def to_arviz(fit: _native.Fit, run: Mapping[str, Any]) -> Any:
    # A small goal leaves too few effective draws for 8.
    count = 4 if (run.get("until_ess") or np.inf) < 4000 else 8

    def sampled(arrays: Mapping[str, Any], labels: Mapping[str, list[str]]) -> Any:
        superchains = run["superchains"]
        joined = {
            name: _joined(each, superchains, count) if superchains else each for name, each in arrays.items()
        }
        return _dataset(joined, labels, ("chain", "draw"))

    draws, prior, statistics = Draws(fit.draws()), Draws(fit.prior()), Draws(fit.statistics())
    groups = {"posterior": sampled(draws, draws.labels)}
    if known := {theirs: statistics[ours] for ours, theirs in _STATISTICS.items() if ours in statistics}:
        groups["sample_stats"] = sampled(
            {name: each > 0 if name == "diverging" else each for name, each in known.items()}, {}
        )
    if fit.prior().values().size:
        groups["prior"] = sampled(prior, prior.labels)
    name, observed, log_likelihoods, replicates = fit.observed()
    if observed.size:
        groups["observed_data"] = _dataset({name: observed}, {}, ())
    for group, rows in (("log_likelihood", log_likelihoods), ("posterior_predictive", replicates)):
        if rows is not None:
            groups[group] = sampled(
                {name if len(rows) == observed.size else "log_lik": np.moveaxis(rows, 0, -1)}, {}
            )
    if arviz.__version__.startswith("0."):
        return arviz.InferenceData(**groups)
    return xarray.DataTree.from_dict(groups)
