"""The continuous targets as the peers take them: on the unit cube, for NumPy or for JAX. The last axis of an
array holds one point."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tempered.targets import MODES, Target

Array = Any
LOG_ROOT_TWO_PI = math.log(math.tau) / 2


@dataclass
class Problem:
    dimension: int
    from_cube: Callable[[Array], Array]
    log_likelihood: Callable[[Array], Array]


def log_normal(x: Array, mean: Array, sd: float) -> Array:
    return -0.5 * ((x - mean) / sd) ** 2 - math.log(sd) - LOG_ROOT_TWO_PI


def log_sum_exp(xp: Any, terms: Array) -> Array:
    largest = terms.max(-1)
    return largest + xp.log(xp.exp(terms - largest[..., None]).sum(-1))


def uniform(dimension: int, lower: float, upper: float, log_likelihood: Callable[[Array], Array]) -> Problem:
    return Problem(dimension, lambda u: lower + (upper - lower) * u, log_likelihood)


def liang_wong(xp: Any, is_unequal: bool) -> Problem:
    centers = xp.array(MODES)
    distances = xp.sqrt(((centers - 5) ** 2).sum(1))
    weights, variances = (1 / distances, distances / 20) if is_unequal else (xp.ones(20), xp.full(20, 0.01))
    heights = xp.log(weights / weights.sum() / (math.tau * variances))
    return uniform(
        2,
        -3,
        13,
        lambda x: log_sum_exp(xp, heights - ((x[..., None, :] - centers) ** 2).sum(-1) / (2 * variances)),
    )


def lee_mixture(xp: Any, data: dict[str, Any]) -> Problem:
    y = xp.array(data["y"])[:, None]
    return uniform(
        4, -10, 10, lambda mu: (log_sum_exp(xp, log_normal(y, mu[..., None, :], 0.55)) - math.log(4)).sum(-1)
    )


def radial_velocity(xp: Any, normal_quantile: Callable[[Array], Array], data: dict[str, Any]) -> Problem:
    t, y = xp.array(data["t"]), xp.array(data["y"])
    lower, width = xp.array([math.log(0.8), 0, 0]), xp.array([math.log(1250), 0.8, math.tau])

    def log_likelihood(x: Array) -> Array:
        log_period, e, phase, a, b, offset = (x[..., k, None] for k in range(6))
        mean = math.tau * xp.exp(-log_period) * t + phase
        anomaly = mean + e * xp.sin(mean)
        for _ in range(4):
            anomaly = anomaly - (anomaly - e * xp.sin(anomaly) - mean) / (1 - e * xp.cos(anomaly))
        cosine = xp.cos(anomaly)
        along = a * (cosine - e) + b * xp.sqrt(1 - e * e) * xp.sin(anomaly)
        return log_normal(y, offset + a * e + along / (1 - e * cosine), 2).sum(-1)

    return Problem(
        6,
        lambda u: xp.concatenate([lower + width * u[..., :3], 10 * normal_quantile(u[..., 3:])], -1),
        log_likelihood,
    )


def of_models_file(xp: Any, data: dict[str, Any]) -> Problem:
    def skewed(z: Array) -> Array:
        return z - xp.exp(z)

    def shells(x: Array) -> Array:
        return xp.logaddexp(*(log_normal(xp.hypot(x[..., 0] - at, x[..., 1]), 2, 0.1) for at in (-3.5, 3.5)))

    def log_gamma(x: Array) -> Array:
        first = xp.logaddexp(skewed(x[..., 0] - 10), skewed(x[..., 0] + 10))
        second = xp.logaddexp(log_normal(x[..., 1], 10, 1), log_normal(x[..., 1], -10, 1))
        return (
            first + second - math.log(4) + (skewed(x[..., 2:6] - 10) + log_normal(x[..., 6:], 10, 1)).sum(-1)
        )

    def two_widths(x: Array) -> Array:
        weight, narrow, wide, offset = data["shape"]
        return xp.logaddexp(
            math.log(weight) + log_normal(x, offset, narrow).sum(-1),
            math.log(1 - weight) + log_normal(x, -offset, wide).sum(-1),
        )

    functions: list[Callable[[Array], Array]] = [
        lambda x: (2 + xp.cos(x[..., 0] / 2) * xp.cos(x[..., 1] / 2)) ** 5,
        shells,
        log_gamma,
        two_widths,
        lambda x: log_normal(x[..., 0], 1, 1) + log_normal(x[..., 1], x[..., 0] ** 2, 0.1),
    ]
    return uniform(data["dimension"], data["lower"], data["upper"], functions[data["which"]])


def problem_of(target: Target, xp: Any, normal_quantile: Callable[[Array], Array]) -> Problem:
    data = json.loads(target.data.read_text()) if isinstance(target.data, Path) else target.data or {}
    if target.model.stem == "liang_wong":
        return liang_wong(xp, "unequal" in data)
    if target.model.stem == "lee_mixture":
        return lee_mixture(xp, data)
    if target.model.stem == "radial_velocity":
        return radial_velocity(xp, normal_quantile, data)
    return of_models_file(xp, data)
