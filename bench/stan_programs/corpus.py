"""Finds programs with their data: NAME.stan beside NAME.json, or a copy of posteriordb's repository."""

import json
import statistics
import subprocess
import sys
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


@dataclass
class Case:
    name: str
    program: Path
    data: Path
    reference_draws: Path | None = None

    def by_stan(self, seconds: float) -> dict[str, Moments]:
        """Empty if Stan's sampler fails its own diagnostics, or takes longer."""
        words = [sys.executable, Path(__file__).with_name("with_stanli.py"), self.program, self.data]
        try:
            done = subprocess.run(list(map(str, words)), capture_output=True, timeout=seconds, check=True)
        except (subprocess.TimeoutExpired, subprocess.CalledProcessError):
            return {}
        return {name: Moments(*row) for name, row in json.loads(done.stdout.splitlines()[-1]).items()}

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
