"""Times the Caesarean probit beside MCMCpack, and a sweep of the panel at two sizes. All on one core."""

import statistics
import subprocess
import tempfile
from pathlib import Path

from command import EXAMPLES, ROOT, manychain

ONE_CORE = ("--backend", "cpu", "--threads", 1, "--keep", 2560)
CAESAREAN = EXAMPLES / "caesarean.csv"
FORMULA = "cbind(infected, healthy) ~ unplanned + risk_factors + antibiotics"


def peer_rate() -> float:
    words = ["Rscript", str(ROOT / "bench/moves_probit.R"), str(CAESAREAN)]
    return float(subprocess.run(words, capture_output=True, text=True, check=True).stdout)


def own_rate(move: str, seed: int) -> float:
    """The smallest effective size a second, with warm-up counted."""
    model = ("fit", CAESAREAN, FORMULA, "--family", "probit", "--prior", "normal(0, 3.162278)")
    found = manychain(*model, "--move", move, "--chains", 128, "--draws", 4000, "--seed", seed, *ONE_CORE)
    return found.smallest("ess_mean") / found.run_seconds()


def sweep_seconds(copies: int) -> float:
    """Of one chain, on so many copies of the example's thousand clusters."""
    header, *rows = (EXAMPLES / "data/panel.csv").read_text().split()
    cells = [row.split(",", 1) for row in rows]
    lines = [f"{1000 * copy + int(cluster)},{rest}" for copy in range(copies) for cluster, rest in cells]
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder, "panel.csv")
        data.write_text("\n".join([header, *lines]) + "\n")
        sizes = ("--chains", 128, "--draws", 30, "--warmup", 80, "--precision", "single", "--seed", 1)
        run = manychain("run", EXAMPLES / "panel.hpp", data, *sizes, *ONE_CORE).run
    return float(run["seconds"]["sampling"] / (run["chains"] * run["draws"]))


def main() -> None:
    peer = statistics.median(peer_rate() for _ in range(3))
    print(f"MCMCprobit: {peer:,.0f} effective draws a second")
    for move, goal in (("gibbs", 5), ("tailored", 100)):
        rate = statistics.median(own_rate(move, seed) for seed in (1, 2, 3))
        print(f"{move}: {rate:,.0f}, which is {rate / peer:.1f} times as many (goal {goal})")
    for copies in (1, 10):
        print(f"panel of {1000 * copies} clusters: {1e6 * sweep_seconds(copies) / copies:.0f} ns a cluster")


if __name__ == "__main__":
    main()
