"""Runs the built command for the benchmarks, and reads what it writes."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("MANYCHAIN_BUILD", ROOT / "build"))
EXAMPLES = ROOT / "examples"
# The exit statuses of a run that has ended: it passed its verdict, or failed it.
ENDED = (0, 3)


@dataclass
class Result:
    seconds: float
    run: dict[str, Any]
    summary: list[dict[str, str]]
    draws: list[dict[str, str]]

    @classmethod
    def read(cls, folder: Path, seconds: float, with_draws: bool = False) -> "Result":
        draws = rows_of(folder / "draws.csv") if with_draws else []
        return cls(seconds, record_in(folder), rows_of(folder / "summary.csv"), draws)

    def smallest(self, column: str) -> float:
        return min(float(row[column]) for row in self.summary)

    def run_seconds(self) -> float:
        """Warm-up and sampling, without compiling or the files."""
        return float(self.run["seconds"]["warmup"] + self.run["seconds"]["sampling"])

    def sampling_rate(self) -> float:
        """Evaluations a second."""
        return float(self.run["evaluations"]["sampling"] / self.run["seconds"]["sampling"])


class RunFailed(SystemExit):
    """The command took its input, and then gave up."""


def rows_of(file: Path) -> list[dict[str, str]]:
    with open(file, newline="") as lines:
        return list(csv.DictReader(lines))


def record_in(folder: Path | str) -> dict[str, Any]:
    return dict(json.loads(Path(folder, "run.json").read_text()))


def manychain(
    *arguments: object, environment: dict[str, str] | None = None, with_draws: bool = False
) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        words = [str(word) for word in (BUILD / "manychain", *arguments, "--output", folder)]
        start = time.perf_counter()
        done = subprocess.run(
            words, env=os.environ | (environment or {}), capture_output=True, text=True, check=False
        )
        seconds = time.perf_counter() - start
        if done.returncode not in ENDED:
            raise (RunFailed if done.returncode == 1 else SystemExit)(f"{' '.join(words)}\n{done.stderr}")
        return Result.read(Path(folder), seconds, with_draws)


def has_interpreter() -> bool:
    return (BUILD / "gpuemu").is_dir()


def interpreter() -> dict[str, str]:
    return {"GPUEMU": "1", "LD_LIBRARY_PATH": str(BUILD / "gpuemu")}


@dataclass
class Counters:
    """The interpreter's, as tests/gpuemu/README.md names them."""

    process: dict[str, int]
    kernels: list[dict[str, str]]


def read_counters(report: str) -> Counters:
    first, *lines = report.splitlines()
    process = {name: int(value) for name, value in (pair.split("=") for pair in first.split()[1:])}
    return Counters(process, list(csv.DictReader(lines, delimiter="\t")))


def interpreted(*arguments: object, environment: dict[str, str] | None = None) -> tuple[Result, Counters]:
    with tempfile.NamedTemporaryFile("r") as report:
        settings = interpreter() | {"GPUEMU_REPORT": report.name} | (environment or {})
        result = manychain(*arguments, "--backend", "cuda", environment=settings)
        return result, read_counters(report.read())


def counters_alone(*arguments: object, environment: dict[str, str]) -> Counters:
    """With no folder, and so without the launches that draw from the prior for the report."""
    with tempfile.NamedTemporaryFile("r") as report:
        words = [str(word) for word in (BUILD / "manychain", *arguments, "--backend", "cuda")]
        settings = os.environ | interpreter() | {"GPUEMU_REPORT": report.name} | environment
        subprocess.run(words, env=settings, capture_output=True, check=False)
        return read_counters(report.read())


def run_chosen(*parts: Callable[[], None]) -> None:
    """Those that the command line names, or else all."""
    named = {part.__name__: part for part in parts}
    if not set(sys.argv[1:]) <= set(named):
        raise SystemExit(f"usage: {sys.argv[0]} [{' | '.join(named)}]...")
    for name in sys.argv[1:] or named:
        named[name]()
