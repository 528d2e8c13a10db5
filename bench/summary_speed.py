"""Times `manychain summary` beside R's posterior and ArviZ, in CPU seconds on one thread.

Ours is the whole command: it reads the CSV file, and writes summary.csv. The peers are timed on their summary
call alone, with the draws already in memory. Exits with 1 if a target is missed.
"""

import argparse
import logging
import math
import resource
import subprocess
import tempfile
import time
import warnings
from pathlib import Path

import arviz
import numpy as np
import pandas
from command import BUILD, ENDED, ROOT, rows_of

REPEATS = 3  # the best counts; posterior is so far behind that it runs once
LEAST_SPEEDUP = 5
# For ten times the draws. Sorting adds a logarithm, and a long variable outgrows the cache.
MOST_GROWTH = 15


def simulate(chains: int, draws: int, variables: int) -> np.ndarray:
    """AR(1) chains by chain, draw and variable, with correlations from 0 to 0.8 in each ten variables."""
    values = np.random.default_rng(1).standard_normal((chains, draws, variables))
    correlation = np.arange(variables) % 10 * 0.8 / 9
    for draw in range(1, draws):
        values[:, draw] = correlation * values[:, draw - 1] + np.sqrt(1 - correlation**2) * values[:, draw]
    return values


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def time_ours(values: np.ndarray, folder: Path) -> tuple[float, float]:
    """The seconds, and the first variable's bulk ESS."""
    chains, draws, variables = values.shape
    table = np.column_stack([np.repeat(np.arange(chains) + 1, draws), values.reshape(-1, variables)])
    header = ",".join(["chain", *(f"x[{index + 1}]" for index in range(variables))])
    np.savetxt(folder / "draws.csv", table, fmt="%.17g", delimiter=",", header=header, comments="")
    words = [
        BUILD / "manychain",
        "summary",
        folder / "draws.csv",
        "--threads=1",
        "--force",
        "--output",
        folder,
    ]
    times = []
    for _ in range(REPEATS):
        start = children_seconds()
        done = subprocess.run([str(word) for word in words], capture_output=True, text=True, check=False)
        times.append(children_seconds() - start)
        if done.returncode not in ENDED:
            raise SystemExit(done.stderr)
    return min(times), float(rows_of(folder / "summary.csv")[0]["ess_bulk"])


def time_posterior(values: np.ndarray, folder: Path) -> tuple[float, float, str]:
    chains, draws, variables = values.shape
    values.transpose(2, 0, 1).tofile(folder / "draws.bin")
    words = ["Rscript", ROOT / "bench/summary_posterior.R", folder / "draws.bin", draws, chains, variables]
    seconds, ess, version = subprocess.check_output([str(word) for word in words], text=True).split()
    return float(seconds), float(ess), f"posterior {version}"


def time_arviz(values: np.ndarray) -> tuple[float, float, str]:
    # Each variable's draws lie together, which is the faster layout for ArviZ.
    data = arviz.convert_to_dataset({"x": np.ascontiguousarray(values.transpose(2, 0, 1)).transpose(1, 2, 0)})
    times = []
    for _ in range(REPEATS):
        start = time.process_time()
        table = arviz.summary(data, round_to="none")
        times.append(time.process_time() - start)
    return min(times), float(table["ess_bulk"].iloc[0]), f"ArviZ {arviz.__version__}"


def compare(shape: tuple[int, int, int], share: float, folder: Path) -> bool:
    values = simulate(*shape)
    ours, our_ess = time_ours(values, folder)
    count = min(shape[2], 10 * math.ceil(share * shape[2] / 10))
    print("{} chains x {} draws x {} variables".format(*shape), f"\n  {'manychain':16} {ours:6.2f} s")
    fastest = math.inf
    for seconds, ess, name in (time_posterior(values[..., :count], folder), time_arviz(values[..., :count])):
        if not math.isclose(ess, our_ess, rel_tol=0.01):
            raise SystemExit(f"{name} finds a bulk ESS of {ess}, and manychain {our_ess}")
        scaled = seconds * shape[2] / count
        fastest = min(fastest, scaled)
        print(
            f"  {name:16} {scaled:6.2f} s" + (f", scaled from {count} variables" if count < shape[2] else "")
        )
    print(f"  {fastest / ours:.1f} times as fast as the faster; the target is {LEAST_SPEEDUP}")
    start = time.process_time()
    pandas.read_csv(folder / "draws.csv")
    reading = time.process_time() - start
    print(
        f"  {(fastest + reading) / ours:.1f} times, if the peer reads the file too: {reading:.2f} s in pandas"
    )
    return fastest / ours >= LEAST_SPEEDUP


def grow(shape: tuple[int, int, int], folder: Path) -> bool:
    chains, draws, variables = shape
    short, long = (
        time_ours(simulate(chains, length, variables), folder)[0] for length in (draws, 10 * draws)
    )
    print(
        f"{chains} chains x {draws} then {10 * draws} draws x {variables} variables: "
        f"{short:.2f} s then {long:.2f} s, {long / short:.1f} times as long"
    )
    return long / short <= MOST_GROWTH


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--share", type=float, default=0.2, help="of the variables, for the peers (default 0.2)"
    )
    share = parser.parse_args().share
    if not 0 < share <= 1:
        parser.error("--share must be above 0, and at most 1")
    logging.disable(logging.WARNING)  # ArviZ doubts more chains than draws
    warnings.filterwarnings("ignore", "More chains")
    with tempfile.TemporaryDirectory() as name:
        met = [compare(shape, share, Path(name)) for shape in ((4, 1000, 1000), (1000, 100, 100))]
        met += [grow(shape, Path(name)) for shape in ((4, 1000, 200), (1000, 100, 10))]
    return 0 if all(met) else 1


if __name__ == "__main__":
    raise SystemExit(main())
