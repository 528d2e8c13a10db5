"""What the learned map, step halving and NUTS achieve on funnels and curves."""

import tempfile
from pathlib import Path
from statistics import median

from command import EXAMPLES, Result, counters_alone, manychain, run_chosen
from gpu.sampling import ENVIRONMENT, sampling_kernel

from curved.problems import Problem, published, schools, simulated

NUTS = ("--move", "nuts")
UNMAPPED = ("--reparameterize", "none")
SEEDS = (1, 2, 3)


def run(problem: Problem, *options: object) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        return manychain(*problem.words(Path(folder)), "--backend", "cpu", "--keep", 2560, *options)


def column(found: Result, problem: Problem, name: str) -> dict[str, float]:
    return {
        row["variable"]: float(row[name]) for row in found.summary if row["variable"] in problem.variables
    }


def ess_for_each_gradient(found: Result, problem: Problem) -> float:
    return float(min(column(found, problem, "ess_mean").values()) / found.run["evaluations"]["sampling"])


def efficiency() -> None:
    from curved import with_numpyro

    print(
        "The smallest ESS for each gradient: medians over three seeds, with a * for each run that was flagged"
    )
    print(
        "posterior, the defaults, --move nuts, NumPyro, ratio, most gradients in warm-up, NumPyro's worst sd"
    )
    for problem in simulated() + published():
        own, nuts = (
            [run(problem, *move, "--chains", 256, "--draws", 400, "--seed", seed) for seed in SEEDS]
            for move in ((), NUTS)
        )
        peer = [with_numpyro.sample(problem, 2500, seed) for seed in SEEDS]
        rates = [median(ess_for_each_gradient(found, problem) for found in runs) for runs in (own, nuts)]
        rates.append(median(found.ess_for_each_gradient for found in peer))
        flags = [sum(not found.run["converged"] for found in runs) for runs in (own, nuts)]
        flags.append(sum(found.divergences > 0 for found in peer))
        sds = column(own[0], problem, "sd")
        worst = max((found.sds[name] / sd - 1 for found in peer for name, sd in sds.items()), key=abs)
        warmup = max(found.run["evaluations"]["warmup_per_chain"] for found in own)
        cells = [f"{rate:.2g}{'*' * count}" for rate, count in zip(rates, flags, strict=True)]
        print(
            problem.name, *cells, f"{rates[0] / rates[2]:.3g}", warmup, f"{worst:+.0%}", sep=", ", flush=True
        )


def lanes() -> None:
    """The model marks each evaluation with an event, which the interpreter counts by warps and by threads."""
    banana = simulated()[2]
    for problem, options in (
        (schools(), NUTS),
        (banana, NUTS + UNMAPPED),
        (banana, UNMAPPED),
        (schools(), NUTS + UNMAPPED),
    ):
        totals = []
        # The difference of two runs leaves warm-up out, whose launches are of one iteration.
        for draws in (8, 800):
            with tempfile.TemporaryDirectory() as folder:
                words = [*problem.words(Path(folder)), *options, "--precision", "single", "--chains", 32]
                words += ["--draws", draws, "--warmup", 220, "--seed", 1]
                totals.append(sampling_kernel(counters_alone(*words, environment=ENVIRONMENT)))
        warps, threads = (int(totals[1][key]) - int(totals[0][key]) for key in ("events", "event_lanes"))
        name = " ".join([problem.name, *options])
        print(f"{name}:  {threads / warps / 32:.2f} of the lanes work in an evaluation", flush=True)


def verdicts() -> None:
    """False alarms, on posteriors that the defaults sample rightly."""
    seeds = range(1, 201)
    for problem in simulated()[:4]:
        flagged = sum(not run(problem, "--seed", seed).run["converged"] for seed in seeds)
        print(f"{problem.name}: {flagged} of {len(seeds)} runs are flagged", flush=True)
    words = ("run", EXAMPLES / "eight_schools.hpp", EXAMPLES / "data/eight_schools.json", "--backend", "cpu")
    flagged = sum(not manychain(*words, "--keep", 2560, "--seed", seed).run["converged"] for seed in seeds)
    print(f"non-centred schools: {flagged} of {len(seeds)} runs are flagged")


if __name__ == "__main__":
    run_chosen(efficiency, lanes, verdicts)
