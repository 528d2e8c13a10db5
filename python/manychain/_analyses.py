"""The calls that work on a run's draws."""

import json
import os
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from . import _native
from ._fit import Fit, announced
from ._inputs import Source
from ._messages import announce, reworded, reworded_errors
from ._options import Path, documented, path_word, words_of
from ._tables import Draws, Summary


def load(folder: Path) -> Fit:
    """Reads a run's folder, of any release. It warns if the run failed its verdict."""
    with reworded_errors():
        return announced(_native.load(["report", "--", path_word(folder)]), quiet=True)


def _source(data: Any, fit: _native.Fit) -> Source:
    return Source(data, is_regression="formula" in json.loads(fit.record())["model"])


def _subject(fit: Fit | Path, fitted_data: Any) -> _native.Fit:
    native = fit._native if isinstance(fit, Fit) else _native.load(["report", "--", path_word(fit)])
    if fitted_data is None:
        return native
    source = _source(fitted_data, native)
    return _native.with_data(native, ["predict", "--", "-", *source.words], source.items)


class Prediction:
    """A regression's `expected` and `predicted` for each row, or a model's generated quantities.

    It has `summary`, `draws` and `notices`, as a Fit does. Past 10 million values there are no draws.
    """

    def __init__(self, native: _native.Prediction) -> None:
        self.summary = Summary(native.summary)
        self.draws = Draws(native.draws)
        self.notices = [reworded(text) for text in native.notices]

    def __repr__(self) -> str:
        return repr(self.summary)


@documented("predict", reworded)
def predict(fit: Fit | Path, data: Any = None, *, fitted_data: Any = None, **options: Any) -> Prediction:
    """Predicts from a fit or its folder, for new data or its own.

    `fitted_data` is for a run that has not kept its data.
    """
    with reworded_errors():
        subject = _subject(fit, fitted_data)
        source = _source(data, subject)
        words = ["predict", *words_of("predict", options), "--", "-", *source.words]
        prediction = Prediction(_native.predict(subject, words, source.items))
    used = fit if isinstance(fit, Fit) else Fit(subject)
    announce(prediction.notices, "" if used.converged else used.verdict, options.get("quiet"))
    return prediction


class Loo:
    """Pareto-smoothed leave-one-out cross-validation.

    elpd_loo, se, p_loo: the estimate, its standard error, and the effective number of parameters
    rows, pointwise, pareto_k: each row's number from 1, its term, and its diagnostic
    refitted: the rows whose term is from a run without them
    reliable: whether there are no `warnings`
    """

    def __init__(self, native: _native.Loo) -> None:
        self._native = native
        self.elpd_loo, self.se, self.p_loo = native.elpd_loo, native.se, native.p_loo
        self.rows, self.refitted = np.array(native.rows), native.refitted
        self.pointwise, self.pareto_k = np.array(native.pointwise), np.array(native.pareto_k)
        self.warnings = [reworded(text) for text in native.warnings]
        self.notices = [reworded(text) for text in native.notices]
        self.reliable = not self.warnings

    def __repr__(self) -> str:
        return repr(compare({"fit": self}))


@documented("loo", reworded)
def loo(fit: Fit | Path, *, fitted_data: Any = None, **options: Any) -> Loo:
    """Judges a fit, or its folder, by how it predicts each row from the others."""
    words = ["loo", *words_of("loo", options), "--", "-"]
    with reworded_errors():
        result = Loo(_native.loo(_subject(fit, fitted_data), words))
    announce(result.notices, " ".join(result.warnings), options.get("quiet"))
    return result


class LooDifference(NamedTuple):
    """The difference of a fit's elpd_loo from the best, which is 0 or less, and its standard error."""

    elpd_diff: float
    se_diff: float


class Comparison(dict[str, LooDifference]):
    """From each fit's name to its LooDifference. It prints as the table of `manychain loo`."""

    _text = ""

    def __repr__(self) -> str:
        return self._text


def compare(fits: Mapping[str, Fit | Loo]) -> Comparison:
    """Compares fits of the same rows by leave-one-out."""
    if not fits:
        raise _native.InputError("there is nothing to compare. Give a dict of fits by name.")
    runs = {str(name): each if isinstance(each, Loo) else loo(each) for name, each in fits.items()}
    with reworded_errors():
        differences, text = _native.compare(list(runs), [run._native for run in runs.values()])
    result = Comparison(zip(runs, (LooDifference(*pair) for pair in differences), strict=True))
    doubts = [f"Not reliable: {name}: {warning}" for name, run in runs.items() for warning in run.warnings]
    result._text = "\n".join([text.rstrip("\n"), *doubts])
    return result


def _flattened(draws: Any) -> tuple[list[str], Any]:
    """The variables, and their values as (variable, chain, draw)."""
    variables = []
    blocks: list[Any] = []
    for name, source in draws.items() if hasattr(draws, "items") else [("x", draws)]:
        values = np.asarray(source, dtype=np.float64)
        if values.ndim < 2 or not values.size or (blocks and values.shape[:2] != blocks[0].shape[1:]):
            raise _native.InputError(
                f"'{name}' has the shape {values.shape}. Each needs the same (chain, draw, ...)."
            )
        for index in np.ndindex(values.shape[2:]):
            variables.append(f"{name}[{','.join(str(place + 1) for place in index)}]" if index else str(name))
        blocks.append(np.moveaxis(values.reshape(*values.shape[:2], -1), -1, 0))
    if not blocks:
        raise _native.InputError("there are no draws to summarise. Give an array of (chain, draw, ...).")
    return variables, np.ascontiguousarray(np.concatenate(blocks))


@documented("summary", reworded)
def summarize(draws: Any, **options: Any) -> Fit:
    """Gives the table and the verdict for any sampler's draws.

    `draws` is an array of (chain, draw, ...), a dict of them, or the paths that `manychain summary` takes.
    """
    paths = list(draws) if isinstance(draws, list | tuple) else [draws]
    are_files = all(isinstance(path, str | os.PathLike) for path in paths)
    variables, values = ([], None) if are_files else _flattened(draws)
    words = ["summary", *words_of("summary", options), "--", *(map(path_word, paths) if are_files else ["-"])]
    with reworded_errors():
        return announced(_native.summarize(words, variables, values), options.get("quiet"))
