"""What the package's tests share: a conjugate normal model with its exact answers, and the command."""

import os
import subprocess
from pathlib import Path

import numpy as np

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"

# Each of two parameters has the prior normal(0, 3), and one observation whose sd is 1.
OBSERVED = np.array([1.0, -2.0])
MEANS, SD = 0.9 * OBSERVED, np.sqrt(0.9)
LOG_EVIDENCE = -np.log(20 * np.pi) - OBSERVED @ OBSERVED / 20


def log_prior(x):
    return -np.sum(x**2, axis=-1) / 18 - np.log(18 * np.pi)


def log_likelihood(x):
    return -np.sum((x - OBSERVED) ** 2, axis=-1) / 2 - np.log(2 * np.pi)


def log_density(x):
    return log_prior(x) + log_likelihood(x)


def with_gradient(x):
    return log_density(x), OBSERVED - x - x / 9


def is_near(row, mean, sd):
    return abs(row.mean - mean) < 5 * row.mcse_mean and abs(row.sd - sd) < 5 * row.mcse_sd


def is_exact(fit):
    return fit.converged and all(is_near(fit.summary[f"x[{k + 1}]"], MEANS[k], SD) for k in range(2))


def command(*words):
    return subprocess.run([os.environ["MANYCHAIN_COMMAND"], *map(str, words)], capture_output=True, text=True)


def results_in(folder):
    return [(folder / name).read_bytes() for name in ("summary.csv", "draws.csv")]
