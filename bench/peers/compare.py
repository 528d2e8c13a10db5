"""Times manychain and its peers on the same cores, and writes a table and plots.

The published posteriors need MANYCHAIN_REFERENCE_DATA. docs/performance.md has the method.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from peers import results
from peers.measure import PROBLEMS
from peers.problem import WORK, Setting

SIMULATED = ("large_logistic", "many_groups", "liang_wong")
# A peer's run on these takes up to a minute.
COSTLY = ("diamonds", "large_logistic", "many_groups")


@dataclass
class Sampler:
    name: str
    entry: str
    """The module and function that run it."""
    tuned: bool = False
    on_gpu: bool = False


def has_gpu() -> bool:
    listing = shutil.which("nvidia-smi") and subprocess.run(
        ["nvidia-smi", "--list-gpus"], capture_output=True
    )
    return isinstance(listing, subprocess.CompletedProcess) and listing.stdout.startswith(b"GPU")


def samplers_for(problem: str) -> list[Sampler]:
    if problem == "liang_wong":
        portable = [Sampler("manychain", "modes.sample_manychain"), Sampler("JAX", "jax_tempering.sample")]
        cpu_only = [Sampler("ptemcee", "modes.sample_ptemcee")]
    else:
        portable, cpu_only = [Sampler("manychain", "with_manychain.sample")], []
        if problem == "german_credit":
            portable.append(Sampler("manychain, own model", "with_manychain.sample_own_model"))
        for peer in ("NumPyro", "BlackJAX", "nutpie", *(["Stan"] if "CMDSTAN" in os.environ else [])):
            entry = f"with_{peer.lower()}.sample"
            both = [Sampler(peer, entry), Sampler(f"{peer}, tuned", entry, tuned=True)]
            # In 1000 dimensions an expert would keep NUTS's diagonal metric.
            if problem == "many_groups" and peer in ("NumPyro", "Stan"):
                both.pop()
            (portable if peer in ("NumPyro", "BlackJAX") else cpu_only).extend(both)
    on_gpu = [Sampler(f"{each.name} (GPU)", each.entry, each.tuned, True) for each in portable]
    return portable + cpu_only + (on_gpu if has_gpu() else [])


def measure(problem: str, sampler: Sampler, asked: argparse.Namespace) -> dict[str, Any]:
    is_ours = sampler.name.startswith("manychain")
    repeats = asked.costly_repeats if problem in COSTLY and not is_ours else asked.repeats
    setting = Setting(sampler.tuned, asked.effort, list(range(1, repeats + 1)), sampler.on_gpu)
    words = [sys.executable, "-m", "peers.measure", problem, sampler.entry, json.dumps(asdict(setting))]
    done = subprocess.run(["timeout", str(asked.timeout), *words], capture_output=True, text=True)
    if done.returncode != 0:
        print("out of time" if done.returncode == 124 else done.stderr[-2000:], file=sys.stderr)
    runs = json.loads(done.stdout.splitlines()[-1]) if done.returncode == 0 else []
    return {
        "problem": problem,
        "sampler": sampler.name,
        "tuned": sampler.tuned,
        "on_gpu": sampler.on_gpu,
        "runs": runs,
    }


def main() -> None:
    everything = [*PROBLEMS, "liang_wong"]
    parser = argparse.ArgumentParser(prog="bench/peers/run", description=__doc__)
    parser.add_argument("--problems", nargs="+", choices=everything, default=everything)
    parser.add_argument("--samplers", nargs="+", default=[""], help="only those whose names start so")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--costly-repeats", type=int, default=3, help=f"of the peers on {', '.join(COSTLY)}")
    parser.add_argument(
        "--effort", type=float, default=1, help="a factor on the peers' draws; more scales less"
    )
    parser.add_argument("--timeout", type=int, default=3600, help="seconds for one sampler on one problem")
    parser.add_argument("--output", type=Path, default=WORK / "results")
    parser.add_argument("--update", action="store_true", help="keep the output's other measurements")
    asked = parser.parse_args()

    WORK.mkdir(parents=True, exist_ok=True)
    asked.output.mkdir(parents=True, exist_ok=True)
    file = asked.output / "measurements.json"
    rows = json.loads(file.read_text()) if asked.update and file.exists() else []
    for problem in asked.problems:
        if problem not in SIMULATED and not os.environ.get("MANYCHAIN_REFERENCE_DATA"):
            print(f"{problem}: skipped, since MANYCHAIN_REFERENCE_DATA is not set", flush=True)
            continue
        for sampler in samplers_for(problem):
            if not sampler.name.startswith(tuple(asked.samplers)):
                continue
            row = measure(problem, sampler, asked)
            rows = [old for old in rows if (old["problem"], old["sampler"]) != (problem, sampler.name)] + [
                row
            ]
            file.write_text(json.dumps(rows, indent=1))
            print(results.line_of(row), flush=True)
    results.write(rows, asked.output)
    print(f"\n{results.ratio_table(rows)}\nThe tables and the plot are in {asked.output}")
    sys.exit(0 if all(row["runs"] for row in rows) else 1)


if __name__ == "__main__":
    main()
