"""What the samplers of the benchmark share: a posterior to sample, and what a run gives back."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np
from command import BUILD

WORK = BUILD / "peers"
CORES = len(os.sched_getaffinity(0))
USUAL_WARMUP = 1000  # Stan's and NumPyro's


@dataclass
class Problem:
    name: str
    model: str
    data: dict[str, Any]
    variables: list[str]
    """The model's parameters, in the order of the reference."""
    reference: np.ndarray
    """A row for each scalar: its mean, its sd, and the standard error of that mean."""
    goal: int
    """The smallest ESS to reach."""
    draws: int
    """Of each chain of a NUTS sampler. They take a second or two."""
    warmup: int = USUAL_WARMUP
    """Fewer where a peer on its defaults would take minutes. The rest is charged at its sampling rate."""
    tuned_warmup: int = USUAL_WARMUP


@dataclass
class Run:
    draws: np.ndarray
    """By chain, draw and scalar."""
    compile_seconds: float
    warmup_seconds: float
    sampling_seconds: float
    skipped_warmup: int = 0
    """Iterations of the sampler's usual warm-up that were not run."""


@dataclass
class Setting:
    tuned: bool
    effort: float
    seeds: list[int]
    on_gpu: bool = False

    def draws(self, usual: int) -> int:
        return max(20, round(usual * self.effort))

    def warmup(self, problem: Problem, usual: int = USUAL_WARMUP) -> int:
        return min(
            usual, max(20, round((problem.tuned_warmup if self.tuned else problem.warmup) * self.effort))
        )


def side_by_side(parameters: dict[str, Any], problem: Problem) -> np.ndarray:
    """Joins arrays that start with the axes of chain and draw."""
    arrays = [np.asarray(parameters[name], dtype=float) for name in problem.variables]
    return np.concatenate([array.reshape(*array.shape[:2], -1) for array in arrays], axis=2)
