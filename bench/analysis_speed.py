"""Times whole commands of an analysis. Name some of slopes, loo and predict, or none for all."""

import json
import os
import random
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from command import BUILD, manychain, run_chosen

# It prints the seconds of the log likelihoods and of loo, without the reading of the files.
LOO_IN_R = """
files <- commandArgs(TRUE); data <- read.csv(files[1]); draws <- read.csv(files[2])
took <- system.time({
  terms <- sapply(seq_len(nrow(data)), function(n)
    dnorm(data$y[n], draws$Intercept + draws$x * data$x[n], draws$sigma, TRUE))
  found <- loo::loo(terms, r_eff = rep(1, nrow(data)), cores = as.integer(files[3]))
})
cat(took[["elapsed"]], nrow(draws), found$estimates["elpd_loo", 1])
"""


def timed(*words: object) -> tuple[float, float]:
    """The command's seconds, and its peak memory in MB."""
    start = time.perf_counter()
    child = subprocess.Popen([BUILD / "manychain", *map(str, words), "--quiet"], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        raise SystemExit(f"{words} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def line(file: Path, rows: int) -> Path:
    chance = random.Random(1)
    points = (chance.gauss(0, 1) for _ in range(rows))
    file.write_text("x,y\n" + "".join(f"{x:.5f},{1 + x + chance.gauss(0, 1):.5f}\n" for x in points))
    return file


def slopes() -> None:
    with tempfile.NamedTemporaryFile(suffix=".csv") as data:
        subprocess.run(["Rscript", "-e", "write.csv(lme4::sleepstudy)"], stdout=data, check=True)
        formula = "Reaction ~ Days + (Days | Subject)"
        runs = [
            manychain("fit", data.name, formula, "--seed", seed, environment={"CXX": "/none", "PATH": ""})
            for seed in range(1, 21)
        ]
    seconds = [run.seconds for run in runs]
    print(
        f"sleepstudy with slopes, on the {runs[0].run['model']['code']}: "
        f"{statistics.median(seconds):.2f} s at "
        f"the median of 20 seeds, from {min(seconds):.2f} to {max(seconds):.2f}; "
        f"{sum(run.run['converged'] for run in runs)} converged"
    )


def loo() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for rows in 1000, 10_000, 100_000:
            data = line(folder / "line.csv", rows)
            timed("fit", data, "y ~ x", "--keep", 4096, "--seed", 1, "--output", folder / "run", "--force")
            seconds, memory = timed(
                "loo", folder / "run", "--draws", 4096, "--output", folder / "loo", "--force"
            )
            [ours] = json.loads((folder / "loo/loo.json").read_text())
            text = f"loo, {rows} rows x {ours['draws']} draws: {seconds:.2f} s, {memory:.0f} MB"
            if rows <= 10_000:
                words = ["Rscript", "-e", LOO_IN_R, data, folder / "run/draws.csv", os.cpu_count()]
                theirs, draws, elpd = map(
                    float, subprocess.check_output([str(word) for word in words]).split()
                )
                if draws != ours["draws"] or abs(elpd - ours["elpd_loo"]) > 0.01:
                    raise SystemExit(f"R has {elpd} from {draws} draws, and we have {ours['elpd_loo']}")
                text += f"; R takes {theirs / seconds:.1f} times as long"
            print(text)


def predict() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        timed("fit", line(folder / "line.csv", 1000), "y ~ x", "--seed", 1, "--output", folder / "run")
        for rows in 10_000, 100_000, 1_000_000:
            data = line(folder / "new.csv", rows)
            seconds, memory = timed(
                "predict", folder / "run", data, "--draws", 1000, "--output", folder / "new", "--force"
            )
            print(f"predict, {rows} rows x 1000 draws: {1e6 * seconds / rows:.1f} us a row, {memory:.0f} MB")


if __name__ == "__main__":
    run_chosen(slopes, loo, predict)
