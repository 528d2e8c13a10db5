"""Runs one sampler on one problem, in a process of its own, and judges its draws. Prints JSON."""

import importlib
import json
import os
import sys
from collections.abc import Callable
from dataclasses import asdict, dataclass

import numpy as np

from peers import modes, published, simulated
from peers.problem import CORES, Problem, Run, Setting

PUBLISHED = (published.german_credit, published.eight_schools, published.garch11, published.hmm_example)
PROBLEMS: dict[str, Callable[[], Problem]] = {
    make.__name__: make
    for make in (*PUBLISHED, published.diamonds, simulated.large_logistic, simulated.many_groups)
}
FEW_DRAWS = 2000


@dataclass
class Measurement:
    seconds: float
    """To the goal, warm-up included."""
    seconds_with_squares: float
    compile_seconds: float
    warmup_seconds: float
    share_run: float
    """Of those seconds, that were measured. The rest is scaled."""
    worst_error: float
    """Of any mean or sd, in standard errors; or for the mixture, the total variation."""
    is_right: bool


def judge(problem: Problem, run: Run) -> Measurement:
    import arviz

    def sizes(values: np.ndarray, method: str) -> np.ndarray:
        return np.array([arviz.ess(values[..., k], method=method) for k in range(values.shape[2])])

    mean, sd, mcse = problem.reference.T
    squares = (run.draws - mean) ** 2
    ess, ess_of_squares = sizes(run.draws, "bulk"), sizes(squares, "mean")
    flat = squares.reshape(-1, len(mean))
    errors = np.r_[
        (run.draws.mean((0, 1)) - mean) / np.sqrt(sd**2 / sizes(run.draws, "mean") + mcse**2),
        # A reference's squares are taken to have a third of the ESS of its means.
        (flat.mean(0) - sd**2)
        / np.sqrt(np.maximum(flat.var(0), 2 * sd**4) * (1 / ess_of_squares + 3 * (mcse / sd) ** 2)),
    ]
    # The smallest of many noisy estimates is too small, so a short run is credited with their median.
    typical = np.median if len(flat) <= FEW_DRAWS else np.min
    warmup = run.warmup_seconds + run.skipped_warmup * run.sampling_seconds / run.draws.shape[1]
    seconds, with_squares = (
        float(warmup + run.sampling_seconds * problem.goal / size)
        for size in (typical(ess), min(typical(ess), typical(ess_of_squares)))
    )
    worst = float(np.abs(errors).max())
    # Chains that have not mixed have so small an ESS that any error would pass.
    is_right = worst < 5 and bool(typical(ess) > 2 * len(run.draws))
    share = min(1.0, (run.warmup_seconds + run.sampling_seconds) / seconds)
    return Measurement(seconds, with_squares, run.compile_seconds, warmup, share, worst, is_right)


def judge_modes(runs: list[Run]) -> list[Measurement]:
    """One run's error is noisy, so all take the root mean square. It falls with the root of the time."""
    errors = np.array([modes.weight_error(run.draws) for run in runs])
    found = []
    for run, error in zip(runs, errors, strict=True):
        seconds = float(run.warmup_seconds + run.sampling_seconds * (errors**2).mean() / modes.GOAL**2)
        share = min(1.0, (run.warmup_seconds + run.sampling_seconds) / seconds)
        nearest = ((run.draws.reshape(-1, 1, 2)[::7] - modes.CENTERS) ** 2).sum(2).min(1)
        is_right = bool(error < 0.25 and abs(nearest.mean() / 0.02 - 1) < 0.1)
        found.append(
            Measurement(seconds, seconds, run.compile_seconds, run.warmup_seconds, share, error, is_right)
        )
    return found


def main(name: str, entry: str, setting: Setting) -> None:
    os.environ["JAX_PLATFORMS"] = "cuda" if setting.on_gpu else "cpu"
    os.environ["XLA_FLAGS"] = f"--xla_force_host_platform_device_count={CORES}"
    module, function = entry.split(".")
    sample = getattr(importlib.import_module(f"peers.{module}"), function)
    if name == "liang_wong":
        found = judge_modes(list(sample(setting)))
    else:
        problem = PROBLEMS[name]()
        found = [judge(problem, run) for run in list(sample(problem, setting))]
    print(json.dumps([asdict(each) for each in found]))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], Setting(**json.loads(sys.argv[3])))
