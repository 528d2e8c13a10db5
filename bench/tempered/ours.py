"""Runs our schemes and algorithms on a target."""

import json
import math
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from command import Result, interpreted, manychain

from tempered.targets import Target

Row = dict[str, Any]

SCHEMES = ["even-odd", "random-even-odd", "random-pair", "classical", "simulated"]
METHODS = ["fitted", *SCHEMES, "stretch", "differential", "nested", "smc"]
FOR_CONTINUOUS = {"fitted", "stretch", "differential", "nested"}


@dataclass
class Trial:
    """One run of any sampler. What it does not estimate is NaN."""

    seconds: float
    evaluations: float
    log_evidence: float
    weight_error: float
    is_flagged: bool = False


@contextmanager
def files_of(target: Target) -> Iterator[list[Path]]:
    if not isinstance(target.data, dict):
        yield [target.model, *([target.data] if target.data else [])]
        return
    with tempfile.NamedTemporaryFile("w", suffix=".json") as data:
        json.dump(target.data, data)
        data.flush()
        yield [target.model, Path(data.name)]


def scheme_options(scheme: str, rungs: int | None = None) -> list[object]:
    if scheme == "classical":
        ladder = ",".join(str(1 / i) for i in range(1, (rungs or 32) + 1))
        return ["--tempered", "density", "--swaps", "random-pair", "--ladder", ladder]
    chosen = ["--simulated-tempering"] if scheme == "simulated" else ["--swaps", scheme]
    return ["--tempering", rungs or "auto", "--reference", "prior", *chosen]


def options_of(method: str, target: Target, draws: int) -> list[object]:
    if method in ("nested", "smc"):
        return ["--algorithm", method, "--particles", max(draws // 2, 8)]
    evidence = [] if target.log_evidence is None or method in ("classical", "simulated") else ["--evidence"]
    if method in SCHEMES:
        return [*scheme_options(method), *evidence]
    return ["--reference", "fitted", *evidence, *([] if method == "fitted" else ["--move", method])]


def error_of_means(result: Result, exact: dict[str, float]) -> float:
    """The root mean square, in sds. With no exact means, that of their standard errors."""
    rows = [
        row for row in result.summary if row["mcse_mean"] != "NA" and (not exact or row["variable"] in exact)
    ]
    errors = [
        (float(row["mean"]) - exact[row["variable"]] if exact else float(row["mcse_mean"])) / float(row["sd"])
        for row in rows
    ]
    return math.hypot(*errors) / math.sqrt(len(errors)) if errors else math.nan


def try_ours(method: str, target: Target, ladders: int, draws: int, seed: int) -> Trial:
    sizes: list[object] = ["--chains", ladders, "--draws", draws, "--seed", seed]
    # A peer's whole effort follows the size, so a short run's warm-up does too.
    if draws < 150 and method not in ("nested", "smc", "simulated"):
        sizes += ["--warmup", draws]
    with files_of(target) as files:
        result = manychain("run", *files, *options_of(method, target, draws), *sizes, with_draws=True)
    run = result.run
    points = [[float(draw[name]) for name in target.variables] for draw in result.draws]
    estimates = [run[key] for key in ("log_evidence", "evidence_check") if key in run]
    # Particles are judged by their own estimate, also where the run has found it wanting.
    own = [
        each for each in estimates if method not in ("nested", "smc") or each["method"] != "bridge sampling"
    ]
    return Trial(
        result.run_seconds(),
        run["evaluations"]["warmup"] + run["evaluations"]["sampling"],
        own[0]["estimate"] if own and own[0]["estimate"] is not None else math.nan,
        target.weight_error(points) if target.means is None else error_of_means(result, target.means),
        not run["converged"],
    )


def measure_speed(target: Target, scheme: str, rungs: int, ladders: int) -> Row:
    draws = 100
    with files_of(target) as files:
        sizes = ("--chains", ladders, "--draws", draws, "--seed", 1)
        run = manychain("run", *files, *scheme_options(scheme, rungs), *sizes).run
    # A chain of simulated tempering visits every rung once, on average, for each draw.
    moves = ladders * draws * rungs * run["tempering"]["moves_per_swap"]
    return {
        "target": target.name,
        "scheme": scheme,
        "device": run["device"],
        "rungs": rungs,
        "ladders": ladders,
        "round_trips_a_second": run["tempering"]["round_trips"] / run["seconds"]["sampling"],
        "replica_moves_a_second": moves / run["seconds"]["sampling"],
    }


def count_instructions(target: Target, scheme: str) -> Row:
    """Of a short run on the PTX interpreter, warm-up included. They are counts, and say nothing of time."""
    # Simulated tempering takes no shorter warm-up, and the schemes must get the same.
    sizes = ("--chains", 128, "--draws", 8, "--warmup", 50, "--seed", 1)
    with files_of(target) as files:
        result, counters = interpreted("run", *files, *scheme_options(scheme, 4), *sizes)
    kernels = counters.kernels
    counts = [int(kernel["warp_instructions"]) for kernel in kernels]
    changes = sum(count for count, kernel in zip(counts, kernels, strict=True) if "Plan" in kernel["kernel"])
    evaluations = result.run["evaluations"]["warmup"] + result.run["evaluations"]["sampling"]
    lanes = sum(count * float(kernel["active_lanes"]) for count, kernel in zip(counts, kernels, strict=True))
    return {
        "target": target.name,
        "scheme": scheme,
        "warp_instructions_an_evaluation": 32 * sum(counts) / evaluations,
        "share_in_changes_of_rung": changes / sum(counts),
        "active_lanes": lanes / sum(counts),
    }
