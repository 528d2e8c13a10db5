"""One default run of a peer, as a process of its own: peer_run.py PEER PROGRAM DATA.

It prints a line once the draws are in memory, which is where the peer's clock stops, and then their
summary. Stan's own estimators summarise every peer.
"""

import contextlib
import io
import json
import math
import os
import re
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass
class Sampled:
    sampling_seconds: float  # after warm-up
    read: Callable[[], tuple[list[str], Any, int]]  # names, draws by chain, draw and name, and divergences


def sampling_share(report: str) -> float:
    warmup, sampling = (
        sum(map(float, re.findall(rf"([\d.]+) seconds \({phase}\)", report)))
        for phase in ("Warm-up", "Sampling")
    )
    return sampling / (warmup + sampling) if sampling > 0 else 0.5


def with_stanli(program: Path, data: Path) -> Sampled:
    import stanli

    model = stanli.Model(stan_file=str(program), data=str(data))
    start = time.perf_counter()
    with contextlib.redirect_stdout(io.StringIO()) as report:
        fit = model.sample(seed=1, refresh=2000)
    seconds = (time.perf_counter() - start) * sampling_share(report.getvalue())
    return Sampled(seconds, lambda: (fit.names, fit.draws(), int(sum(fit.divergences))))


def with_cmdstan(program: Path, data: Path) -> Sampled:
    built = Path(shutil.copy(program, "model.stan")).resolve().with_suffix("")
    compiler = [f"CXX={os.environ['STAN_CXX']}"] if "STAN_CXX" in os.environ else []
    make = ["make", "-C", os.environ["CMDSTAN"], "PRECOMPILED_HEADERS=true", *compiler, str(built)]
    subprocess.run(make, check=True, capture_output=True)

    def chain(number: int) -> str:
        words = [built, "sample", f"id={number}", "random", "seed=1", "data", f"file={data}"]
        words += ["output", f"file={number}.csv"]
        return subprocess.run(list(map(str, words)), check=True, capture_output=True, text=True).stdout

    def read() -> tuple[list[str], Any, int]:
        import numpy

        texts = [Path(f"{number}.csv").read_text().splitlines() for number in range(1, 5)]
        tables = [[line for line in text if not line.startswith("#")] for text in texts]
        names = [re.sub(r"\.(.*)", r"[\1]", name).replace(".", ",") for name in tables[0][0].split(",")]
        draws = numpy.array([numpy.loadtxt(table[1:], delimiter=",") for table in tables])
        return names, draws, int(draws[:, :, names.index("divergent__")].sum())

    start = time.perf_counter()
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as cores:
        report = "".join(cores.map(chain, range(1, 5)))
    return Sampled((time.perf_counter() - start) * sampling_share(report), read)


def with_nutpie(program: Path, data: Path) -> Sampled:
    import numpy
    import nutpie

    model = nutpie.compile_stan_model(filename=str(program)).with_data(**json.loads(data.read_text()))
    start = time.perf_counter()
    trace = nutpie.sample(model, seed=1, progress_bar=False)
    seconds = time.perf_counter() - start
    # It has no clock for each phase, so its gradients share the time out.
    warmup, sampling = (
        int(each["n_steps"].sum()) for each in (trace.warmup_sample_stats, trace.sample_stats)
    )

    def read() -> tuple[list[str], Any, int]:
        columns = {
            name + (f"[{','.join(str(k + 1) for k in index)}]" if index else ""): array.values[:, :, *index]
            for name, array in trace.posterior.items()
            for index in numpy.ndindex(array.shape[2:])
        }
        divergences = int(trace.sample_stats["diverging"].sum())
        return list(columns), numpy.stack(list(columns.values()), axis=2), divergences

    return Sampled(seconds * sampling / (warmup + sampling), read)


def summary_of(sampled: Sampled) -> dict[str, Any]:
    import stanli

    names, draws, divergences = sampled.read()
    found = stanli.Fit(names, draws, None, 10, 1).summary()
    columns = found.mean, found.sd, found.mcse_mean, found.mcse_sd, found.ess_bulk, found.r_hat
    variables = {
        name: [float(each[k]) for each in columns]
        for k, name in enumerate(names)
        if 1e-9 * abs(found.mean[k]) < found.sd[k] < math.inf and not name.endswith("__")
    }
    return {"sampling_seconds": sampled.sampling_seconds, "divergences": divergences, "variables": variables}


def main() -> None:
    sample = {"stanli": with_stanli, "cmdstan": with_cmdstan, "nutpie": with_nutpie}[sys.argv[1]]
    program, data = (Path(each).resolve() for each in sys.argv[2:4])
    # A program's own prints must not pass for ours.
    results = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        sampled = sample(program, data)
        own = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
        print(max(int(own), resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss) / 1024, file=results)
        print(json.dumps(summary_of(sampled)), file=results)


main()
