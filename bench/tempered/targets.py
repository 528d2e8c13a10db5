"""The posteriors of the tempering benchmark, with their exact answers. exact.py computes those that are given
here as numbers."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from command import EXAMPLES

FIRST = "2.18 8.67 4.24 8.41 3.93 3.25 1.70 4.59 6.91 6.87 5.41 2.70 4.98 1.14 8.33 4.93 1.83 2.26 5.54 1.69"
SECOND = "5.76 9.59 8.48 1.68 8.82 3.47 0.50 5.60 5.81 5.40 2.65 7.88 3.70 2.39 9.50 1.50 0.09 0.31 6.86 8.11"
MODES = [(float(x), float(y)) for x, y in zip(FIRST.split(), SECOND.split(), strict=True)]
MODELS = Path(__file__).with_name("models.hpp")

Point = Sequence[float]


@dataclass
class Target:
    name: str
    model: Path
    data: Path | dict[str, Any] | None
    log_evidence: float | None
    variables: list[str] = field(default_factory=list)  # those that `mode_of` is given
    mode_of: Callable[[Point], Hashable] = lambda _: 0
    weights: dict[Any, float] = field(default_factory=dict)  # of the modes, in proportion
    is_continuous: bool = True
    means: dict[str, float] | None = None  # in place of weights; if empty, the standard errors count

    def weight_error(self, points: Sequence[Point]) -> float:
        """The total variation between the modes' shares and their true weights."""
        if not self.weights:
            return math.nan
        seen = Counter(map(self.mode_of, points))
        total = sum(self.weights.values())
        return 1 - sum(min(seen[mode] / len(points), weight / total) for mode, weight in self.weights.items())


def elements(name: str, count: int) -> list[str]:
    return [f"{name}[{k + 1}]" for k in range(count)]


def in_box(
    name: str, which: int, dimension: int, box: tuple[float, float], log_integral: float, **rest: Any
) -> Target:
    data = {"which": which, "dimension": dimension, "lower": box[0], "upper": box[1]} | rest.pop("data", {})
    log_evidence = log_integral - dimension * math.log(box[1] - box[0])
    return Target(name, MODELS, data, log_evidence, elements("x", dimension), **rest)


def two_widths(name: str, dimension: int, half: float, shape: tuple[float, float, float, float]) -> Target:
    weight, narrow, wide, offset = shape

    def is_narrow(x: Point) -> bool:
        odds = sum(((each + offset) / wide) ** 2 - ((each - offset) / narrow) ** 2 for each in x) / 2
        return odds + dimension * math.log(wide / narrow) > 0

    weights = {True: weight, False: 1 - weight}
    return in_box(
        name, 3, dimension, (-half, half), 0, data={"shape": shape}, mode_of=is_narrow, weights=weights
    )


def nearest_mode(x: Point) -> int:
    return min(range(len(MODES)), key=lambda k: math.dist(MODES[k], x))


def liang_wong(name: str, data: Path | None, weights: Sequence[float]) -> Target:
    model = EXAMPLES / "liang_wong.hpp"
    return Target(name, model, data, -math.log(256), elements("x", 2), nearest_mode, dict(enumerate(weights)))


# The wider modes overlap, so these are the masses that lie nearest to each.
UNEQUAL_WEIGHTS = "460 231 364 281 341 575 240 1845 653 691 552 366 1046 289 235 376 216 254 690 294"
EGGBOX_WEIGHTS = {
    (i, j): 0.5 ** ((i in (0, 5)) + (j in (0, 5))) for i in range(6) for j in range(6) if (i + j) % 2 == 0
}

TARGETS = [
    liang_wong("liang_wong", None, [1] * 20),
    liang_wong(
        "unequal_modes", EXAMPLES / "data/unequal_modes.json", list(map(float, UNEQUAL_WEIGHTS.split()))
    ),
    Target(
        "lee_mixture",
        EXAMPLES / "lee_mixture.hpp",
        EXAMPLES / "data/lee_mixture.json",
        -237.33962,
        elements("mu", 4),
        lambda mu: tuple(sorted(range(4), key=mu.__getitem__)),
        dict.fromkeys(itertools.permutations(range(4)), 1.0),
    ),
    Target(
        "ising",
        EXAMPLES / "ising.hpp",
        EXAMPLES / "data/critical_ising.json",
        15.521915 - 16 * math.log(2),
        is_continuous=False,
        means={"bonds": 1.565624, "abs_magnetisation": 0.843860},
    ),
    in_box(
        "eggbox",
        0,
        2,
        (0, 10 * math.pi),
        242.75057,
        mode_of=lambda x: (round(x[0] / math.tau), round(x[1] / math.tau)),
        weights=EGGBOX_WEIGHTS,
    ),
    in_box(
        "shells",
        1,
        2,
        (-6, 6),
        math.log(8 * math.pi),
        mode_of=lambda x: x[0] > 0,
        weights={True: 1, False: 1},
    ),
    in_box(
        "log_gamma",
        2,
        10,
        (-30, 30),
        0,
        mode_of=lambda x: (x[0] > 0, x[1] > 0),
        weights=dict.fromkeys(itertools.product((False, True), repeat=2), 1.0),
    ),
    two_widths("spike_6", 6, 0.5, (0.5, 0.01, 0.1, 0)),
    two_widths("spike_20", 20, 0.5, (100 / 101, 0.01, 0.1, 0)),
    two_widths("two_widths", 5, 10, (0.3, 0.2, 0.5, 2)),
    in_box("rosenbrock", 4, 2, (-5, 45), 0, mode_of=lambda x: x[0] > 1, weights={True: 1, False: 1}),
    Target(
        "radial_velocity", EXAMPLES / "radial_velocity.hpp", EXAMPLES / "data/radial_velocity.json", -71.376
    ),
    Target(
        "spin_glass",
        EXAMPLES / "spin_glass.hpp",
        EXAMPLES / "data/spin_glass.json",
        181.06635,
        is_continuous=False,
        means={"overlap": 0, "bonds": 1.308830},
    ),
]
