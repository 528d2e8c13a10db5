#!/usr/bin/env python3
"""Measures the figures of docs/performance.md. Run scripts/test first, to build what it needs."""

import json
import os
import random
import statistics
import subprocess
import tempfile
from pathlib import Path

from command import BUILD, EXAMPLES, has_interpreter, interpreter, manychain, run_chosen
from tempered.targets import TARGETS

ON_CPU = ("--backend", "cpu")


def show(label: str, value: str) -> None:
    print(f"{label:<66}{value}", flush=True)


def output_of(program: str, *arguments: str) -> str:
    return subprocess.run(
        [BUILD / "bench" / program, *arguments], capture_output=True, text=True, check=True
    ).stdout


def caesarean() -> None:
    formula = "cbind(infected, healthy) ~ unplanned + risk_factors + antibiotics"
    options = ("--family", "probit", "--prior", "normal(0, 3.162278)", "--chains", 4096, "--seed", 1)
    seconds = [
        manychain("fit", EXAMPLES / "caesarean.csv", formula, *options, *ON_CPU).seconds for _ in range(5)
    ]
    show("Caesarean, 4096 chains, the whole command with its files", f"{statistics.median(seconds):.2f} s")


def fit_german_credit(data: Path) -> None:
    fit = (
        "fit",
        data,
        "y ~ .",
        "--family",
        "logistic",
        "--standardize",
        "--prior",
        "normal(0, 1)",
        "--precision",
        "single",
    )
    limits = json.loads(output_of("hand_kernel"))
    results = [
        manychain(*fit, *ON_CPU, "--draws", 200, "--keep", 10**6, "--seed", seed) for seed in range(1, 6)
    ]
    rate = max(result.sampling_rate() for result in results)
    show("German credit: gradients a second, over all of sampling", f"{rate:,.0f}")
    show("  over the hand-written kernel's", f"{rate / limits['hand_kernel']:.2f}")
    show("  over the peak of multiply-adds", f"{rate / limits['peak']:.2f}")
    for column in ("ess_bulk", "ess_mean"):
        ratios = [result.smallest(column) / result.run["evaluations"]["sampling"] for result in results]
        show(f"  smallest {column} a gradient, over five seeds", f"{min(ratios):.2f} to {max(ratios):.2f}")
    for label, length in (("the default goal", ()), ("an ESS of 100,000", ("--draws", 100))):
        runs = [manychain(*fit, *ON_CPU, *length, "--seed", seed) for seed in range(1, 6)]
        sampling = statistics.median(run.run["seconds"]["sampling"] for run in runs)
        rest = statistics.median(run.seconds - run.run_seconds() for run in runs)
        show(f"  to {label}: sampling; all else but warm-up", f"{sampling:.3f} s; {rest:.3f} s")


def groups() -> None:
    rng = random.Random(1)
    for count in (500, 5000):
        with tempfile.NamedTemporaryFile("w", suffix=".csv") as file:
            rows = (
                f"{rng.gauss(row % count % 3, 1):.3f},{rng.gauss(0, 1):.3f},{row % count}\n"
                for row in range(4 * count)
            )
            file.write("y,x,g\n" + "".join(rows))
            file.flush()
            result = manychain(
                "fit", file.name, "y ~ x + (1 | g)", "--chains", 256, "--draws", 40, "--seed", 1, *ON_CPU
            )
        show(
            f"{count} groups of 4 rows: nanoseconds a gradient and row",
            f"{1e9 / result.sampling_rate() / (4 * count):.1f}",
        )


def gradient_cost() -> None:
    times = {
        row["name"]: row["cpu_time"]
        for row in json.loads(output_of("gradient_cost", "--benchmark_format=json"))["benchmarks"]
    }
    for length in (10, 100, 1000, 10000):
        ratio = times[f"with_gradient/{length}"] / times[f"density/{length}"]
        show(f"volatility, {length} latent values: with gradient over density", f"{ratio:.1f}")


def liang_wong() -> None:
    run = ("run", EXAMPLES / "liang_wong.hpp", "--tempering", "--chains", 512, "--draws", 100, *ON_CPU)
    results = [manychain(*run, "--keep", "all", "--seed", seed, with_draws=True) for seed in range(1, 6)]
    points = [[(float(draw["x[1]"]), float(draw["x[2]"])) for draw in result.draws] for result in results]
    errors = list(map(TARGETS[0].weight_error, points))
    seconds = [result.run_seconds() for result in results]
    shares = [
        result.run["tempering"]["swap_seconds"] / result.run["seconds"]["sampling"] for result in results
    ]
    show(
        "Liang-Wong, five seeds: total variation of the mode weights",
        f"{min(errors):.4f} to {max(errors):.4f}",
    )
    show("  warm-up and sampling", f"{min(seconds):.2f} to {max(seconds):.2f} s")
    show("  the swaps' share of sampling", f"{statistics.median(shares):.2f}")


def compilation() -> None:
    run = (
        "run",
        EXAMPLES / "eight_schools.hpp",
        EXAMPLES / "data/eight_schools.json",
        "--chains",
        32,
        "--draws",
        1,
        "--warmup",
        0,
    )
    for backend in ("cpu", "cuda") if has_interpreter() else ("cpu",):
        with tempfile.TemporaryDirectory() as cache:
            environment = {"XDG_CACHE_HOME": cache} | (interpreter() if backend == "cuda" else {})
            first, second = (
                manychain(*run, "--backend", backend, environment=environment).seconds for _ in range(2)
            )
        show(f"eight schools for {backend}: first run, next run", f"{first:.1f} s, {second:.2f} s")


def german_credit() -> None:
    if reference := os.environ.get("MANYCHAIN_REFERENCE_DATA"):
        fit_german_credit(Path(reference, "german_credit/data.csv"))
    else:
        show("German credit", "skipped: MANYCHAIN_REFERENCE_DATA is not set")


if __name__ == "__main__":
    run_chosen(caesarean, german_credit, groups, gradient_cost, liang_wong, compilation)
