"""Runs each sampler on each posterior, within a budget. Runs are kept, so a later call goes on."""

import json
import time
from dataclasses import asdict
from pathlib import Path

from command import BUILD

from stan_programs.corpus import Case
from stan_programs.runs import Run, run

RESULTS = BUILD / "stan/race"


def file_of(sampler: str, case: Case) -> Path:
    return RESULTS / sampler / f"{case.name}.json"


def kept(sampler: str, case: Case) -> Run | None:
    file = file_of(sampler, case)
    return Run(**json.loads(file.read_text())) if file.exists() else None


def race(cases: list[Case], samplers: list[str], limit: float, minutes: float, is_again: bool) -> None:
    """A run that was stopped at a lower limit is made again."""
    end = time.monotonic() + 60 * minutes
    for case in cases:
        for sampler in samplers:
            before = None if is_again else kept(sampler, case)
            if before and (before.ending != "over the limit" or before.seconds >= limit):
                continue
            if time.monotonic() >= end:
                print("The budget is spent. The same command goes on from here.")
                return
            result = run(sampler, case, limit)
            file = file_of(sampler, case)
            file.parent.mkdir(parents=True, exist_ok=True)
            file.with_suffix(".part").write_text(json.dumps(asdict(result)))
            file.with_suffix(".part").replace(file)
            print(case.name, sampler, f"{result.seconds:.3g} s", result.ending, sep="  ", flush=True)
