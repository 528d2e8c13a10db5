"""Turns keywords into the command's words, by the command's own table of options."""

import difflib
import functools
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np

from . import _native

Path = str | os.PathLike[str]
Function = TypeVar("Function", bound=Callable[..., Any])


class Option(NamedTuple):
    flag: str
    kind: str  # empty for a switch
    help: str
    repeats: bool


_RENAMED = {"--model": "model_type"}
# These only print, or are arguments here.
_LEFT_OUT = {"--help", "--dry-run", "--print", "--start", "--data", "--fitted-data"}
_ONLY = {
    "summary": {"function", "variable", "discard", "superchains", "interval", "threads", "quiet"},
    "loo": {"draws", "refits", "model_file", "threads", "quiet"},
}


def keyword_of(flag: str) -> str:
    return _RENAMED.get(flag, flag.removeprefix("--").replace("-", "_"))


@functools.cache
def options_of(command: str) -> dict[str, Option]:
    rows = {keyword_of(row[0]): Option(*row) for row in _native.options(command) if row[0] not in _LEFT_OUT}
    return {keyword: row for keyword, row in rows.items() if keyword in _ONLY.get(command, rows)}


def path_word(path: Path) -> str:
    """A file's name that cannot pass for an option, or for standard input."""
    name = os.path.expanduser(os.fspath(path))
    return f"./{name}" if name.startswith("-") else name


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0


def _text(value: Any) -> str:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return ",".join(map(_text, value)) if _is_list(value) else str(value)


def _quoted(names: Any) -> str:
    return ",".join(f"`{name}`" for name in (names if _is_list(names) else [names]))


def _values(keyword: str, option: Option, value: Any) -> list[str]:
    if option.repeats and isinstance(value, Mapping):
        text = _quoted if keyword == "levels" else _text
        return [f"{text(name)}={text(entry)}" for name, entry in value.items()]
    if option.repeats and _is_list(value):
        return [_text(entry) for entry in value]
    return [path_word(value) if option.kind in ("DIR", "FILE") else _text(value)]


def words_of(command: str, keywords: Mapping[str, Any]) -> list[str]:
    """None leaves an option at its default."""
    known, words = options_of(command), []
    for keyword, value in keywords.items():
        if (option := known.get(keyword)) is None:
            near = difflib.get_close_matches(keyword, known, n=1)
            raise TypeError(
                f"unexpected keyword '{keyword}'" + (f". Did you mean '{near[0]}'?" if near else "")
            )
        if value is None:
            continue
        is_switch = isinstance(value, bool | np.bool_)
        if is_switch and (not option.kind or keyword == "tempering"):
            words += [option.flag] if value else []
        elif is_switch or not option.kind:
            raise TypeError(f"{keyword} takes {'a value' if is_switch else 'True or False'}, not {value!r}")
        else:
            texts = _values(keyword, option, value)
            if "" in texts:
                raise _native.InputError(f"{keyword} is empty. Give a value, or None.")
            words += [f"{option.flag}={text}" for text in texts]
    return words


def documented(command: str, reword: Callable[[str], str]) -> Callable[[Function], Function]:
    """Ends a function's docstring with the keywords that it takes."""

    def add_keywords(function: Function) -> Function:
        rows = "".join(f"\n    {keyword}: {reword(row.help)}" for keyword, row in options_of(command).items())
        function.__doc__ = f"{(function.__doc__ or '').rstrip()}\n\n    Keywords\n    --------{rows}\n"
        return function

    return add_keywords
