"""The tempering samplers on the Liang-Wong mixture. Each run's draws are the coldest rung's."""

import tempfile
import time
from collections.abc import Iterator

import numpy as np
from command import EXAMPLES
from tempered.targets import MODES

from peers.problem import Run, Setting
from peers.with_manychain import run_command

CENTERS = np.array(MODES)
LOWER, UPPER = -3.0, 13.0
GOAL = 0.01


def weight_error(draws: np.ndarray) -> float:
    """The total variation between the modes' shares and their true weights."""
    nearest = ((draws.reshape(-1, 1, 2) - CENTERS) ** 2).sum(2).argmin(1)
    return float(
        np.abs(np.bincount(nearest, minlength=len(CENTERS)) / len(nearest) - 1 / len(CENTERS)).sum() / 2
    )


def sample_manychain(setting: Setting) -> Iterator[Run]:
    words = ["run", EXAMPLES / "liang_wong.hpp", "--tempering", "--draws", 50, "--keep", 10**6]
    with tempfile.TemporaryDirectory() as cache:
        compiling = 0.0
        for seed in setting.seeds:
            record, table = run_command([*words, "--seed", seed], setting.on_gpu, cache)
            seconds = record["seconds"]
            compiling = max(compiling, seconds["compile"])
            yield Run(table[["x[1]", "x[2]"]].to_numpy(), compiling, seconds["warmup"], seconds["sampling"])


def sample_ptemcee(setting: Setting) -> Iterator[Run]:
    np.__dict__["float"] = float  # ptemcee is older than NumPy 1.24
    import ptemcee

    rungs, walkers, steps = 6, 64, setting.draws(400)
    for seed in setting.seeds:
        sampler = ptemcee.Sampler(
            walkers,
            2,
            lambda x: np.logaddexp.reduce(-50 * ((x - CENTERS) ** 2).sum(1)),
            lambda x: 0.0 if x.min() > LOWER and x.max() < UPPER else -np.inf,
            ntemps=rungs,
            Tmax=np.inf,
            random=np.random.RandomState(seed),
        )
        starts = np.random.default_rng(seed).uniform(LOWER, UPPER, (rungs, walkers, 2))
        start = time.perf_counter()
        for _ in sampler.sample(starts, iterations=steps, adapt=True):
            pass
        seconds = time.perf_counter() - start
        yield Run(sampler.chain[0, :, steps // 4 :], 0, seconds / 4, 3 * seconds / 4)
