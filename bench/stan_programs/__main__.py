"""Measures a folder of Stan programs with their data. It downloads none."""

import argparse
import os
import statistics
from pathlib import Path

from command import BUILD

from stan_programs import measures
from stan_programs.corpus import Case, cases_in
from stan_programs.race import race
from stan_programs.runs import OURS, PEERS
from stan_programs.standings import report

MEASURES = {each.__name__: each for each in (measures.gradients, measures.start, measures.speed)}


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/stan", description=__doc__)
    parser.add_argument("measure", choices=["race", *MEASURES])
    parser.add_argument("folder", type=Path, help="NAME.stan beside NAME.json, or a copy of posteriordb")
    parser.add_argument(
        "--only", nargs="+", default=[""], metavar="TEXT", help="those with one of these in their names"
    )
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth")
    parser.add_argument(
        "--with-reference", choices=["yes", "no"], help="those that have reference draws, or the rest"
    )
    parser.add_argument("--way", choices=measures.WAYS, default="jit", help="not for `race`")
    racing = parser.add_argument_group("race")
    usual = [name for name in [*OURS, *PEERS] if name != "cmdstan" or "CMDSTAN" in os.environ]
    racing.add_argument("--samplers", nargs="+", choices=[*OURS, *PEERS], default=usual)
    racing.add_argument("--limit", type=float, default=300, metavar="S", help="stop a run after S seconds")
    racing.add_argument(
        "--budget", type=float, default=60, metavar="M", help="start no run after M minutes; 0 only reports"
    )
    racing.add_argument("--again", action="store_true", help="replace the runs that are kept")
    return parser.parse_args()


def measure(name: str, cases: list[Case], way: str) -> int:
    rows = []
    for case in cases:
        try:
            rows.append(MEASURES[name](case, way))
        except SystemExit as failure:
            rows.append({"fault": " ".join(str(failure).split())[-200:]})
        cells = (
            f"{key} {value:.3g}" if isinstance(value, float) else f"{key} {value}"
            for key, value in rows[-1].items()
            if value != ""
        )
        print(case.name, *cells, sep="  ", flush=True)
    faults = sum(bool(row["fault"]) for row in rows)
    print(f"\n{len(rows) - faults} of {len(rows)} without a fault.")
    for key in sorted({key for row in rows for key, value in row.items() if isinstance(value, float)}):
        values = [row[key] for row in rows if key in row]
        print(
            f"{key}: least {min(values):.3g}, median {statistics.median(values):.3g}, most {max(values):.3g}"
        )
    return 1 if faults or not rows else 0


def main() -> int:
    asked = arguments()
    work = BUILD / "stan/data"
    work.mkdir(parents=True, exist_ok=True)
    cases = [
        case
        for case in cases_in(asked.folder, work)
        if any(text in case.name for text in asked.only)
        and asked.with_reference != ("yes" if case.reference_draws is None else "no")
    ][:: asked.every]
    if asked.measure != "race":
        return measure(asked.measure, cases, asked.way)
    race(cases, asked.samplers, asked.limit, asked.budget, asked.again)
    return report(cases)


raise SystemExit(main())
