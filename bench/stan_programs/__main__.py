"""Measures a folder of Stan programs with their data. It downloads none."""

import argparse
import statistics
from pathlib import Path

from command import BUILD

from stan_programs import measures
from stan_programs.corpus import cases_in

MEASURES = {
    each.__name__: each for each in (measures.gradients, measures.start, measures.posterior, measures.speed)
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="bench/stan", description=__doc__)
    parser.add_argument("measure", choices=MEASURES)
    parser.add_argument("folder", type=Path, help="NAME.stan beside NAME.json, or a copy of posteriordb")
    parser.add_argument(
        "--way", choices=measures.WAYS, default="evaluator", help="`posterior` leaves it to the defaults"
    )
    parser.add_argument(
        "--only", nargs="+", default=[""], metavar="TEXT", help="those with one of these in their names"
    )
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth")
    parser.add_argument(
        "--with-reference", choices=["yes", "no"], help="those that have reference draws, or the rest"
    )
    parser.add_argument(
        "--limit", type=int, default=300, metavar="S", help="the --max-seconds of a posterior"
    )
    asked = parser.parse_args()
    work = BUILD / "stan/data"
    work.mkdir(parents=True, exist_ok=True)
    cases = [
        case
        for case in cases_in(asked.folder, work)
        if any(text in case.name for text in asked.only)
        and asked.with_reference != ("yes" if case.reference_draws is None else "no")
    ][:: asked.every]
    rows = []
    for case in cases:
        try:
            rows.append(MEASURES[asked.measure](case, asked.way, asked.limit))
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


raise SystemExit(main())
