"""Runs every tempering scheme on every target, and writes tables and plots. Start it with bench/tempering."""

import argparse
import csv
import math
from pathlib import Path
from typing import Any

from command import BUILD, has_interpreter, interpreted, manychain
from tempering_plots import plot
from tempering_targets import TARGETS, Target, mean_error

Row = dict[str, Any]

SCHEMES = ["even-odd", "random-even-odd", "random-pair", "classical", "simulated"]


def options_of(scheme: str, rungs: int | None = None) -> list[object]:
    if scheme == "classical":
        ladder = ",".join(str(1 / i) for i in range(1, (rungs or 32) + 1))
        return ["--tempered", "density", "--swaps", "random-pair", "--ladder", ladder]
    chosen = ["--simulated-tempering"] if scheme == "simulated" else ["--swaps", scheme]
    return ["--tempering", rungs or "auto", *chosen]


def measure(target: Target, scheme: str, rungs: int | None, ladders: int, draws: int, seeds: int) -> Row:
    """The error is a root mean square over the seeds, and the rest are means."""
    sizes = ("--chains", ladders, "--draws", draws)
    results = [
        manychain("run", *target.files, *options_of(scheme, rungs), *sizes, "--seed", seed, with_draws=True)
        for seed in range(1, seeds + 1)
    ]
    runs = [result.run for result in results]
    sampling = sum(run["seconds"]["sampling"] for run in runs)
    # A chain of simulated tempering visits every rung once, on average, for each draw.
    moves = sum(
        ladders * draws * len(run["tempering"]["ladder"]) * run["tempering"]["moves_per_swap"] for run in runs
    )
    return {
        "target": target.name,
        "scheme": scheme,
        "device": runs[0]["device"],
        "rungs": len(runs[0]["tempering"]["ladder"]),
        "ladders": ladders,
        "draws": draws,
        "seconds": sum(result.run_seconds() for result in results) / seeds,
        "error": math.hypot(*map(target.error, results)) / math.sqrt(seeds),
        "converged": sum(run["converged"] for run in runs) / seeds,
        "round_trips_a_second": sum(run["tempering"]["round_trips"] for run in runs) / sampling,
        "replica_moves_a_second": moves / sampling,
    }


def count_instructions(target: Target, scheme: str) -> Row:
    """Of a short run on the PTX interpreter, warm-up included. They are counts, and say nothing of time."""
    # Simulated tempering takes no shorter warm-up, and the schemes must get the same.
    sizes = ("--chains", 128, "--draws", 8, "--warmup", 50, "--seed", 1)
    result, counters = interpreted("run", *target.files, *options_of(scheme, 4), *sizes)
    kernels = counters.kernels
    counts = [int(kernel["warp_instructions"]) for kernel in kernels]
    changes = sum(count for count, kernel in zip(counts, kernels, strict=True) if "Plan" in kernel["kernel"])
    evaluations = result.run["evaluations"]["warmup"] + result.run["evaluations"]["sampling"]
    return {
        "target": target.name,
        "scheme": scheme,
        "warp_instructions_an_evaluation": 32 * sum(counts) / evaluations,
        "share_in_changes_of_rung": changes / sum(counts),
        "active_lanes": sum(
            count * float(kernel["active_lanes"]) for count, kernel in zip(counts, kernels, strict=True)
        )
        / sum(counts),
    }


def write_table(folder: Path, name: str, rows: list[Row]) -> None:
    with open(folder / f"{name}.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    columns = [column for column in rows[0] if column != "device"]
    lines = [columns] + [
        [f"{row[c]:.3g}" if isinstance(row[c], float) else str(row[c]) for c in columns] for row in rows
    ]
    widths = [max(map(len, cells)) for cells in zip(*lines, strict=True)]
    print(f"\n{name}", *("  ".join(map(str.ljust, line, widths)) for line in lines), sep="\n", flush=True)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/tempering", description=__doc__.split(". ")[0])
    parser.add_argument("--model", nargs="+", type=Path, metavar="FILE", help="add your model, and its data")
    parser.add_argument(
        "--exact", action="append", default=[], metavar="NAME=MEAN", help="an exact mean of your model"
    )
    parser.add_argument(
        "--only",
        nargs="*",
        choices=[target.name for target in TARGETS],
        help="leave the other built-in targets out",
    )
    parser.add_argument(
        "--draws", nargs="+", type=int, default=[30, 100, 300], help="the lengths for error against time"
    )
    parser.add_argument("--rungs", nargs="+", type=int, default=[4, 8, 16])
    parser.add_argument(
        "--ladders", nargs="+", type=int, default=[32, 256], help="error against time uses the last"
    )
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--no-counts", action="store_true", help="leave the interpreter's counts out")
    parser.add_argument("--output", type=Path, default=BUILD / "tempering", metavar="DIR")
    return parser.parse_args()


def main() -> None:
    asked = parse_arguments()
    targets = [target for target in TARGETS if asked.only is None or target.name in asked.only]
    if asked.model:
        exact = {name: float(mean) for name, _, mean in (text.rpartition("=") for text in asked.exact)}
        label = "error of means, in sds" if exact else "standard error of means, in sds"
        targets.append(Target(f"own: {asked.model[0].stem}", asked.model, label, mean_error(exact)))
    if not targets:
        raise SystemExit("there is no target: give --model, or name one after --only")
    asked.output.mkdir(parents=True, exist_ok=True)
    cases = [(target, scheme) for target in targets for scheme in SCHEMES]

    accuracy = [
        measure(*case, None, asked.ladders[-1], draws, asked.seeds) for case in cases for draws in asked.draws
    ]
    write_table(asked.output, "accuracy", accuracy)
    speed = [
        measure(*case, rungs, ladders, 100, 1)
        for case in cases
        for ladders in asked.ladders
        for rungs in asked.rungs
    ]
    write_table(asked.output, "speed", speed)
    plot(asked.output, targets, accuracy, speed)
    if has_interpreter() and not asked.no_counts:
        write_table(asked.output, "interpreter", [count_instructions(*case) for case in cases])
    print(f"\nTimes are of {accuracy[0]['device']}. The tables and plots are in {asked.output}.")


if __name__ == "__main__":
    main()
