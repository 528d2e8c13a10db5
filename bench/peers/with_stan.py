"""CmdStan's NUTS, a chain a core, built for this processor, without range checks. Tuned: a dense metric."""

import json
import os
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from peers.problem import CORES, USUAL_WARMUP, WORK, Problem, Run, Setting, side_by_side

FLAGS = ["STAN_NO_RANGE_CHECKS=true", "CXXFLAGS_OPTIM=-march=native"]


def make(*arguments: str) -> None:
    compiler = [f"CXX={os.environ['STAN_CXX']}"] if "STAN_CXX" in os.environ else []
    flags = [*FLAGS, *compiler, "PRECOMPILED_HEADERS=true"]
    subprocess.run(["make", "-C", os.environ["CMDSTAN"], *flags, *arguments], check=True, capture_output=True)


def build(model: str) -> tuple[Path, float]:
    """Returns the program and the seconds that it took to compile, which are kept beside it."""
    place = WORK / "stan"
    place.mkdir(parents=True, exist_ok=True)
    # Eigen's alignment follows -march, so the models need a main.o of their own.
    main = f"CMDSTAN_MAIN_O={place}/main.o"
    seconds = place / f"{model}.seconds"
    if not seconds.exists():
        # What Stan compiles once for all models is left off the clock.
        if not (place / "empty").exists():
            (place / "empty.stan").write_text("model {}")
            make(main, f"-j{CORES}", str(place / "empty"))
        (place / f"{model}.stan").write_text((Path(__file__).parent / f"stan/{model}.stan").read_text())
        start = time.perf_counter()
        make(main, "STANCFLAGS=--O1", str(place / model))
        seconds.write_text(str(time.perf_counter() - start))
    return place / model, float(seconds.read_text())


def sample(problem: Problem, setting: Setting) -> Iterator[Run]:
    program, compile_seconds = build(problem.model)
    warmup = setting.warmup(problem)
    is_dense = setting.tuned and len(problem.reference) < 500
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder, "data.json")
        data.write_text(
            json.dumps({name: np.asarray(value).tolist() for name, value in problem.data.items()})
        )
        files = [Path(folder, f"{chain}.csv") for chain in range(CORES)]
        for seed in setting.seeds:
            options = (
                f"sample num_warmup={warmup} num_samples={setting.draws(problem.draws)} algorithm=hmc "
                f"metric={'dense_e' if is_dense else 'diag_e'} random seed={seed}"
            ).split()
            chains = [
                subprocess.Popen(
                    [
                        str(program),
                        *options,
                        f"id={chain + 1}",
                        "data",
                        f"file={data}",
                        "output",
                        f"file={file}",
                    ],
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                )
                for chain, file in enumerate(files)
            ]
            if any([chain.wait() for chain in chains]):
                raise RuntimeError("CmdStan failed")
            # Stan's own clock, which leaves out reading the data.
            clocks = [
                re.findall(r"([\d.]+) seconds \((?:Warm-up|Sampling)", file.read_text()) for file in files
            ]
            warm, sampling = np.array(clocks, dtype=float).mean(0)
            tables = [pd.read_csv(file, comment="#") for file in files]
            parameters = {
                name: [table.filter(regex=rf"^{name}(\.|$)").to_numpy() for table in tables]
                for name in problem.variables
            }
            yield Run(
                side_by_side(parameters, problem), compile_seconds, warm, sampling, USUAL_WARMUP - warmup
            )
