"""Shows a run's progress, and turns Ctrl-C into a stop at a checkpoint."""

import contextlib
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from typing import Any

from . import _native

# In the order of mc::Phase.
_PHASES = ("Compiling", "Warming up", "Sampling", "Summarising", "Preparing")


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


@contextlib.contextmanager
def _bar(is_shown: bool) -> Iterator[Callable[[int, float, int], None]]:
    if not is_shown:
        yield lambda phase, fraction, iterations: None
        return
    from tqdm.auto import tqdm

    with tqdm(
        total=1.0, leave=False, bar_format="{desc:<12}{percentage:3.0f}%|{bar}| {elapsed}{postfix}"
    ) as bar:

        def draw(phase: int, fraction: float, iterations: int) -> None:
            bar.n, bar.desc = min(fraction, 1.0) if fraction > 0 else 0.0, _PHASES[phase]
            bar.set_postfix_str(f"{iterations:,} iterations" if iterations else "")

        yield draw


@contextlib.contextmanager
def watched(quiet: bool | None, way_on: str) -> Iterator[Callable[[int, float, int], bool]]:
    """Gives the run's progress function. A second Ctrl-C does not wait for the checkpoint."""
    is_interrupted = False

    def interrupt(number: int, frame: Any) -> None:
        nonlocal is_interrupted
        if is_interrupted:
            raise KeyboardInterrupt
        is_interrupted = True

    def show(phase: int, fraction: float, iterations: int) -> bool:
        draw(phase, fraction, iterations)
        return not is_interrupted

    # A program's own handler stays.
    handles = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if handles:
        signal.signal(signal.SIGINT, interrupt)
    try:
        with _bar(not quiet and _is_watched()) as draw:
            yield show
    except (_native.Cancelled, _native.InputError, _native.RunError):
        # The signal also ends a compiler that is running.
        if not is_interrupted:
            raise
    finally:
        if handles:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    if is_interrupted:
        raise KeyboardInterrupt(way_on)
