#!/usr/bin/env python3
"""Counts a gradient of large posteriors in each form on the interpreter, and calculates its least time.

Run scripts/test first. Each run warms up on the CPU, and the interpreter carries it on for two draws.
With cuobjdump and nvdisasm in PATH, the counts of instructions are scaled from PTX to each GPU's own code.
"""

import json
import math
import os
import random
import shutil
import subprocess
import tempfile
from pathlib import Path

from command import BUILD, ENDED, EXAMPLES, ROOT, interpreter, read_counters, record_in, run_chosen
from gpu import machine_code
from gpu.bounds import GPUS, least_seconds
from gpu.sampling import ENVIRONMENT

PILOTS = 128
COUNTED = ("warp_instructions", "fp32", "fp64", "special", "tensor", "sectors", "longest")
# An improper prior spares the interpreter the report's draws from it.
LOGISTIC = ("--family", "logistic", "--prior", "Intercept=flat")
Counts = dict[str, float]


def command(folder: Path, *words: object, **settings: str) -> float:
    """Returns the run's gradients in sampling."""
    arguments = [str(word) for word in (BUILD / "manychain", *words)]
    done = subprocess.run(
        arguments, env=os.environ | ENVIRONMENT | settings, capture_output=True, text=True, check=False
    )
    if done.returncode not in ENDED:
        raise SystemExit(done.stderr)
    return float(record_in(folder)["evaluations"]["sampling"])


def count(warmed: Path, chains: int, **settings: str) -> dict[str, Counts]:
    """For each kernel of sampling, the counts for one gradient of as many chains as there are pilots."""
    folder, report = warmed.with_name("carried_on"), warmed.with_name("report")
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(warmed, folder)
    report.unlink(missing_ok=True)
    before = record_in(warmed)["evaluations"]["sampling"]
    words = ("resume", folder, "--draws", 6, "--backend", "cuda")
    gradients = command(folder, *words, **interpreter(), GPUEMU_REPORT=str(report), **settings) - before
    found = {}
    for row in read_counters(report.read_text()).kernels:
        # The checks of the model in double are no part of sampling.
        if "Tick" in row["kernel"] or ("float" in row["kernel"] and "Evaluate<" not in row["kernel"]):
            counts = {name: int(row[name]) * PILOTS / gradients for name in COUNTED}
            counts["longest"] *= chains / PILOTS
            found[row["kernel"]] = counts | {"block": int(row["block_threads"])}
    return found


def total(kernels: dict[str, Counts]) -> Counts:
    return {name: sum(counts[name] for counts in kernels.values()) for name in COUNTED}


def warm_up(folder: Path, chains: int, *words: object) -> Path:
    options = ("--chains", chains, "--draws", 4, "--precision", "single", "--seed", 1)
    command(folder / "warmed", *words, *options, "--backend", "cpu", "--output", folder / "warmed")
    return folder / "warmed"


def in_machine_code(kernels: dict[str, Counts], architecture: int) -> dict[str, Counts]:
    if not machine_code.is_available():
        return kernels
    # A user's model is in the cache.
    cached = sorted(Path(ENVIRONMENT["XDG_CACHE_HOME"]).rglob("*.so"), key=os.path.getmtime, reverse=True)
    scaled = {}
    for kernel, counts in kernels.items():
        factor = machine_code.expansion(kernel, (BUILD / "src/libmanychain.so", *cached), architecture)
        scaled[kernel] = counts | {name: factor * counts[name] for name in ("warp_instructions", "longest")}
    return scaled


def print_bounds(
    form: str, kernels: dict[str, Counts], streamed_bytes: float, gpus: tuple[int, ...] = (0, 1, 2, 3)
) -> None:
    bounds = []
    for gpu in (GPUS[index] for index in gpus):
        time, cause = least_seconds(gpu, total(in_machine_code(kernels, gpu.architecture)), streamed_bytes)
        bounds.append(f"{gpu.name} {1e3 * time:.2g} ms ({cause})")
    print(f"  {form}: " + "; ".join(bounds))


def compare_with_threads(name: str, warmed: Path) -> None:
    of_threads = count(warmed, 32, MANYCHAIN_GPU_FORM="thread")
    whole = total(of_threads)
    kernels = count(warmed, 32)
    split = total(kernels)
    threads = PILOTS * max(counts["block"] for counts in kernels.values())
    shorter = whole["longest"] / split["longest"]
    more = split["warp_instructions"] / whole["warp_instructions"]
    print(f"{name}: {threads:.0f} threads for the pilots")
    print(f"  instructions: 1 / {shorter:.0f} in the longest thread, and {more:.2f} times as many in all")
    print_bounds("threads", of_threads, 0)
    print_bounds("blocks", kernels, 0)


def write_logistic(file: Path, rows: int, columns: int, groups: int = 0) -> None:
    draw = random.Random(1)
    effects = [draw.gauss(0, 0.7) for _ in range(groups)]
    lines = [",".join(["y", *(f"x{k}" for k in range(columns)), *(["g"] if groups else [])])]
    for row in range(rows):
        x = [round(draw.gauss(0, 1), 2) for _ in range(columns)]
        predictor = sum(x) / math.sqrt(columns) + (effects[row % groups] if groups else 0)
        y = int(draw.random() < 1 / (1 + math.exp(-predictor)))
        lines.append(",".join(map(str, [y, *x, *([row % groups] if groups else [])])))
    file.write_text("\n".join(lines))


def groups() -> None:
    with tempfile.TemporaryDirectory() as name:
        data = Path(name, "data.csv")
        write_logistic(data, 10_000, 2, 1000)
        words = ("fit", data, "y ~ x0 + x1 + (1 | g)", *LOGISTIC)
        compare_with_threads("1000 groups", warm_up(Path(name), 32, *words))


def field() -> None:
    with tempfile.TemporaryDirectory() as name:
        draw = random.Random(1)
        data = Path(name, "data.json")
        data.write_text(json.dumps({"n": 100, "m2": 0.5, "y": [draw.gauss(0, 1) for _ in range(10_000)]}))
        compare_with_threads(
            "a field of 10,000", warm_up(Path(name), 32, "run", EXAMPLES / "field.hpp", data)
        )


def logistic() -> None:
    """The rows' counts are linear in them, so they are taken from a tenth."""
    rows, columns, scale = 10_240, 100, 100_000 / 10_240
    with tempfile.TemporaryDirectory() as name:
        data = Path(name, "data.csv")
        write_logistic(data, rows, columns - 1)
        warmed = warm_up(Path(name), PILOTS, "fit", data, "y ~ .", *LOGISTIC)
        design_bytes = 4 * rows * columns * scale
        print("logistic, 100,000 x 100")
        of_threads = count(warmed, PILOTS, MANYCHAIN_GPU_FORM="thread")
        for counts in of_threads.values():
            counts.update({name: scale * counts[name] for name in COUNTED})
        print_bounds("threads", of_threads, design_bytes)
        for capability, gpus in (("75", (0, 1)), ("80", (2, 3))):
            kernels = count(warmed, PILOTS, GPUEMU_CAPABILITY=capability)
            of_rows = next(counts for kernel, counts in kernels.items() if "evaluate_chunks" in kernel)
            if capability == "75":
                share = 2 * rows * columns * PILOTS / 32 / of_rows["warp_instructions"]
                print(f"  the two products' multiply-adds are {share:.2f} of the row kernel's instructions")
            of_rows.update({name: scale * of_rows[name] for name in COUNTED if name != "longest"})
            print_bounds("tiles", kernels, design_bytes, gpus)


def own_logistic() -> None:
    """The rows of the same design, as a user's model."""
    rows, columns = 10_240, 100
    with tempfile.TemporaryDirectory() as name:
        table, data = Path(name, "data.csv"), Path(name, "data.json")
        write_logistic(table, rows, columns)
        values = [[float(cell) for cell in line.split(",")] for line in table.read_text().splitlines()[1:]]
        data.write_text(json.dumps({"X": [row[1:] for row in values], "y": [row[0] for row in values]}))
        # The report's draws from a proper prior would be counted too: they run the same kernel.
        model = Path(name, "flat.hpp")
        lines = (ROOT / "bench/peers/logistic.hpp").read_text().splitlines(keepends=True)
        model.write_text("".join(line for line in lines if "at.prior" not in line))
        kernels = count(warm_up(Path(name), PILOTS, "run", model, data), PILOTS, GPUEMU_CAPABILITY="75")
        of_rows = next(counts for kernel, counts in kernels.items() if "evaluate_model_chunks" in kernel)
        share = 2 * rows * columns * PILOTS / 32 / of_rows["warp_instructions"]
        print(f"a user's logistic: the products' multiply-adds are {share:.2f} of its kernel's instructions")


if __name__ == "__main__":
    run_chosen(groups, field, logistic, own_logistic)
