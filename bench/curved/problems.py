"""The posteriors: each has a struct in models.hpp, and a function of the same name in with_numpyro.py."""

import json
import math
import os
import random
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass
class Problem:
    name: str
    variables: list[str]
    """The hyperparameters, with scales by their logarithms."""
    data: dict[str, Any] = field(default_factory=dict)

    def words(self, folder: Path) -> list[object]:
        file = folder / "data.json"
        file.write_text(json.dumps(self.data or {"unused": 0}))
        model = self.name.title().replace("_", "")
        return ["run", Path(__file__).with_name("models.hpp"), file, "--model", model]


def schools() -> Problem:
    data = {"y": [28, 8, -3, 7, -1, 1, 18, 12], "sigma": [15, 10, 16, 11, 9, 11, 10, 18]}
    return Problem("centred_schools", ["mu", "log_tau"], data)


def simulated() -> list[Problem]:
    draw = random.Random(1)
    effects = [draw.gauss(mean, 1) for mean in [8, 6, 4] + [0] * 17]
    level, returns = 0.0, []
    for _ in range(500):
        level = 0.95 * level + draw.gauss(0, 0.25)
        returns.append(draw.gauss(0, math.exp((level - 1) / 2)))
    return [
        Problem("funnel", ["log_variance"]),
        schools(),
        Problem("banana", ["along", "across"]),
        Problem("horseshoe", ["log_tau"], {"y": effects}),
        Problem("volatility", ["mu", "phi", "log_sigma"], {"y": returns}),
    ]


def published() -> list[Problem]:
    folder = os.environ.get("MANYCHAIN_REFERENCE_DATA")
    if not folder:
        print("gp_pois_regr and irt_2pl are left out, since MANYCHAIN_REFERENCE_DATA is not set.")
        return []
    variables = {
        "gp_pois_regr": ["log_rho", "log_alpha"],
        "irt_2pl": ["log_sigma_theta", "log_sigma_a", "mu_b", "log_sigma_b"],
    }
    return [
        Problem(name, wanted, json.loads(Path(folder, "posteriors", name, "data.json").read_text()))
        for name, wanted in variables.items()
    ]
