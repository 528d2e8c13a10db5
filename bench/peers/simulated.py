"""The two large posteriors: seeded data, and answers that come from no Markov chain."""

import numpy as np

from peers.problem import WORK, Problem


def logistic_answer(design: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Importance sampling from the Laplace approximation, which so many rows make nearly exact."""
    mode = np.zeros(design.shape[1])
    for _ in range(8):
        p = 1 / (1 + np.exp(-design @ mode))
        precision = (design.T * (p * (1 - p))) @ design + np.eye(len(mode))
        mode += np.linalg.solve(precision, design.T @ (y - p) - mode)
    normals = np.random.default_rng(2).standard_normal((4000, len(mode)))
    points = mode + normals @ np.linalg.cholesky(np.linalg.inv(precision)).T
    logs = points @ (design.T @ y) + ((normals**2).sum(1) - (points**2).sum(1)) / 2
    for first in range(0, len(y), 500):
        logs -= np.log1p(np.exp(points @ design[first : first + 500].T)).sum(1)
    weights = np.exp(logs - logs.max())
    weights /= weights.sum()
    mean = weights @ points
    return np.c_[mean, np.sqrt(weights @ (points - mean) ** 2), np.sqrt(weights**2 @ (points - mean) ** 2)]


def large_logistic() -> Problem:
    rows, predictors = 100_000, 100
    random = np.random.default_rng(1)
    # Each pair of predictors has a correlation of 0.1.
    shared = random.standard_normal((rows, 1))
    raw = 0.9**0.5 * random.standard_normal((rows, predictors)) + 0.1**0.5 * shared
    design = np.c_[raw.round(3), np.ones(rows)]
    truth = random.standard_normal(predictors + 1) / predictors**0.5
    y = (random.logistic(size=rows) < design @ truth).astype(int)
    kept = WORK / "large_logistic.npy"
    if not kept.exists():
        np.save(kept, logistic_answer(design, y))
    data = {"N": rows, "K": predictors + 1, "X": design, "y": y}
    return Problem("large_logistic", "logistic", data, ["w"], np.load(kept), 10_000, 60, 100, 150)


def groups_answer(design: np.ndarray, y: np.ndarray, count: int) -> np.ndarray:
    """Given sigma and tau all else is normal, so a grid over those two is exact. Groups are of one size."""
    size = len(y) // count
    both = np.c_[design, y]
    means = both.reshape(count, size, -1).mean(1)
    between = size * means.T @ means
    within = both.T @ both - between
    logs, firsts, seconds = [], [], []
    for sigma in np.linspace(0.9, 1.1, 61):
        for tau in np.linspace(0.75, 1.25, 61):
            pooled = sigma**2 + size * tau**2
            products = within / sigma**2 + between / pooled
            covariance = np.linalg.inv(products[:-1, :-1] + np.eye(design.shape[1]) / 25)
            b = covariance @ products[:-1, -1]
            logs.append(
                (np.linalg.slogdet(covariance)[1] - products[-1, -1] + b @ products[:-1, -1]) / 2
                - (len(y) - count) * np.log(sigma)
                - count * np.log(pooled) / 2
                - (sigma**2 + tau**2) / 8
            )
            weight = size * tau**2 / pooled
            rows = means[:, :-1]
            spreads = weight * sigma**2 / size + weight**2 * (rows @ covariance * rows).sum(1)
            firsts.append(np.r_[b, sigma, tau, weight * (means[:, -1] - rows @ b)])
            seconds.append(firsts[-1] ** 2 + np.r_[covariance.diagonal(), 0, 0, spreads])
    weights = np.exp(np.array(logs) - max(logs))
    weights /= weights.sum()
    mean = weights @ np.array(firsts)
    return np.c_[mean, np.sqrt(weights @ np.array(seconds) - mean**2), np.zeros(len(mean))]


def many_groups() -> Problem:
    count, size, predictors = 1000, 10, 4
    random = np.random.default_rng(1)
    design = np.c_[random.standard_normal((count * size, predictors)).round(3), np.ones(count * size)]
    group = np.repeat(np.arange(count), size)
    level = design @ random.standard_normal(predictors + 1) + random.standard_normal(count)[group]
    y = (level + random.standard_normal(count * size)).round(3)
    data = {"N": len(y), "K": predictors + 1, "G": count, "X": design, "y": y, "g": group + 1}
    variables = ["b", "sigma", "tau", "effect"]
    return Problem(
        "many_groups", "groups", data, variables, groups_answer(design, y, count), 10_000, 1000, 300, 300
    )
