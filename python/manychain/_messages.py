"""The library speaks of flags and of C++. This says the same with keywords."""

import contextlib
import functools
import logging
import re
import sys
import warnings
from collections.abc import Iterable, Iterator

from . import _native
from ._options import keyword_of


class ConvergenceWarning(UserWarning):
    """A result has failed its verdict, and is not to be trusted."""


_PHRASES = {
    "read standard input. Name the same data with --data": "had its data in memory. Give the same as data",
    "by a program, not by this command": "from a function, or by a C++ program",
    "Run that again with Options::resume": "Make that call again, with resume=True",
    "was linked into a program. There,": "is a function, which has no rows, or was linked into C++. There,",
    "`manychain resume`": "manychain.resume",
    "Supply it and set BatchedLikelihood::has_gradient": "Return it beside the values",
    "or unset has_gradient": "or return the values alone",
    "Leave Options::precision out": "Leave precision out",
    "as Options::output": "as output",
    "the batched likelihood's": "the function's",
    "the batched likelihood": "the function",
    "a batched likelihood": "a function",
}
# A text in quotes is the user's own, and so is a line of a program that an error shows.
_FLAG = re.compile(
    r"(?<!\w)'[^'\n]*'|^\s*\d* \|.*$|(?<![\w-])(--[a-z][a-z-]*)(?: ([\w.,=-]*\w))?", re.MULTILINE
)


@functools.cache
def _flags() -> dict[str, tuple[str, str]]:
    commands = ("resume", "predict", "loo", "summary", "fit", "run")
    return {flag: (kind, text) for command in commands for flag, kind, text, _ in _native.options(command)}


def _keyword(found: re.Match[str]) -> str:
    flag, word = found[1], found[2] or ""
    if flag not in _flags():
        return found[0]
    keyword, (kind, text) = keyword_of(flag), _flags()[flag]
    if kind and re.fullmatch(r"[\d.e-]+", word):
        return f"{keyword}={word}"
    choices = re.split(r", | or ", re.split(r"[.;:]", text)[0]) if kind.startswith("NAME") else []
    if word and (word in choices or word == kind.rpartition("|")[2]):
        return f'{keyword}="{word}"'
    return keyword + ("=True" if not kind or flag == "--tempering" else "") + (f" {word}" if word else "")


def reworded(text: str) -> str:
    for phrase, ours in _PHRASES.items():
        text = text.replace(phrase, ours)
    return _FLAG.sub(_keyword, re.sub(r"; see `manychain [\w ]*--help`", "", text))


@contextlib.contextmanager
def reworded_errors() -> Iterator[None]:
    try:
        yield
    except (_native.InputError, _native.RunError) as error:
        error.args = (reworded(str(error)),)
        raise


def announce(notices: Iterable[str], failure: str, quiet: bool | None) -> None:
    """Logs the notices, and warns of a failure at the line that called the package."""
    for notice in () if quiet else notices:
        logging.getLogger("manychain").warning("Notice: %s", notice)
    if not failure:
        return
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(failure, ConvergenceWarning, stacklevel=level)
