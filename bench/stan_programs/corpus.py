"""Finds programs with their data: NAME.stan beside NAME.json, or a copy of posteriordb's repository."""

import json
import math
import statistics
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass
class Moments:
    mean: float
    sd: float
    error: float  # of the mean
    error_of_sd: float = 0  # 0 where it is not known


def errors_apart(own: Moments, other: Moments) -> float:
    """The gap between the means, in its standard errors."""
    return abs(own.mean - other.mean) / math.hypot(own.error, other.error)


def differing(own: dict[str, Moments], reference: dict[str, Moments]) -> list[str]:
    """A mean may be 4.5 errors off. An sd may be as many, or 10%: heavy tails make the reference's noisy."""
    bound = 4.5
    return [
        name
        for name, exact in reference.items()
        if exact.sd > 1e-6 * abs(exact.mean)
        and exact.error > 0
        and not (
            name in own
            and errors_apart(own[name], exact) < bound
            and abs(own[name].sd - exact.sd)
            < max(0.1 * exact.sd, bound * math.hypot(exact.error_of_sd, own[name].error_of_sd))
        )
    ]


@dataclass
class Case:
    name: str
    program: Path
    data: Path
    reference_draws: Path | None = None

    def reference(self) -> dict[str, Moments]:
        """posteriordb's draws are thinned until they are about independent."""
        if self.reference_draws is None:
            return {}
        chains = unzipped(self.reference_draws)
        pooled = {name: [value for chain in chains for value in chain[name]] for name in chains[0]}
        return {
            name: Moments(statistics.fmean(values), sd := statistics.stdev(values), sd / len(values) ** 0.5)
            for name, values in pooled.items()
        }


def unzipped(file: Path) -> Any:
    with zipfile.ZipFile(file) as archive:
        return json.loads(
            archive.read(next(name for name in archive.namelist() if not name.startswith("__")))
        )


def of_posteriordb(root: Path, work: Path) -> list[Case]:
    cases = []
    for entry in sorted(root.glob("posteriors/*.json")):
        posterior = json.loads(entry.read_text())
        packed = root / f"data/data/{posterior['data_name']}.json.zip"
        data = work / packed.stem
        if not packed.exists():
            continue
        if not data.exists():
            data.write_text(json.dumps(unzipped(packed)))
        draws = root / f"reference_posteriors/draws/draws/{entry.stem}.json.zip"
        program = root / f"models/stan/{posterior['model_name']}.stan"
        cases.append(Case(entry.stem, program, data, draws if draws.exists() else None))
    return cases


def cases_in(folder: Path, work: Path) -> list[Case]:
    if (folder / "posterior_database").is_dir():
        return of_posteriordb(folder / "posterior_database", work)
    programs = sorted(folder.glob("*.stan"))
    return [
        Case(each.stem, each, each.with_suffix(".json"))
        for each in programs
        if each.with_suffix(".json").exists()
    ]
