#!/usr/bin/env python3
"""Memory and time of large runs, and the cost of sharing and of checkpoints. Run scripts/test first."""

import json
import math
import os
import random
import statistics
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from command import BUILD, ENDED, EXAMPLES, record_in, run_chosen

CAESAREAN = (
    "fit",
    EXAMPLES / "caesarean.csv",
    "cbind(infected, healthy) ~ unplanned + risk_factors + antibiotics",
    "--family",
    "probit",
)
AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


@dataclass
class Cost:
    seconds: float
    peak: float
    """Resident megabytes."""
    checkpoint_bytes: int
    run: dict[str, Any]


def words_for(arguments: tuple[object, ...], folder: str) -> list[str]:
    fixed = ("--backend", "cpu", "--seed", 1, "--quiet", "--output", folder)
    return [str(word) for word in (BUILD / "manychain", *arguments, *fixed)]


def cost_of(*arguments: object, ranks: int = 0) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        words = (["mpirun", "-n", str(ranks)] if ranks else []) + words_for(arguments, folder)
        start = time.perf_counter()
        child = subprocess.Popen(
            words, env=os.environ | AS_ROOT, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        if os.waitstatus_to_exitcode(status) not in ENDED:
            raise SystemExit(f"failed: {' '.join(words)}")
        run = record_in(folder)
        return Cost(seconds, usage.ru_maxrss / 1024, Path(folder, "checkpoint.bin").stat().st_size, run)


def planned_peak(*arguments: object) -> float:
    with tempfile.TemporaryDirectory() as folder:
        plan = subprocess.check_output([*words_for(arguments, folder), "--dry-run"], text=True)
    return float(plan.split("\nHost")[1].split()[0]) / 2**20


def write_logistic(file: Path, rows: int, predictors: int) -> tuple[object, ...]:
    source = random.Random(1)
    with open(file, "w") as table:
        table.write("y," + ",".join(f"x{k}" for k in range(predictors)) + "\n")
        for _ in range(rows):
            values = [source.uniform(-1.7, 1.7) for _ in range(predictors)]
            outcome = int(source.random() < 1 / (1 + math.exp(-0.2 * sum(values))))
            table.write(f"{outcome}," + ",".join(f"{value:.3f}" for value in values) + "\n")
    return ("fit", file, "y ~ .", "--family", "logistic")


def length() -> None:
    for label, option, short, more in (
        # Thinning is by whole numbers, so a run of 194 draws fills the store, and one of 200 does not.
        ("draws", "--draws", 194, ()),
        ("draws, from a store two thirds full", "--draws", 200, ()),
        ("draws under --keep all", "--draws", 781, ("--chains", 128, "--keep", "all")),
        ("warm-up", "--warmup", 200, ("--draws", 200)),
        ("warm-up of a ladder", "--warmup", 100, ("--draws", 200, "--tempering", 6, "--move", "mala")),
    ):
        peaks = [cost_of(*CAESAREAN, *more, option, count).peak for count in (short, 100 * short)]
        planned = planned_peak(*CAESAREAN, *more, option, 100 * short)
        growth = peaks[1] / peaks[0] - 1
        change = f"{peaks[0]:.1f} to {peaks[1]:.1f} MB, {growth:+.1%}"
        print(f"100 times the {label}: {change}; planned {planned:.0f}")


def report_growth(label: str, jobs: list[tuple[object, ...]]) -> None:
    costs = [cost_of(*job) for job in jobs]
    for job, cost in zip(jobs, costs, strict=True):
        each = cost.run["seconds"]["checkpoints"]
        print(
            f"{label}: {cost.seconds:.1f} s, {cost.peak:.0f} MB (planned {planned_peak(*job):.0f}), "
            f"converged {cost.run['converged']}; {cost.run['checkpoints']} checkpoints, "
            f"the last of {cost.checkpoint_bytes / 1e6:.0f} MB, took {each:.2f} s in all: "
            f"{each / cost.seconds:.2%} of the run, {each / 60:.2%} of the default interval"
        )
    small, large = costs
    work = [sum(cost.run["evaluations"][phase] for phase in ("warmup", "sampling")) for cost in costs]
    print(
        f"  10 times the {label}: {large.seconds / small.seconds:.1f} times the time, for "
        f"{work[1] / work[0]:.2f} times the gradients, and {large.peak / small.peak:.1f} times the memory"
    )


def chains() -> None:
    report_growth("chains", [(*CAESAREAN, "--chains", count, "--draws", 50) for count in (10**5, 10**6)])


def rows() -> None:
    with tempfile.TemporaryDirectory() as folder:
        tables = [write_logistic(Path(folder, f"{count}.csv"), count, 20) for count in (10**5, 10**6)]
        sizes = ("--chains", 128, "--draws", 20)
        report_growth("rows", [(*table, *sizes) for table in tables])


def levels() -> None:
    source = random.Random(1)
    with tempfile.TemporaryDirectory() as folder:
        jobs: list[tuple[object, ...]] = []
        for count in (200, 2000):
            effects = [source.gauss(0, 1) for _ in range(count)]
            lines = [
                f"{source.gauss(effects[row % count], 1):.3f},g{row % count}" for row in range(20 * count)
            ]
            Path(folder, f"{count}.csv").write_text("\n".join(["y,g", *lines]))
            jobs.append(("fit", Path(folder, f"{count}.csv"), "y ~ 0 + g", "--family", "student"))
        report_growth("levels", jobs)


def field() -> None:
    source = random.Random(1)
    with tempfile.TemporaryDirectory() as folder:
        jobs: list[tuple[object, ...]] = []
        for n in (100, 316):
            data = {"n": n, "m2": 0.5, "y": [source.gauss(0, 1.2) for _ in range(n * n)]}
            Path(folder, f"{n}.json").write_text(json.dumps(data))
            jobs.append(("run", EXAMPLES / "field.hpp", Path(folder, f"{n}.json")))
        report_growth("sites", jobs)


def cores() -> None:
    job = (*CAESAREAN, "--draws", 30_000)
    whole = (*job, "--chains", 4096)
    half = (*job, "--chains", 2048, "--threads", 1)
    gains: dict[str, list[float]] = {"threads": [], "ranks": [], "separate runs of half the chains": []}
    for _ in range(5):
        alone = cost_of(*whole, "--threads", 1).seconds
        threads, ranks = cost_of(*whole, "--threads", 2), cost_of(*whole, "--threads", 1, ranks=2)
        # These send nothing, so they show what the cores allow when each has a fixed share.
        with ThreadPoolExecutor(2) as pool:
            slower = max(pool.map(lambda _: cost_of(*half).seconds, range(2)))
        for found, seconds in zip(gains.values(), (threads.seconds, ranks.seconds, slower), strict=True):
            found.append(alone / seconds)
    for label, found in gains.items():
        spread = f"{min(found):.2f} to {max(found):.2f}"
        print(f"two {label} over one, which takes {alone:.0f} s: {statistics.median(found):.2f} ({spread})")


def design() -> None:
    with tempfile.TemporaryDirectory() as folder:
        cost = cost_of(*write_logistic(Path(folder, "data.csv"), 10**6, 99))
    print(
        f"a million rows by 100: {cost.seconds:.0f} s in {cost.run['precision']} precision, "
        f"and {cost.peak * 2**20 / 8e8:.2f} times the design's memory in double"
    )


def shared_warmup() -> None:
    with tempfile.TemporaryDirectory() as folder:
        job = (*write_logistic(Path(folder, "data.csv"), 10**5, 99), "--draws", 4, "--threads", 1)
        alone, shared = (cost_of(*job, ranks=ranks).run["seconds"]["warmup"] for ranks in (1, 2))
    print(f"a warm-up of {alone:.0f} s, on two ranks over one: {alone / shared:.2f}")


def network() -> None:
    """A calculation for an hour on each of many GPUs, from what two CPU ranks exchange."""
    with tempfile.TemporaryDirectory() as folder:
        job = (*write_logistic(Path(folder, "data.csv"), 1000, 24), "--keep", 100, "--draws", 16)
        few, many = (cost_of(*job, "--chains", count, ranks=2) for count in (1024, 5120))
    chain_bytes = (many.checkpoint_bytes - few.checkpoint_bytes) / 4096
    # Less the second rank's chains in the last checkpoint. Rank 0 sees each relay leave, return and spread.
    relayed = (few.run["traffic"]["bytes"] - 512 * chain_bytes) / 3
    messages = few.run["traffic"]["messages"]
    warmup = few.run["evaluations"]["warmup_per_chain"]
    print(
        f"measured: {messages} messages, {relayed / 1e6:.2f} MB of sums and pilots from rank to rank, "
        f"{chain_bytes:.0f} bytes a chain in a checkpoint, {warmup} gradients of warm-up"
    )
    seconds, gpu_chains, hop, network_rate, disk_rate = 3600, 55_296, 50e-6, 10e9, 1e9
    for gpus in (8, 512):
        # After each launch of 0.2 s, two reductions go up and down a tree.
        pacing = 4 * math.log2(gpus) * hop / 0.2
        sums = gpus * (messages * hop / 3 + relayed / network_rate) / seconds
        checkpoint = gpus * gpu_chains * chain_bytes / disk_rate
        interval = max(60, 50 * checkpoint)
        efficiencies = [1 / (1 + pacing + sums + checkpoint / between) for between in (interval, 60)]
        print(
            f"calculated for {gpus} GPUs: pacing {pacing:.1%}, sums {sums:.2%}, "
            f"a checkpoint {checkpoint:.1f} s; efficiency {efficiencies[0]:.2f} with one each "
            f"{interval:.0f} s, and {efficiencies[1]:.2f} with one each minute"
        )


if __name__ == "__main__":
    run_chosen(length, chains, rows, levels, field, design, cores, shared_warmup, network)
