"""The built command, on its defaults but for the length of the run."""

import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from command import BUILD, ENDED, EXAMPLES, record_in

from peers.problem import WORK, Problem, Run, Setting

FIT = {
    "logistic": ["y ~ .", "--family", "logistic", "--prior", "normal(0, 1)"],
    "linear": ["y ~ .", "--prior", "normal(0, 1)"]
    + ["--prior", "Intercept=student(3, 8, 10)", "--prior", "sigma=student(3, 0, 10)"],
    "groups": ["y ~ x1 + x2 + x3 + x4 + (1 | g)", "--prior", "normal(0, 5)"]
    + ["--prior", "sigma=normal(0, 2)", "--prior", "sd_g=normal(0, 2)"],
}


def as_regression(problem: Problem) -> list[Any]:
    file = WORK / f"{problem.name}.csv"
    if not file.exists():
        predictors = problem.data["X"] if problem.model == "linear" else problem.data["X"][:, :-1]
        table = pd.DataFrame(predictors).rename(columns=lambda column: f"x{column + 1}")
        table.assign(**{name: problem.data[name] for name in "yg" if name in problem.data}).to_csv(
            file, index=False
        )
    return ["fit", file, *FIT[problem.model]]


def as_model(problem: Problem) -> list[Any]:
    file = WORK / f"{problem.name}.json"
    file.write_text(json.dumps({name: np.asarray(value).tolist() for name, value in problem.data.items()}))
    folder = Path(__file__).parent if problem.model == "logistic" else EXAMPLES
    return ["run", folder / f"{problem.model}.hpp", file]


def memory_folder() -> str | None:
    """The peers write no checkpoint. Flushing ours to a disk takes as long as a small model's warm-up."""
    return "/dev/shm" if os.path.isdir("/dev/shm") and shutil.disk_usage("/dev/shm").free > 2e9 else None


def run_command(words: list[Any], on_gpu: bool, cache: str) -> tuple[dict[str, Any], pd.DataFrame]:
    """Returns the run's record and its draws."""
    with tempfile.TemporaryDirectory(dir=memory_folder()) as folder:
        words = [BUILD / "manychain", *words, "--backend", "cuda" if on_gpu else "cpu", "--output", folder]
        environment = os.environ | {"XDG_CACHE_HOME": cache}
        done = subprocess.run([str(word) for word in words], env=environment, capture_output=True, text=True)
        if done.returncode not in ENDED:
            raise RuntimeError(done.stderr)
        return record_in(folder), pd.read_csv(Path(folder, "draws.csv"))


def in_reference_order(table: pd.DataFrame, problem: Problem) -> np.ndarray:
    """`fit` puts the intercept first, and the references have it after the predictors."""
    names = list(table.columns[2:])
    if "Intercept" in names:
        names.insert(sum(name.startswith("x") for name in names), names.pop(0))
    return (
        table[names[: len(problem.reference)]]
        .to_numpy()
        .reshape(table["chain"].max(), table["draw"].max(), -1)
    )


def sample_with(words: list[Any], problem: Problem, setting: Setting) -> Iterator[Run]:
    # With the default chains this comes near the goal. Every draw is stored, for the outside estimator.
    length = ["--draws", 30 if problem.goal < 100_000 else 150, "--keep", 10**6]
    with tempfile.TemporaryDirectory() as cache:
        compiling = 0.0
        for seed in setting.seeds:
            record, table = run_command([*words, *length, "--seed", seed], setting.on_gpu, cache)
            seconds = record["seconds"]
            # `fit` compiles nothing: what it does in that time is work on the data, and counts.
            preparing = seconds["compile"] if words[0] == "fit" else 0
            compiling = max(compiling, seconds["compile"] - preparing)
            stored = record["stored_chains"] * record["stored_draws"] / (record["chains"] * record["draws"])
            draws = in_reference_order(table, problem)
            yield Run(draws, compiling, preparing + seconds["warmup"], stored * seconds["sampling"])


def sample(problem: Problem, setting: Setting) -> Iterator[Run]:
    return sample_with((as_regression if problem.model in FIT else as_model)(problem), problem, setting)


def sample_own_model(problem: Problem, setting: Setting) -> Iterator[Run]:
    return sample_with(as_model(problem), problem, setting)
