"""The posteriors of the tempering benchmark, and each one's measure of error."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from command import EXAMPLES, Result

FIRST = "2.18 8.67 4.24 8.41 3.93 3.25 1.70 4.59 6.91 6.87 5.41 2.70 4.98 1.14 8.33 4.93 1.83 2.26 5.54 1.69"
SECOND = "5.76 9.59 8.48 1.68 8.82 3.47 0.50 5.60 5.81 5.40 2.65 7.88 3.70 2.39 9.50 1.50 0.09 0.31 6.86 8.11"
MODES = [(float(x), float(y)) for x, y in zip(FIRST.split(), SECOND.split(), strict=True)]


@dataclass
class Target:
    name: str
    files: list[Path]
    error_name: str
    error: Callable[[Result], float]


def distance_from_uniform(labels: list[object], count: int) -> float:
    """The total variation between the labels' shares and `count` equal ones."""
    seen = Counter(labels)
    return (sum(abs(n / len(labels) - 1 / count) for n in seen.values()) + 1 - len(seen) / count) / 2


def mode_weight_error(result: Result) -> float:
    points = ((float(draw["x[1]"]), float(draw["x[2]"])) for draw in result.draws)
    return distance_from_uniform(
        [min(MODES, key=lambda mode: math.dist(mode, point)) for point in points], 20
    )


def ordering_error(result: Result) -> float:
    means = ([float(draw[f"mu[{k}]"]) for k in (1, 2, 3, 4)] for draw in result.draws)
    return distance_from_uniform([tuple(sorted(range(4), key=each.__getitem__)) for each in means], 24)


def mean_error(exact: dict[str, float]) -> Callable[[Result], float]:
    """The root mean square error of the means, in sds. With no exact means, of their standard errors."""

    def error(result: Result) -> float:
        rows = [
            row
            for row in result.summary
            if row["mcse_mean"] != "NA" and (not exact or row["variable"] in exact)
        ]
        if not rows:
            raise SystemExit("none of the model's variables varies and has an exact mean")
        errors = [
            (float(row["mean"]) - exact[row["variable"]] if exact else float(row["mcse_mean"]))
            / float(row["sd"])
            for row in rows
        ]
        return math.hypot(*errors) / math.sqrt(len(errors))

    return error


TARGETS = [
    Target("liang_wong", [EXAMPLES / "liang_wong.hpp"], "total variation of mode weights", mode_weight_error),
    Target(
        "unequal_modes",
        [EXAMPLES / "liang_wong.hpp", EXAMPLES / "data/unequal_modes.json"],
        "error of means, in sds",
        mean_error({"x[1]": 4.6876, "x[2]": 5.0302}),
    ),
    Target(
        "lee_mixture",
        [EXAMPLES / "lee_mixture.hpp", EXAMPLES / "data/lee_mixture.json"],
        "total variation of orderings",
        ordering_error,
    ),
    Target(
        "ising",
        [EXAMPLES / "ising.hpp", EXAMPLES / "data/critical_ising.json"],
        "error of means, in sds",
        mean_error({"bonds": 1.565624, "abs_magnetisation": 0.843860}),
    ),
]
