"""The calls that sample."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from . import _native
from ._arrays import Arrays
from ._fit import Fit, announced
from ._functions import OfAllPoints, OfOnePoint
from ._inputs import Source, starts_of
from ._messages import reworded, reworded_errors
from ._options import Path, documented, path_word, words_of
from ._parameters import Parameters
from ._progress import watched


def _run(
    words: list[str], source: Source, starts: list[_native.Items], quiet: bool | None, folder: Path | None
) -> Fit:
    again = (", data=..." if source.items else "") + (", start=..." if starts else "")
    way_on = (
        f"To carry on: manychain.resume({os.fspath(folder)!r}{again})" if folder else "Nothing was written."
    )
    with reworded_errors(), watched(quiet, way_on) as show:
        native, unwritten = _native.run(words, source.items, starts, show)
    return announced(native, quiet, unwritten)


def _response_order(formula: str, source: Source, options: Mapping[str, Any]) -> list[str]:
    """An ordinal response must have its order said, and an ordered categorical says it."""
    response = re.split(r"[~|]", formula)[0].strip().strip("`")
    given = (word.removeprefix("--levels=") for word in words_of("fit", {"levels": options.get("levels")}))
    is_given = any(text.replace("`", "").partition("=")[0].strip() == response for text in given)
    if options.get("family") != "ordinal" or response not in source.orders or is_given:
        return []
    return words_of("fit", {"levels": {response: source.orders[response]}})


@documented("fit", reworded)
def fit(formula: str, data: Any, **options: Any) -> Fit:
    """Fits a regression, such as "y ~ x + (1 | g)".

    `data` is a pandas or Polars frame, a dict of columns, or a file's path. Categories keep their order, and
    rows that miss a value are dropped, with a notice. `prior` and `levels` may be dicts by name.
    """
    if not isinstance(formula, str) or data is None:
        raise TypeError('the formula comes first and then the data, as in fit("y ~ x", data)')
    source = Source(data, is_regression=True)
    words = [*words_of("fit", options), *_response_order(formula, source, options)]
    return _run(
        ["fit", *words, "--", *source.words, formula], source, [], options.get("quiet"), options.get("output")
    )


def _sample_function(
    function: Callable[[Any], Any],
    start: Any,
    *,
    prior: Callable[[Any], Any] | None = None,
    bounds: Any = None,
    names: Sequence[str] | None = None,
    vectorized: bool | None = None,
    pool: Any = None,
    resume: bool = False,
    **options: Any,
) -> Fit:
    if vectorized and pool is not None:
        raise TypeError("a pool is for a function of one point. Leave it out, or vectorized=True.")
    is_costly = pool is not None or (vectorized is not None and not vectorized)
    arrays = Arrays(None if is_costly else start)
    if arrays.gpu is not None:
        options.setdefault("devices", arrays.gpu)
    words = ["run", *words_of("run", options), "--", "-"]
    parameters = Parameters(start, bounds, names, arrays)

    def adapted(own: Callable[[Any], Any], workers: Any) -> OfAllPoints | OfOnePoint:
        return (
            OfOnePoint(own, workers, parameters.point)
            if is_costly
            else OfAllPoints(own, arrays, parameters.point)
        )

    likelihood = adapted(function, pool)
    log_prior = None if prior is None else adapted(prior, None)
    if log_prior and likelihood.has_gradient and not log_prior.has_gradient:
        raise _native.InputError("the function returns a gradient, so the prior must return its own too.")
    way_on = (
        "To carry on, make the same call with resume=True."
        if options.get("output")
        else "Nothing was written."
    )
    # A trajectory that diverges overflows. The run counts that, so NumPy need not warn of it.
    silenced: Any = {kind: "ignore" for kind, action in np.geterr().items() if action == "warn"}
    with reworded_errors(), np.errstate(**silenced), watched(options.get("quiet"), way_on) as show:
        native, unwritten = _native.run_function(
            words, parameters.ranges, likelihood, log_prior, likelihood.has_gradient, arrays.gpu is not None,
            is_costly, resume, parameters.starts, show,
        )  # fmt: skip
    return announced(native, options.get("quiet"), unwritten)


@documented("run", reworded)
def sample(model: Path | Callable[[Any], Any], data: Any = None, *, start: Any = None, **options: Any) -> Fit:
    """Samples a Stan program, a C++ header or a Python function.

    For a file, `data` is a dict, a frame or a file's path. `start` is a dict of values, or a list of them.

    A function takes an array of (chains, parameters), and returns the log densities, or those and their
    gradients. `start` is one point or a row for each of several, and the function gets arrays of its library,
    on its device. It has these keywords of its own:

    bounds: (lower, upper) for all parameters, or a list of them. None is no bound
    names: one for each parameter. Default: x[1], x[2], ...
    prior: a function like the first, which is then the likelihood. Default: uniform within the bounds
    vectorized: False for a function of one point
    pool: anything with a `map`, to share such points out
    resume: True goes on with the run in `output`
    """
    if callable(model):
        if data is not None:
            raise TypeError("a function holds its own data. Give its starting point as start=...")
        if isinstance(start, Mapping):
            raise TypeError("a function's start is an array. Give the parameters' names as names=...")
        return _sample_function(model, start, **options)
    source, (start_words, starts) = Source(data), starts_of(start)
    words = ["run", *words_of("run", options), *start_words, "--", path_word(model), *source.words]
    return _run(words, source, starts, options.get("quiet"), options.get("output"))


@documented("resume", reworded)
def resume(folder: Path, data: Any = None, *, start: Any = None, **options: Any) -> Fit:
    """Carries on the run in a folder, or extends it. Give `data` and `start` again if they were not files."""
    source = Source(data, is_checked=True)  # by its first run, whose data it must equal
    words = ["resume", *words_of("resume", options), *(f"--data={word}" for word in source.words)]
    return _run([*words, "--", path_word(folder)], source, starts_of(start)[1], options.get("quiet"), folder)
