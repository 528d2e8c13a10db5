"""The posteriors with published answers, from the folder that MANYCHAIN_REFERENCE_DATA names."""

import json
import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from peers.problem import Problem


def folder() -> Path:
    return Path(os.environ["MANYCHAIN_REFERENCE_DATA"])


def reference_in(file: Path) -> np.ndarray:
    return pd.read_csv(file)[["mean", "sd", "mcse_mean"]].to_numpy()


def posterior(name: str) -> tuple[dict[str, Any], np.ndarray]:
    place = folder() / "posteriors" / name
    data = json.loads((place / "data.json").read_text())
    arrays = {key: np.array(value) if isinstance(value, list) else value for key, value in data.items()}
    return arrays, reference_in(place / "reference.csv")


def german_credit() -> Problem:
    table = pd.read_csv(folder() / "german_credit/data.csv").to_numpy()
    y, raw = table[:, 0], table[:, 1:]
    design = np.c_[(raw - raw.mean(0)) / raw.std(0), np.ones(len(y))]
    data = {"N": len(y), "K": design.shape[1], "X": design, "y": y.astype(int)}
    reference = reference_in(folder() / "german_credit/reference_logistic.csv")
    return Problem("german_credit", "logistic", data, ["w"], reference, 100_000, 2500)


def eight_schools() -> Problem:
    data, reference = posterior("eight_schools")
    return Problem("eight_schools", "eight_schools", data, ["theta", "mu", "tau"], reference, 100_000, 10_000)


def garch11() -> Problem:
    data, reference = posterior("garch11")
    return Problem("garch11", "garch", data, ["mu", "alpha0", "alpha1", "beta1"], reference, 100_000, 5000)


def hmm_example() -> Problem:
    data, reference = posterior("hmm_example")
    return Problem("hmm_example", "hmm", data, ["theta1", "theta2", "mu"], reference, 100_000, 4000)


def diamonds() -> Problem:
    raw, reference = posterior("diamonds")
    design = raw["X"][:, 1:] - raw["X"][:, 1:].mean(0)
    data = {"N": raw["N"], "K": design.shape[1], "X": design, "y": raw["Y"]}
    return Problem(
        "diamonds", "linear", data, ["b", "Intercept", "sigma"], reference, 100_000, 150, warmup=150
    )
