"""Runs our methods beside the peers, on targets with exact answers, and writes tables and a page."""

import argparse
import csv
import math
import signal
import statistics
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

from command import BUILD, RunFailed, has_interpreter

from tempered.ours import (
    FOR_CONTINUOUS,
    METHODS,
    SCHEMES,
    Row,
    Trial,
    count_instructions,
    measure_speed,
    try_ours,
)
from tempered.page import cell, page
from tempered.targets import TARGETS, Target

PEERS = ["dynesty", "nautilus", "ptemcee", "blackjax-smc"]
GOAL = 0.05
T = TypeVar("T")


def errors(name: str, values: Sequence[float]) -> Row:
    sizes = [abs(value) for value in values]
    return {
        name: math.hypot(*sizes) / math.sqrt(len(sizes)),
        f"{name}_least": min(sizes),
        f"{name}_most": max(sizes),
    }


def within(limit: int, run: Callable[..., T], *arguments: object) -> T | None:
    """A method can take hours on a target that does not suit it, or give up. The others are still run."""

    def stop(*_: object) -> None:
        raise TimeoutError(f"stopped after {limit} s")

    signal.signal(signal.SIGALRM, stop)
    signal.alarm(limit)
    try:
        return run(*arguments)
    except (TimeoutError, RunFailed) as cause:
        print(cause, file=sys.stderr)
        return None
    finally:
        signal.alarm(0)


def measure(target: Target, method: str, asked: argparse.Namespace) -> list[Row]:
    run: Callable[[int, int], Trial] = partial(try_ours, method, target, asked.ladders[-1])
    if method in PEERS:
        from tempered import others

        run = partial(others.PEERS[method], target)
    rows: list[Row] = []
    exact = math.nan if target.log_evidence is None else target.log_evidence
    stopped = Trial(asked.limit, math.nan, math.nan, math.nan, is_flagged=True)
    for draws in asked.draws:
        trials = [within(asked.limit, run, draws, seed) or stopped for seed in range(1, asked.seeds + 1)]
        rows.append(
            {
                "target": target.name,
                "method": method,
                "size": draws,
                "seconds": statistics.fmean(trial.seconds for trial in trials),
                "evaluations": statistics.fmean(trial.evaluations for trial in trials),
                "flagged": sum(trial.is_flagged for trial in trials),
            }
            | errors("evidence_error", [trial.log_evidence - exact for trial in trials])
            | errors("weight_error", [trial.weight_error for trial in trials])
        )
        print(*map(cell, rows[-1].values()), flush=True)
        if rows[-1]["seconds"] > asked.patience:
            break
    return rows


def seconds_to_goal(rows: Sequence[Row]) -> float:
    """A run that misses the goal is taken to reach it at the usual rate, which flatters a biased one.
    A peer that was stopped is taken to have reached it just then."""
    times = [
        row["seconds"]
        if row["method"] in PEERS and math.isnan(row["evaluations"])
        else row["seconds"] * max(row["evidence_error"] / GOAL, 1) ** 2
        for row in rows
    ]
    return min((each for each in times if not math.isnan(each)), default=math.inf)


def race(accuracy: Sequence[Row]) -> list[Row]:
    """Our ladder with a fitted reference, against the fastest peer."""
    rows = []
    for target in dict.fromkeys(row["target"] for row in accuracy):
        times = {
            method: seconds_to_goal(
                [row for row in accuracy if (row["target"], row["method"]) == (target, method)]
            )
            for method in ["fitted", *PEERS]
        }
        fastest = min(PEERS, key=times.__getitem__)
        if math.isfinite(times["fitted"] + times[fastest]):
            rows.append({"target": target} | times | {"speedup": times[fastest] / times["fitted"]})
    return rows


def write_table(folder: Path, name: str, rows: list[Row]) -> None:
    with open(folder / f"{name}.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    lines = [list(rows[0]), *(list(map(cell, row.values())) for row in rows)]
    widths = [max(map(len, cells)) for cells in zip(*lines, strict=True)]
    print(f"\n{name}", *("  ".join(map(str.ljust, line, widths)) for line in lines), sep="\n", flush=True)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/tempering", description=__doc__)
    add = parser.add_argument
    add("--model", nargs="+", type=Path, metavar="FILE", help="add your model, and its data")
    add("--exact", action="append", default=[], metavar="NAME=MEAN", help="an exact mean of your model")
    add("--only", nargs="*", choices=[target.name for target in TARGETS], help="leave the other targets out")
    add("--methods", nargs="+", choices=METHODS + PEERS, default=METHODS + PEERS)
    add("--draws", nargs="+", type=int, default=[30, 100, 300], help="the sizes; particles are in proportion")
    add("--rungs", nargs="*", type=int, default=[4, 8, 16], help="for the table of speeds")
    add("--ladders", nargs="+", type=int, default=[32, 128], help="the errors are of the last")
    add("--seeds", type=int, default=3)
    add(
        "--patience",
        type=float,
        default=20,
        metavar="S",
        help="no larger size follows a run of so many seconds",
    )
    add("--limit", type=int, default=300, metavar="S", help="stop a run after so many seconds")
    add("--no-counts", action="store_true", help="leave the interpreter's counts out")
    add("--quick", action="store_true", help="one small size of our own methods; fail if `fitted` is wrong")
    add("--output", type=Path, default=BUILD / "tempering", metavar="DIR")
    asked = parser.parse_args()
    if asked.quick:
        vars(asked).update(methods=["fitted", "nested", "smc"], draws=[40], seeds=1, rungs=[], no_counts=True)
    return asked


def chosen_targets(asked: argparse.Namespace) -> list[Target]:
    targets = [target for target in TARGETS if asked.only is None or target.name in asked.only]
    if asked.model:
        means = {name: float(mean) for name, _, mean in (text.rpartition("=") for text in asked.exact)}
        data = asked.model[1] if len(asked.model) > 1 else None
        # It may be discrete, and the peers do not have it.
        targets.append(
            Target(
                f"own: {asked.model[0].stem}", asked.model[0], data, None, is_continuous=False, means=means
            )
        )
    if not targets:
        raise SystemExit("there is no target: give --model, or name one after --only")
    return targets


def main() -> None:
    asked = parse_arguments()
    targets = chosen_targets(asked)
    asked.output.mkdir(parents=True, exist_ok=True)
    accuracy = [
        row
        for target in targets
        for method in asked.methods
        if (target.is_continuous or method not in FOR_CONTINUOUS | set(PEERS))
        and (target.log_evidence is not None or method in SCHEMES)
        for row in measure(target, method, asked)
    ]
    cases = [(target, scheme) for target in targets for scheme in SCHEMES if scheme in asked.methods]
    has_counts = has_interpreter() and not asked.no_counts
    tables = {
        "seconds_to_goal": race(accuracy),
        "speed": [
            row
            for case in cases
            for ladders in asked.ladders
            for rungs in asked.rungs
            if (row := within(asked.limit, measure_speed, *case, rungs, ladders))
        ],
        "interpreter": [
            row for case in cases if has_counts and (row := within(asked.limit, count_instructions, *case))
        ],
    }
    for name, rows in {"accuracy": accuracy, **tables}.items():
        if rows:
            write_table(asked.output, name, rows)
    (asked.output / "index.html").write_text(page(accuracy, METHODS + PEERS, tables))
    if speedups := [row["speedup"] for row in tables["seconds_to_goal"]]:
        print(f"\nLog Z to {GOAL}: {statistics.geometric_mean(speedups):.3g} times the fastest peer.")
    print(f"\nThe tables and index.html are in {asked.output}.")
    wrong = [
        row["target"] for row in accuracy if row["method"] == "fitted" and not row["evidence_error"] < GOAL
    ]
    if asked.quick and wrong:
        raise SystemExit(f"log Z is off by over {GOAL} for: {', '.join(wrong)}")


if __name__ == "__main__":
    main()
