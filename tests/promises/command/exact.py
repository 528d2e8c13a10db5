"""Small problems, and their exact answers by quadrature."""

import itertools
import math
from collections.abc import Callable
from functools import cache

from harness import MODELS, Promise

ROWS = [(3, 9, -1.0), (5, 6, 0.0), (6, 5, 0.5), (7, 5, 1.5)]
TABLE = "successes,failures,dose\n" + "".join(f"{s},{f},{x}\n" for s, f, x in ROWS)
FORMULA = "cbind(successes, failures) ~ dose"
FIT = ("fit", "doses.csv", FORMULA, "--family", "logistic", "--prior", "normal(0, 2)")
RUN = ("run", str(MODELS / "doses.hpp"), "doses.csv")
ON_CPU = ("--seed", "1", "--backend", "cpu")

Moments = dict[str, tuple[float, float]]


def log_normal(x: float, mean: float, sd: float) -> float:
    return -0.5 * ((x - mean) / sd) ** 2 - math.log(sd * math.sqrt(2 * math.pi))


def logistic(x: float) -> float:
    return 1 / (1 + math.exp(-x))


def probit(x: float) -> float:
    return math.erfc(-x / math.sqrt(2)) / 2


def log_likelihood(intercept: float, slope: float, link: Callable[[float], float] = logistic) -> float:
    return sum(
        math.log(math.comb(s + f, s))
        + s * math.log(link(intercept + slope * x))
        + f * math.log(link(-intercept - slope * x))
        for s, f, x in ROWS
    )


def integrate(
    log_density: Callable[..., float], ranges: dict[str, tuple[float, float]], cells: int = 100
) -> tuple[float, Moments]:
    """The log of the integral, and each variable's mean and sd, by the midpoint rule."""
    axes = [[low + (high - low) * (k + 0.5) / cells for k in range(cells)] for low, high in ranges.values()]
    points = [(point, math.exp(log_density(*point))) for point in itertools.product(*axes)]
    total = sum(weight for _, weight in points)
    moments = {}
    for k, name in enumerate(ranges):
        mean = sum(point[k] * weight for point, weight in points) / total
        moments[name] = (
            mean,
            math.sqrt(sum((point[k] - mean) ** 2 * weight for point, weight in points) / total),
        )
    return math.log(total * math.prod((high - low) / cells for low, high in ranges.values())), moments


@cache
def doses(link: Callable[[float], float] = logistic) -> tuple[float, Moments]:
    return integrate(
        lambda a, b: log_normal(a, 0, 2) + log_normal(b, 0, 2) + log_likelihood(a, b, link),
        {"Intercept": (-3, 3), "dose": (-3, 4)},
    )


class OnDoses(Promise):
    """`fit` and `run` have the same posterior here, so one promise serves both."""

    def setUp(self) -> None:
        super().setUp()
        self.write("doses.csv", TABLE)
