"""Writes the examples' data beside this file. The values that they come from are in README.md."""

import json
import math
import random
from pathlib import Path

FOLDER = Path(__file__).parent


def write_json(name: str, **values: float | list[float]) -> None:
    rounded = {
        key: [round(x, 3) for x in value] if isinstance(value, list) else value
        for key, value in values.items()
    }
    (FOLDER / f"{name}.json").write_text(json.dumps(rounded) + "\n")


def doses(rng: random.Random) -> None:
    lines, clinics = ["response,dose,clinic"], [rng.gauss(0, 0.5) for _ in range(8)]
    for row in range(120):
        dose = round(rng.uniform(0, 10), 1)
        lines.append(
            f"{rng.gauss(5 * dose / (1.5 + dose) + clinics[row % 8], 0.5):.2f},{dose},c{row % 8 + 1}"
        )
    (FOLDER / "doses.csv").write_text("\n".join(lines) + "\n")


def eight_schools(rng: random.Random) -> None:
    sigma: list[float] = [rng.randint(8, 18) for _ in range(8)]
    write_json("eight_schools", J=8, y=[rng.gauss(rng.gauss(5, 4), s) for s in sigma], sigma=sigma)


def garch(rng: random.Random) -> None:
    y, variance = [], 1.0
    for _ in range(80):
        y.append(rng.gauss(2, math.sqrt(variance)))
        variance = 0.5 + 0.5 * (y[-1] - 2) ** 2 + 0.3 * variance
    write_json("garch", T=len(y), y=y, sigma1=1)


def gauss_mix(rng: random.Random) -> None:
    y = [rng.gauss(-2, 1) if rng.random() < 0.4 else rng.gauss(3, 0.7) for _ in range(100)]
    write_json("gauss_mix", N=len(y), y=y)


def hmm(rng: random.Random) -> None:
    y, state = [], 0
    for _ in range(60):
        y.append(rng.gauss((3, 9)[state], 1))
        state = 0 if rng.random() < (0.7, 0.2)[state] else 1
    write_json("hmm", N=len(y), K=2, y=y)


def lee_mixture(rng: random.Random) -> None:
    write_json("lee_mixture", y=[rng.gauss(rng.choice((-3, 0, 3, 6)), 0.55) for _ in range(100)])


def spin_glass(rng: random.Random) -> None:
    across, down = ([rng.choice((-1.0, 1.0)) for _ in range(64)] for _ in range(2))
    write_json("spin_glass", size=8, coupling=1.5, across=across, down=down)


def stochastic_volatility(rng: random.Random) -> None:
    lines, excess = ["y,true_h"], rng.gauss(0, 0.3 / math.sqrt(1 - 0.9**2))
    for _ in range(1000):
        lines.append(f"{rng.gauss(0, math.exp((excess - 1) / 2)):.4f},{excess - 1:.3f}")
        excess = 0.9 * excess + rng.gauss(0, 0.3)
    (FOLDER / "stochastic_volatility.csv").write_text("\n".join(lines) + "\n")


def survival(rng: random.Random) -> None:
    times = [rng.weibullvariate(10, 1.5) for _ in range(40)]
    lines = ["time,failed", *(f"{min(time, 14):.2f},{int(time < 14)}" for time in times)]
    (FOLDER / "survival.csv").write_text("\n".join(lines) + "\n")


def arrivals(rng: random.Random, rate: float) -> int:
    """Those of a Poisson process in one unit of time."""
    count, time = -1, 0.0
    while time < 1:
        count, time = count + 1, time + rng.expovariate(rate)
    return count


def change_points(rng: random.Random) -> None:
    write_json("change_points", y=[arrivals(rng, rate) for rate in [3] * 10 + [9] * 10 + [5] * 10])


def panel_table(rng: random.Random, clusters: int) -> str:
    lines = ["cluster,x,y"]
    for cluster in range(1, clusters + 1):
        effect = rng.gauss(1, 0.6)
        for _ in range(3):
            x = round(rng.gauss(0, 1), 1)
            lines.append(f"{cluster},{x},{arrivals(rng, math.exp(effect + 0.3 * x))}")
    return "\n".join(lines) + "\n"


def panel(rng: random.Random) -> None:
    (FOLDER / "panel.csv").write_text(panel_table(rng, 1000))


if __name__ == "__main__":
    for simulate in (
        change_points,
        doses,
        eight_schools,
        garch,
        gauss_mix,
        hmm,
        lee_mixture,
        panel,
        spin_glass,
        stochastic_volatility,
        survival,
    ):
        simulate(random.Random(1))
