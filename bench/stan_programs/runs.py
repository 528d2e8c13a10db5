"""Runs one sampler on one posterior as a user would, from the source to the results, with an empty cache."""

import json
import os
import select
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from command import BUILD, ENDED, Result

from stan_programs.corpus import Case, Moments

OURS = {"manychain": [], "manychain-1000": ["--until-ess", "1000"]}
PEERS = ["stanli", "cmdstan", "nutpie"]


@dataclass
class Run:
    seconds: float
    ending: str  # "finished", "over the limit", or what went wrong
    megabytes: float = 0  # the peak, of the sampler or of its compiler
    divergences: int = 0
    sampling_seconds: float = 0
    variables: dict[str, list[float]] = field(default_factory=dict)  # mean, sd, their errors, ESS and R-hat
    folder_megabytes: float = 0
    record: dict[str, Any] = field(default_factory=dict)  # our run.json

    def moments(self) -> dict[str, Moments]:
        return {name: Moments(*row[:4]) for name, row in self.variables.items()}

    def is_sound(self) -> bool:
        """By the sampler's own diagnostics."""
        if self.record or self.ending != "finished":
            return bool(self.record.get("converged"))
        return self.divergences == 0 and all(
            row[4] > 400 and row[5] < 1.01 for row in self.variables.values()
        )


@contextmanager
def started(words: list[object], **settings: Any) -> Iterator["subprocess.Popen[str]"]:
    """It ends with the block, and so does all that it started."""
    with subprocess.Popen(list(map(str, words)), text=True, start_new_session=True, **settings) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def run_peer(peer: str, case: Case, limit: float) -> Run:
    words = [sys.executable, Path(__file__).with_name("peer_run.py"), peer, case.program, case.data]
    start = time.perf_counter()
    with started(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout is not None
        if not select.select([process.stdout], [], [], limit)[0]:
            return Run(limit, "over the limit")
        seconds = time.perf_counter() - start
        lines = process.stdout.read().splitlines()
    if len(lines) != 2:
        return Run(seconds, "failed")
    return Run(seconds, "finished", float(lines[0]), **json.loads(lines[1]))


def run_ours(options: list[str], case: Case, limit: float) -> Run:
    with tempfile.TemporaryDirectory() as work:
        folder, peak = Path(work, "run"), Path(work, "peak")
        # A child of this process would be charged with its memory too.
        words = ["time", "--quiet", "--format=%M", f"--output={peak}", BUILD / "manychain", "run"]
        words += [case.program, case.data, "--seed", 1, "--output", folder, *options]
        environment = os.environ | {"XDG_CACHE_HOME": work}
        start = time.perf_counter()
        with started(words, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
            try:
                said = process.communicate(timeout=limit)[1]
            except subprocess.TimeoutExpired:
                return Run(limit, "over the limit")
            seconds = time.perf_counter() - start
        if process.returncode not in ENDED:
            return Run(seconds, " ".join(said.split())[-200:])
        result = Result.read(folder, seconds)
        columns = "mean", "sd", "mcse_mean", "mcse_sd", "ess_mean", "rhat_nested"
        variables = {
            row["variable"]: [float(row[key].replace("NA", "nan")) for key in columns]
            for row in result.summary
        }
        return Run(
            seconds,
            "finished",
            megabytes=float(peak.read_text()) / 1024,
            divergences=result.run["divergences"],
            sampling_seconds=result.run["seconds"]["sampling"],
            variables=variables,
            folder_megabytes=sum(file.stat().st_size for file in folder.iterdir()) / 1e6,
            record=result.run,
        )


def run(sampler: str, case: Case, limit: float) -> Run:
    return run_ours(OURS[sampler], case, limit) if sampler in OURS else run_peer(sampler, case, limit)
