"""Each measure gives a row for one program. Its `fault` is empty if all is well."""

import json
import math
import os
import random
import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from command import BUILD, interpreter, manychain

from stan_programs.corpus import Case

Row = dict[str, Any]

WAYS = {
    "jit": ["--compile", "never"],
    "evaluator": ["--compile", "never"],
    "compiled": ["--compile", "always"],
    "cuda": ["--backend", "cuda"],
}


def environment_of(way: str) -> dict[str, str]:
    if way == "evaluator":
        return {"MANYCHAIN_JIT": "0"}
    return interpreter() if way == "cuda" and not shutil.which("nvidia-smi") else {}


def ours_at(case: Case, point: list[float], way: str) -> Any:
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(point, file)
        file.flush()
        words = [BUILD / "manychain", "check", case.program, case.data, "--at", file.name, *WAYS[way]]
        done = subprocess.run(
            list(map(str, words)),
            env=os.environ | environment_of(way),
            capture_output=True,
            text=True,
            check=False,
        )
    if done.returncode != 0:
        raise SystemExit(done.stderr)
    return json.loads(done.stdout)


def gradients(case: Case, way: str) -> Row:
    """Against stanli, which runs Stan's own math library, at three points where that is finite."""
    import stanli

    oracle = stanli.Model(stan_file=str(case.program), data=str(case.data))
    source = random.Random(1)
    errors: list[float] = []
    gaps: list[float] = []
    largest = 1.0
    for attempt in range(200):
        point = [
            source.uniform(-1, 1) * (1, 0.1, 3)[attempt // 20 % 3] for _ in range(oracle.n_unconstrained)
        ]
        try:
            log_density, gradient = oracle.log_prob_grad(point)
        except (RuntimeError, ValueError):
            continue
        if not all(map(math.isfinite, [log_density, *gradient])):
            continue
        ours = ours_at(case, point, way)
        errors.append(math.dist(ours["gradient"], gradient) / max(math.hypot(*gradient), 1))
        gaps.append(ours["log_density"] - log_density)
        largest = max(largest, abs(log_density))
        if len(errors) == 3:
            # Stan drops the constants of ~, so only differences of the density can agree.
            row = {"gradient": max(errors), "density": (max(gaps) - min(gaps)) / largest}
            return row | {
                "fault": "" if all(each < 1e-8 for each in [*errors, row["density"]]) else "differs"
            }
    return {"fault": "the oracle has no density at the points tried"}


def start(case: Case, way: str) -> Row:
    """The seconds from the command to the start of warm-up, with an empty cache."""
    words = [str(word) for word in (BUILD / "manychain", "run", case.program, case.data, *WAYS[way])]
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"XDG_CACHE_HOME": cache} | environment_of(way)
        is_interpreted = "GPUEMU" in environment_of(way)
        began = time.perf_counter()
        with subprocess.Popen(words, env=environment, stderr=subprocess.PIPE, text=True) as running:
            # The interpreter's first launch is slow, so there it waits only for NVRTC's two precisions.
            while is_interpreted and running.poll() is None and len([*Path(cache).rglob("image")]) < 2:
                time.sleep(0.01)
            lines: Iterable[str] = running.stderr or []
            has_started = (
                running.poll() is None if is_interpreted else any("Warming up" in each for each in lines)
            )
            seconds = time.perf_counter() - began
            running.kill()
    return {"seconds": seconds, "fault": "" if has_started else "it did not start"}


def cmdstan_rate(case: Case) -> float:
    """Built for this processor, with no range checks. Each draw takes 255 steps, too short to turn."""
    work = BUILD / "stan/cmdstan"
    work.mkdir(parents=True, exist_ok=True)
    program = work / re.sub(r"\W", "_", case.name)
    if not program.exists():
        shutil.copy(case.program, program.with_suffix(".stan"))
        flags = [
            "STAN_NO_RANGE_CHECKS=true",
            "CXXFLAGS_OPTIM=-march=native",
            "STANCFLAGS=--O1",
            "PRECOMPILED_HEADERS=true",
            f"CMDSTAN_MAIN_O={work}/main.o",
        ]
        compiler = [f"CXX={os.environ['STAN_CXX']}"] if "STAN_CXX" in os.environ else []
        subprocess.run(
            ["make", "-C", os.environ["CMDSTAN"], *flags, *compiler, str(program)],
            check=True,
            capture_output=True,
        )
    draws = 1
    while True:
        options = (
            f"sample num_warmup=0 num_samples={draws} adapt engaged=0 algorithm=hmc engine=nuts "
            "max_depth=8 stepsize=1e-9 init=0.1 random seed=1"
        )
        output = Path(f"{program}.csv")
        subprocess.run(
            [str(program), *options.split(), "data", f"file={case.data}", "output", f"file={output}"],
            check=True,
            capture_output=True,
        )
        lines = output.read_text().splitlines()
        seconds = float(next(line for line in lines if "(Sampling)" in line).split()[1])
        if seconds > 0.2:
            return (
                sum(float(line.split(",")[4]) for line in lines if line[:1] in "-0123456789" and line)
                / seconds
            )
        draws *= 4


def speed(case: Case, way: str) -> Row:
    """Gradients a second on one core, within each sampler."""
    fixed = "--move hmc --leapfrog-steps 32 --step-size 1e-3 --reparameterize none --warmup 8"
    size = "--chains 128 --draws 20 --threads 1 --seed 1"
    words = ["run", case.program, case.data, *WAYS[way], *fixed.split(), *size.split()]
    result = manychain(*words, environment=environment_of(way))
    row: Row = {"precision": result.run["precision"], "ours": result.sampling_rate(), "fault": ""}
    if "CMDSTAN" in os.environ:
        row["ratio"] = row["ours"] / cmdstan_rate(case)
        row["fault"] = "slower" if row["ratio"] < 1 else ""
    return row
