"""Sets this build beside another: the ESS for each gradient, the gradients a second, and a first compile.

The two take turns, so that both meet the same load. The published posteriors need MANYCHAIN_REFERENCE_DATA.
"""

import argparse
import os
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from command import BUILD, ENDED, EXAMPLES, record_in, rows_of

from peers.compare import SIMULATED
from peers.measure import PROBLEMS
from peers.problem import WORK
from peers.with_manychain import FIT, as_model, as_regression, memory_folder

# A chain's draws, for half a second of sampling or more.
DRAWS = {"large_logistic": 10, "many_groups": 60, "german_credit": 300, "garch11": 400, "liang_wong": 800}


def commands(name: str) -> dict[str, list[Any]]:
    if name == "liang_wong":
        return {name: ["run", EXAMPLES / "liang_wong.hpp", "--tempering"]}
    problem = PROBLEMS[name]()
    found = {name: (as_regression if problem.model in FIT else as_model)(problem)}
    return found | ({"  as a user's model": as_model(problem)} if name == "german_credit" else {})


def run(build: Path, words: list[Any], cache: str) -> tuple[dict[str, Any], float]:
    """Returns the run's record, and the harmonic mean over the variables of their ESS."""
    with tempfile.TemporaryDirectory(dir=memory_folder()) as folder:
        line = [str(word) for word in (build / "manychain", *words, "--backend", "cpu", "--output", folder)]
        done = subprocess.run(
            line, env=os.environ | {"XDG_CACHE_HOME": cache}, capture_output=True, text=True
        )
        if done.returncode not in ENDED:
            raise SystemExit(done.stderr)
        ess = statistics.harmonic_mean(
            [float(row["ess_mean"]) for row in rows_of(Path(folder, "summary.csv"))]
        )
        return record_in(folder), ess


def compare(label: str, words: list[Any], builds: list[Path], seeds: int, cache: str) -> None:
    gains: list[list[float]] = [[], []]
    rates: list[list[float]] = [[], []]
    for seed in range(1, seeds + 1):
        for side, build in enumerate(builds):
            record, ess = run(build, [*words, "--keep", 2560, "--seed", seed], cache)
            gradients = record["evaluations"]["sampling"]
            gains[side].append(ess / gradients)
            rates[side].append(gradients / record["seconds"]["sampling"])
    ours, theirs = map(statistics.mean, gains)
    speed = statistics.median(now / then for now, then in zip(*rates, strict=True))
    print(
        f"{label:<22}{ours:>16.4f}{ours / theirs:>8.2f}{statistics.median(rates[0]):>20.3g}{speed:>8.2f}",
        flush=True,
    )


def first_compile(build: Path) -> float:
    with tempfile.TemporaryDirectory() as cache:
        words = ["run", EXAMPLES / "eight_schools.hpp", EXAMPLES / "data/eight_schools.json"]
        return float(run(build, words, cache)[0]["seconds"]["compile"])


def main() -> None:
    everything = [*PROBLEMS, "liang_wong"]
    parser = argparse.ArgumentParser(prog="bench/builds", description=__doc__)
    parser.add_argument("other", type=Path, help="the other build's folder")
    parser.add_argument("--problems", nargs="*", choices=everything, default=everything)
    parser.add_argument("--seeds", type=int, default=7)
    asked = parser.parse_args()
    builds = [BUILD, asked.other]

    WORK.mkdir(parents=True, exist_ok=True)
    print(f"{'':<22}{'ESS a gradient':>16}{'ratio':>8}{'gradients a second':>20}{'ratio':>8}")
    with tempfile.TemporaryDirectory() as cache:
        for name in asked.problems:
            if name not in SIMULATED and not os.environ.get("MANYCHAIN_REFERENCE_DATA"):
                print(f"{name}: skipped, since MANYCHAIN_REFERENCE_DATA is not set")
                continue
            for label, words in commands(name).items():
                seeds = min(asked.seeds, 3) if name == "large_logistic" else asked.seeds
                compare(label, [*words, "--draws", DRAWS.get(name, 2000)], builds, seeds, cache)
    ours, theirs = map(
        statistics.median, zip(*([first_compile(each) for each in builds] for _ in range(3)), strict=True)
    )
    print(
        f"\nEight schools first compiles in {ours:.2f} s, which is {ours / theirs:.2f} of the other's time."
    )


if __name__ == "__main__":
    main()
