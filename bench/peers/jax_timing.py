"""Times JAX programs, with their compilation apart."""

import time
from collections.abc import Callable
from typing import Any

import jax


class Clock:
    def __init__(self) -> None:
        self.compile_seconds = 0.0
        self.compiled: dict[Any, Any] = {}

    def run(self, transformed: Any, *arguments: Any) -> tuple[Any, float]:
        """Calls a function from jit or pmap, and returns its result and its seconds."""
        if transformed not in self.compiled:
            self.compiled[transformed], seconds = timed(lambda: transformed.lower(*arguments).compile())
            self.compile_seconds += seconds
        return timed(lambda: jax.block_until_ready(self.compiled[transformed](*arguments)))


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def keys_for(seed: int, stage: int, count: int) -> jax.Array:
    return jax.random.split(jax.random.fold_in(jax.random.PRNGKey(seed), stage), count)
