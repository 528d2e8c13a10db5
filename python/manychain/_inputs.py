"""Reads frames and dicts of arrays. Neither pandas nor Polars is imported: a frame brings its own methods."""

import math
import numbers
import os
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from . import _native
from ._options import path_word


class Column(NamedTuple):
    values: Any  # NaN where missing; places among the levels, if there are any
    levels: list[str] | None = None
    keeps_order: bool = False
    problem: str = ""  # why it cannot be used, which matters only if it is
    is_ordered: bool = False


def _is_missing(cell: object) -> bool:
    if isinstance(cell, float | np.floating):
        return math.isnan(cell)
    return cell is None or cell is np.ma.masked or type(cell).__name__ in ("NAType", "NaTType")


def _label(level: object) -> str:
    """A missing value turns a frame's integers into floats, and 2.0 must stay the level 2."""
    return str(int(level)) if isinstance(level, float) and level.is_integer() else str(level)


def _categories(codes: Any, categories: Any, is_ordered: bool) -> Column:
    """A code of -1 is missing. Categories that no row has are left out."""
    used, places = np.unique(np.append(codes, -1), return_inverse=True)
    levels = [_label(categories[int(code)]) for code in used[1:]]
    return Column(np.where(places == 0, np.nan, places - 1)[:-1], levels, True, "", is_ordered)


def _cells(name: str, cells: list[Any]) -> Column:
    cells = [None if _is_missing(cell) or (isinstance(cell, str) and not cell) else cell for cell in cells]
    kinds = {type(cell) for cell in cells} - {type(None)}
    if kinds and kinds <= {bool, np.bool_}:
        return Column(np.array(cells, dtype=float), ["False", "True"])
    if all(issubclass(kind, numbers.Real) or kind.__name__ == "Decimal" for kind in kinds):
        return Column(np.array(cells, dtype=float))
    places: dict[str, int] = {}
    values = [np.nan if cell is None else places.setdefault(str(cell), len(places)) for cell in cells]
    problem = ""
    if not all(issubclass(kind, str) for kind in kinds):
        held = " and ".join(sorted(kind.__name__ for kind in kinds))
        problem = f"'{name}' holds {held}. Convert it to numbers, or to text for categories."
    return Column(np.array(values), list(places), False, problem)


def _array(name: str, source: Any) -> Column:
    if hasattr(source, "detach"):  # PyTorch's
        source = source.detach().cpu()
    if np.ma.isMaskedArray(source):
        source = np.where(np.ma.getmaskarray(source), None, source.data.astype(object))
    try:
        array = np.asarray(source)
    except ValueError:
        return Column(np.zeros(len(source)), None, False, f"'{name}' has rows of unlike lengths. Pad them.")
    if array.dtype.kind in "iuf":
        return Column(array)
    if array.dtype.kind == "b":
        return Column(array, ["False", "True"])
    if array.dtype.kind in "Mm":
        problem = f"'{name}' holds dates or times. Convert it to a number, such as days since the first."
        return _cells(name, np.where(np.isnat(array), "", array.astype(str)).ravel().tolist())._replace(
            problem=problem
        )
    # NumPy would turn the numbers of a mixed list into text.
    column = _cells(name, np.asarray(source, dtype=object).ravel().tolist())
    return column._replace(values=column.values.reshape(array.shape))


def column_of(name: str, source: Any) -> Column:
    dtype = getattr(source, "dtype", None)
    if hasattr(dtype, "ordered"):  # pandas'
        categorical = getattr(source, "cat", source)
        return _categories(
            np.asarray(categorical.codes), categorical.categories.tolist(), categorical.ordered
        )
    if type(dtype).__name__ == "Enum":  # Polars', whose Categorical has no order of its own
        codes = np.nan_to_num(source.to_physical().to_numpy().astype(float), nan=-1)
        return _categories(codes, source.dtype.categories.to_list(), True)
    return _array(name, source)


def columns_of(data: Any, prefix: str = "") -> Iterator[tuple[str, Column]]:
    if hasattr(data, "get_columns"):
        pairs = [(series.name, series) for series in data.get_columns()]
    elif hasattr(data, "items"):
        pairs = list(data.items())
    elif getattr(getattr(data, "dtype", None), "names", None):
        pairs = [(name, data[name]) for name in data.dtype.names]
    else:
        raise TypeError(f"data must be a data frame, a dict or a file's path, not {type(data).__name__}")
    for name, source in pairs:
        if isinstance(source, Mapping):  # a Stan tuple
            yield from columns_of(source, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", column_of(f"{prefix}{name}", source)


def _is_spelt_numbers(column: Column) -> bool:
    """A model would take such a text's place among the levels for its value."""
    try:
        return not column.keeps_order and np.array(column.levels or [], dtype=float).size > 0
    except ValueError:
        return False


class Source:
    """Data as the extension takes it: a file's name, or items in memory, for which the name is "-"."""

    def __init__(self, data: Any, is_regression: bool = False, is_checked: bool = False) -> None:
        self.items: _native.Items | None = None
        self.orders: dict[str, list[str]] = {}
        if data is None or isinstance(data, str | os.PathLike):
            self.words = [] if data is None else [path_word(data)]
            return
        self.words, self.items = ["-"], _native.Items()
        self.items.is_table = is_regression or not isinstance(data, Mapping)
        for name, column in columns_of(data):
            values = np.asarray(column.values, dtype=np.float64, order="C")
            if is_regression and values.ndim != 1:
                raise _native.InputError(
                    f"column '{name}' has the shape {values.shape}. Give it one value a row."
                )
            problem = column.problem
            if not is_regression and not is_checked and _is_spelt_numbers(column):
                problem = f"'{name}' holds numbers as text. Convert it to numbers, or to a categorical."
            self.items.add(name, values, column.levels, column.keeps_order, problem)
            if column.is_ordered and column.levels:
                self.orders[name] = column.levels


def starts_of(start: Any) -> tuple[list[str], list[_native.Items]]:
    """The words for those that are files, and the others' values."""
    sources = [Source(each) for each in (start if isinstance(start, list | tuple) else [start])]
    words = [f"--start={source.words[0]}" for source in sources if source.words and not source.items]
    return words, [source.items for source in sources if source.items]
