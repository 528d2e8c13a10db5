"""Runs the command, and notes which options, files, columns and fields the promises have touched."""

import csv
import json
import os
import subprocess
import tempfile
import unittest
from collections.abc import Iterator
from pathlib import Path
from typing import Any

MODELS = Path(__file__).resolve().parent.parent / "models"
COMMAND = os.environ["MANYCHAIN_COMMAND"]
ALLOWED_ERRORS = 5  # a right answer is this far off about once in 500,000 comparisons
ENDED = (0, 3)  # with either verdict

touched: set[str] = set()
written: set[str] = set()


class Record:
    """A JSON object or a CSV row, which notes each field that is read."""

    def __init__(self, place: str, fields: dict[str, Any]) -> None:
        self.place, self.fields = place, fields

    def __getitem__(self, name: str) -> Any:
        place = f"{self.place} {name}"
        touched.add(place)
        value = self.fields[name]
        if place == "run.json priors":  # its keys are the user's names
            return value
        if isinstance(value, list):
            return [Record(place, item) if isinstance(item, dict) else item for item in value]
        return Record(place, value) if isinstance(value, dict) else value


def fields_in(place: str, value: Any) -> Iterator[str]:
    if isinstance(value, list):
        for item in value:
            yield from fields_in(place, item)
    elif isinstance(value, dict) and place != "run.json priors":
        for name, item in value.items():
            yield f"{place} {name}"
            yield from fields_in(f"{place} {name}", item)


def cell(text: str) -> Any:
    try:
        return float(text)
    except ValueError:
        return text


class Outcome:
    """What a command printed, and the folder that it wrote."""

    def __init__(self, done: subprocess.CompletedProcess[str], folder: Path) -> None:
        self.status, self.out, self.err, self.folder = done.returncode, done.stdout, done.stderr, folder
        for file in folder.glob("[!.]*"):
            written.add(file.name)
            if file.name == "run.json":
                written.update(fields_in(file.name, json.loads(file.read_text())))
            elif file.suffix == ".csv" and file.name not in ("draws.csv", "autocorrelations.csv"):
                written.update(f"{file.name} {column}" for column in self.header(file.name))

    def header(self, name: str) -> list[str]:
        with (self.folder / name).open() as file:
            return next(csv.reader(file))

    def file(self, name: str) -> Path:
        touched.add(name)
        return self.folder / name

    def rows(self, name: str) -> list[Record]:
        with self.file(name).open() as file:
            return [
                Record(name, {key: cell(text) for key, text in row.items()}) for row in csv.DictReader(file)
            ]

    def row(self, variable: str, name: str = "summary.csv") -> Record:
        return next(row for row in self.rows(name) if row["variable"] == variable)

    @property
    def run(self) -> Record:
        return Record("run.json", json.loads(self.file("run.json").read_text()))


class Promise(unittest.TestCase):
    """Each test works in a folder of its own."""

    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="manychain-promise-")
        self.addCleanup(scratch.cleanup)
        self.here = Path(scratch.name)
        self.outputs = 0

    def write(self, name: str, text: str, encoding: str = "utf-8") -> str:
        (self.here / name).write_text(text, encoding)
        return name

    def call(self, *words: object, status: int | tuple[int, ...] | None = None, stdin: str = "") -> Outcome:
        texts = [str(word) for word in words]
        done = subprocess.run([COMMAND, *texts], cwd=self.here, input=stdin, text=True, capture_output=True)
        if status is None:  # the verdict on a run of a fixed length depends on tuning, and on chance
            status = ENDED if "--draws" in texts and texts[0] != "anneal" else 0
        allowed = status if isinstance(status, tuple) else (status,)
        self.assertIn(done.returncode, allowed, f"{texts}\n{done.stdout}{done.stderr}")
        if done.returncode != 2:  # a refusal shows nothing about an option
            command = "" if texts[0].startswith("-") else f" {texts[0]}"
            touched.add(f"manychain{command}")
            touched.update(f"manychain{command} {text}" for text in texts if text.startswith("-"))
        folder = texts[texts.index("--output") + 1] if "--output" in texts else "none"
        return Outcome(done, self.here / (texts[1] if texts[:1] in (["resume"], ["report"]) else folder))

    def output(self, *words: object, **keywords: Any) -> Outcome:
        """The same, into a new folder."""
        self.outputs += 1
        return self.call(*words, "--output", f"out{self.outputs}", **keywords)

    def near(self, found: float, exact: float, error: float) -> None:
        self.assertGreater(error, 0)
        self.assertAlmostEqual(found, exact, delta=ALLOWED_ERRORS * error)

    def measures(self, measurement: Record, exact: float, largest_error: float) -> None:
        self.assertLess(measurement["se"], largest_error)
        self.near(measurement["estimate"], exact, measurement["se"])

    def agrees(self, outcome: Outcome, moments: dict[str, tuple[float, float]]) -> None:
        """With each variable's exact mean and sd."""
        for variable, (mean, sd) in moments.items():
            row = outcome.row(variable)
            self.assertLess(row["mcse_mean"], sd / 10)
            self.near(row["mean"], mean, row["mcse_mean"])
            self.near(row["sd"], sd, row["mcse_sd"])
