"""A result's summary and its draws."""

import difflib
import html
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native

if TYPE_CHECKING:
    import pandas


class Estimate(NamedTuple):
    """A row of summary.csv. What is undefined is NaN."""

    variable: str
    mean: float
    sd: float
    mcse_mean: float
    mcse_sd: float
    q5: float
    median: float
    q95: float
    ess_mean: float
    ess_sd: float
    ess_bulk: float
    ess_tail: float
    rhat: float
    rhat_nested: float
    rhat_classical: float
    status: str
    lower: float
    upper: float


def _unknown(name: str, names: Iterable[str]) -> KeyError:
    near = difflib.get_close_matches(str(name), list(names), n=1)
    return KeyError(f"there is no variable {name}" + (f". Did you mean {near[0]}?" if near else ""))


class Summary(Mapping[str, Estimate]):
    """From each variable, such as "theta[2]", to its Estimate."""

    def __init__(self, native: _native.Summary) -> None:
        self._native = native
        self._rows = {row[0]: Estimate(*row) for row in native.rows()}

    def __getitem__(self, variable: str) -> Estimate:
        if variable not in self._rows:
            raise _unknown(variable, self._rows)
        return self._rows[variable]

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return self._native.text().rstrip("\n")

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"

    def to_frame(self) -> "pandas.DataFrame":
        """A pandas frame with a row for each variable. Polars takes `list(summary.values())`."""
        import pandas

        frame = pandas.DataFrame(list(self._rows.values()), columns=Estimate._fields).set_index("variable")
        return frame.drop(columns=["lower", "upper"]) if frame["lower"].isna().all() else frame


class Draws(Mapping[str, NDArray[np.float64]]):
    """From each name to a read-only array of (chain, draw, ...). One element, such as "theta[2]", works too.

    `labels` has the levels along the last axis, for the arrays whose indices are not counts from 1.
    """

    def __init__(self, native: _native.Draws) -> None:
        self._values = native.values()
        self._places = {variable: place for place, variable in enumerate(native.variables)}
        arrays = native.arrays()
        self._arrays = {name: (shape, elements) for name, shape, _, elements in arrays}
        self.labels = {name: labels for name, _, labels, _ in arrays if labels}

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        if name not in self._arrays:
            if name not in self._places:
                raise _unknown(name, self._arrays)
            return self._values[self._places[name]]
        shape, elements = self._arrays[name]
        first, last = elements[0], elements[0] + len(elements)
        chosen = self._values[slice(first, last) if elements == list(range(first, last)) else elements]
        return np.moveaxis(chosen.reshape(*shape, *chosen.shape[1:]), (-2, -1), (0, 1))

    def __iter__(self) -> Iterator[str]:
        return iter(self._arrays)

    def __len__(self) -> int:
        return len(self._arrays)

    def __repr__(self) -> str:
        names = (f"{name}{shape or ''}" for name, (shape, _) in self._arrays.items())
        return f"<{self._values.shape[1]} chains x {self._values.shape[2]} draws of {', '.join(names)}>"
