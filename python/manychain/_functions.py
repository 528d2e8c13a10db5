"""Fits a user's function to the library's batched likelihood."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Arrays


def _pair(result: Any) -> tuple[Any, Any]:
    if not isinstance(result, tuple):
        return result, None
    if len(result) != 2:
        raise _native.InputError(
            f"the function returned {len(result)} things. Return the values, or those and the gradients."
        )
    return result[0], result[1]


class OfAllPoints:
    """A function from (chains, parameters) to (chains,), or to that and (chains, parameters)."""

    def __init__(self, function: Callable[[Any], Any], arrays: Arrays, point: NDArray[np.float64]) -> None:
        self._function, self._arrays = function, arrays
        # Never as many rows as columns, or a function of one point could pass.
        points = np.tile(point, (3 if len(point) == 2 else 2, 1))
        advice = "If it takes one point at a time, pass vectorized=False."
        try:
            values, gradients = _pair(function(arrays.lent_copy(points)))
        except Exception as error:
            note = (
                f"manychain called the function with {len(points)} points, as the rows of an array. {advice}"
            )
            error.__notes__ = [*getattr(error, "__notes__", []), note]
            raise
        if (shape := tuple(values.shape if hasattr(values, "shape") else np.shape(values))) != (len(points),):
            raise _native.InputError(
                f"for an array of shape {points.shape} the function returned the shape {shape}, where "
                f"{(len(points),)} is needed: a value for each row. {advice}"
            )
        self.has_gradient = gradients is not None

    def __call__(self, positions: Any, stream: int, wants_gradient: bool) -> tuple[Any, Any]:
        arrays = self._arrays
        values, gradients = _pair(self._function(arrays.lent(positions, stream)))
        return arrays.taken(values, stream), arrays.taken(gradients, stream) if wants_gradient else None


class OfOnePoint:
    """A function from (parameters,) to a number, or to that and (parameters,)."""

    def __init__(self, function: Callable[[Any], Any], pool: Any, point: NDArray[np.float64]) -> None:
        self._function, self._map = function, map if pool is None else pool.map
        value, gradient = _pair(function(point.copy()))
        if np.size(value) != 1 or (gradient is not None and np.shape(gradient) != point.shape):
            raise _native.InputError(
                f"a function of one point must return a number, or that and {len(point)} derivatives."
            )
        self.has_gradient = gradient is not None

    def __call__(self, positions: Any, stream: int, wants_gradient: bool) -> tuple[Any, Any]:
        values, gradients = np.full(len(positions), np.nan), np.zeros(positions.shape)
        # A trajectory that has diverged is rejected unasked.
        rows = np.flatnonzero(np.isfinite(positions).all(axis=1))
        for row, result in zip(rows, self._map(self._function, list(positions[rows])), strict=True):
            value, gradient = _pair(result)
            values[row] = value if isinstance(value, float) else np.asarray(value, dtype=float).item()
            if wants_gradient:
                gradients[row] = gradient
        return values, gradients
