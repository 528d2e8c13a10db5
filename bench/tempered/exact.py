"""Prints the exact answers that targets.py gives as numbers: by quadrature, and by a transfer matrix."""

import json
import math
from typing import Any

import numpy as np
from command import EXAMPLES

from tempered.likelihoods import log_sum_exp, problem_of
from tempered.targets import MODES, TARGETS


def on_grid(name: str, axes: list[Any]) -> tuple[Any, Any]:
    """The points, and the log of the likelihood times the volume of each."""
    problem = problem_of(next(target for target in TARGETS if target.name == name), np, np.asarray)
    points = np.stack(np.meshgrid(*axes), -1).reshape(-1, len(axes))
    logs = np.concatenate([problem.log_likelihood(part) for part in np.array_split(points, 200)])
    return points, logs + sum(math.log(axis[1] - axis[0]) for axis in axes)


def midpoints(lower: float, upper: float, count: int) -> Any:
    return lower + (upper - lower) * (np.arange(count) + 0.5) / count


def glass_log_partition(data: dict[str, Any], coupling: float) -> float:
    size = data["size"]
    rows = 2 * (np.arange(2**size)[:, None] >> np.arange(size) & 1) - 1
    product = np.eye(2**size)
    for across, down in zip(
        *(np.reshape(data[key], (size, size)) for key in ("across", "down")), strict=True
    ):
        within = (rows * np.roll(rows, -1, 1) * across).sum(1)
        product = product @ np.exp(coupling * (within[:, None] + (rows * down) @ rows.T))
    return math.log(np.trace(product))


def main() -> None:
    print("eggbox", log_sum_exp(np, on_grid("eggbox", [midpoints(0, 10 * math.pi, 1000)] * 2)[1]))
    one_ordering = on_grid("lee_mixture", [midpoints(mean - 1, mean + 1, 20) for mean in (-3, 0, 3, 6)])[1]
    print("lee_mixture", log_sum_exp(np, one_ordering) + math.log(24 / 20**4))
    points, logs = on_grid("unequal_modes", [midpoints(-3, 13, 1200)] * 2)
    nearest = ((points[:, None] - np.array(MODES)) ** 2).sum(2).argmin(1)
    print("unequal_modes", *np.bincount(nearest, np.exp(logs)).round(4))
    glass = json.loads((EXAMPLES / "data/spin_glass.json").read_text())
    below, at, above = (glass_log_partition(glass, glass["coupling"] + shift) for shift in (-1e-4, 0, 1e-4))
    print("spin_glass", 2 * (at - 64 * math.log(2)), "bonds", (above - below) / 2e-4 / 64)


if __name__ == "__main__":
    main()
