"""A function's parameters: their number, names, bounds and starting values."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _native
from ._arrays import Arrays
from ._inputs import starts_of


def _bounds(bounds: Any, count: int | None) -> Any:
    """As (parameter, 2). None is no bound."""
    try:
        pairs = np.array((None, None) if bounds is None else bounds, dtype=float)
        pairs = (
            np.broadcast_to(pairs, (len(pairs) if count is None else count, 2))
            if pairs.shape[-1] == 2
            else None
        )
    except (TypeError, ValueError, IndexError):
        pairs = None
    if pairs is None:
        raise _native.InputError("bounds must be one (lower, upper), or one for each parameter.")
    return np.where(np.isnan(pairs), (-np.inf, np.inf), pairs)


class Parameters:
    def __init__(self, start: Any, bounds: Any, names: Sequence[str] | None, arrays: Arrays) -> None:
        starts = None if start is None else np.atleast_2d(arrays.on_host(start))
        if starts is not None and (starts.ndim > 2 or not starts.size):
            raise _native.InputError(
                f"start must be one point, or a row for each of several, not of shape {starts.shape}."
            )
        count = starts.shape[1] if starts is not None else len(names) if names else None
        if count is None and np.ndim(bounds) != 2:
            raise _native.InputError(
                "the number of parameters is not known. Give start, names, or bounds for each."
            )
        pairs = _bounds(bounds, count)
        if isinstance(names, str) or (names and len(names) != len(pairs)):
            raise _native.InputError(f"names must be a list of {len(pairs)}, one for each parameter.")

        self.ranges: list[tuple[str, float, float, int | None]]
        if not names and (pairs == pairs[0]).all():
            self.ranges = [("x", pairs[0, 0], pairs[0, 1], len(pairs))]
            values = [{"x": row} for row in ([] if starts is None else starts)]
        else:
            names = list(names or [f"x[{place + 1}]" for place in range(len(pairs))])
            self.ranges = [
                (name, lower, upper, None) for name, (lower, upper) in zip(names, pairs, strict=True)
            ]
            values = [dict(zip(names, row, strict=True)) for row in ([] if starts is None else starts)]
        self.starts = starts_of(values)[1]

        # Where the functions are first tried.
        inside = [(a + b) / 2 if np.isfinite([a, b]).all() else min(max(0, a + 1), b - 1) for a, b in pairs]
        self.point = np.array(inside, dtype=float) if starts is None else starts[0]
