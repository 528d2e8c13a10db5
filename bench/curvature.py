#!/usr/bin/env python3
"""Sets the learned map beside HMC and NUTS without it. Run scripts/test first.

With --lanes it counts instead, on the interpreter, how many of a warp's lanes work while trajectories differ.
"""

import json
import random
import sys
import tempfile
from pathlib import Path

from command import ROOT, interpreted, manychain
from gpu.sampling import ENVIRONMENT, sampling_kernel

MODELS = ROOT / "bench/curved.hpp"
UNMAPPED = ("--reparameterize", "none")
SAMPLERS = {
    "the defaults": (),
    "nuts": ("--move", "nuts"),
    "hmc, no map": UNMAPPED,
    "nuts, no map": ("--move", "nuts", *UNMAPPED),
}


def write_data(file: Path, copies: int, model: str = "") -> Path:
    draw = random.Random(1)
    data: dict[str, object] = {"copies": copies}
    if model == "Horseshoe":
        data = {"y": [draw.gauss(mean, 1) for mean in [8, 6, 4] + [0] * 17]}
    file.write_text(json.dumps(data))
    return file


def compare(file: Path) -> None:
    print("ESS for each gradient of the hardest variable (a pilot's gradients in warm-up); * is flagged")
    print(f"{'':<16}" + "".join(f"{name:>20}" for name in SAMPLERS))
    for model in ("Funnel", "CentredSchools", "Banana", "Horseshoe"):
        words = (
            "run",
            MODELS,
            write_data(file, 1, model),
            "--model",
            model,
            "--backend",
            "cpu",
        )
        cells = []
        for options in SAMPLERS.values():
            found = manychain(*words, *options, "--chains", 256, "--draws", 1000, "--keep", 2560, "--seed", 1)
            ess = next(float(row["ess_mean"]) for row in found.summary if row["variable"] == "hardest")
            spent = found.run["evaluations"]
            flag = "" if found.run["converged"] else "*"
            cells.append(f"{ess / spent['sampling']:.2g}{flag} ({spent['warmup_per_chain']})")
        print(f"{model:<16}" + "".join(f"{cell:>20}" for cell in cells), flush=True)


def count_lanes(file: Path) -> None:
    """Over all of sampling: the evaluations, and the work between them, where threads diverge."""
    words = ("run", MODELS, write_data(file, 12), "--model", "CentredSchools", "--precision", "single")
    for name in ("nuts", "hmc, no map"):
        totals = []
        # The difference of two runs leaves warm-up out, whose launches are of one iteration.
        for draws in (8, 800):
            options = (*SAMPLERS[name], "--chains", 32, "--draws", draws, "--warmup", 200, "--seed", 1)
            kernel = sampling_kernel(interpreted(*words, *options, environment=ENVIRONMENT)[1])
            totals.append((int(kernel["warp_instructions"]), float(kernel["active_lanes"])))
        (few, few_active), (many, many_active) = totals
        print(
            f"{name}: {(many * many_active - few * few_active) / (many - few):.2f} of the lanes work",
            flush=True,
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        (count_lanes if sys.argv[1:] == ["--lanes"] else compare)(Path(folder, "data.json"))
