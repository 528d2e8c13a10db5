"""Times `sample` on Python functions. Name some of calls, beside_emcee and beside_blackjax, or none."""

import os
import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import arviz
import manychain as mc
import numpy as np
from command import run_chosen

SEEDS = [1, 2, 3]


def calls() -> None:
    """With few chains the sampler's own work is small, so this bounds what a call costs."""
    inside, count = 0.0, 0

    def density(x: Any) -> Any:
        nonlocal inside, count
        start = time.perf_counter()
        values = -0.5 * np.einsum("ij,ij->i", x, x)
        inside, count = inside + time.perf_counter() - start, count + 1
        return values

    for chains in 32, 512:
        seconds = []
        for draws in 2000, 22_000:
            inside, count = 0.0, 0
            start = time.perf_counter()
            mc.sample(density, start=np.zeros(10), chains=chains, draws=draws, keep=4000, threads=1, seed=1)
            seconds.append((time.perf_counter() - start - inside, count))
        (short, few), (long, many) = seconds
        print(f"{chains} chains: {1e6 * (long - short) / (many - few):.1f} us a batch, less the function")


def rate_of(ess: float, means: Any, errors: Any, exact: Any, seconds: float) -> float:
    if (np.abs(means - exact) > 5 * errors).any():
        raise SystemExit(f"the means {means} are not {exact}")
    return ess / seconds


def peers_rate(draws: Any, exact: Any, seconds: float, exact_error: Any = 0) -> float:
    data = arviz.convert_to_dataset(draws)
    errors = np.hypot(arviz.mcse(data)["x"].values, exact_error)
    return rate_of(float(arviz.ess(data)["x"].min()), draws.mean(axis=(0, 1)), errors, exact, seconds)


def our_rate(sample: Callable[[], Any], exact: Any, exact_error: Any = 0) -> float:
    start = time.perf_counter()
    fit = sample()
    seconds, table = time.perf_counter() - start, fit.summary.to_frame()
    ess = table[["ess_mean", "ess_bulk"]].to_numpy().min() if fit.converged else 0
    return rate_of(ess, table["mean"].to_numpy(), np.hypot(table["mcse_mean"], exact_error), exact, seconds)


def show(name: str, ours: list[float], theirs: list[float]) -> None:
    one, other = statistics.median(ours), statistics.median(theirs)
    print(f"effective draws a second: ours {one:,.0f}, {name} {other:,.0f}; ratio {one / other:.1f}")


def beside_emcee() -> None:
    """A linear regression of 200 rows on 10 correlated predictors, whose posterior is normal."""
    import emcee

    chance = np.random.default_rng(1)
    design = chance.normal(size=(200, 10)) + chance.normal(size=(200, 1))
    y = design @ chance.normal(size=10) + chance.normal(size=200)
    exact = np.linalg.lstsq(design, y)[0]

    def density(x: Any) -> Any:
        residuals = x @ design.T - y
        return -0.5 * np.einsum("ij,ij->i", residuals, residuals)

    ours = [our_rate(partial(mc.sample, density, start=np.zeros(10), seed=seed), exact) for seed in SEEDS]
    for walkers, steps in (32, 20_000), (512, 8000):
        theirs = []
        for seed in SEEDS:
            np.random.seed(seed)
            sampler = emcee.EnsembleSampler(walkers, 10, density, vectorize=True)
            start = time.perf_counter()
            sampler.run_mcmc(exact + 1e-2 * chance.normal(size=(walkers, 10)), steps)
            seconds = time.perf_counter() - start
            theirs.append(peers_rate(sampler.get_chain(discard=500).swapaxes(0, 1), exact, seconds))
        show(f"emcee with {walkers} walkers", ours, theirs)


def beside_blackjax() -> None:
    """German credit in single precision. Both sides' times hold JAX's compiling, and then leave it out."""
    if not os.environ.get("MANYCHAIN_REFERENCE_DATA"):
        print("German credit is skipped: MANYCHAIN_REFERENCE_DATA is not set")
        return
    import jax
    from peers import jax_models, published, with_blackjax
    from peers.problem import Setting

    problem = published.german_credit()
    model, dimension = jax_models.model_of(problem)
    exact, error = problem.reference[:, 0], problem.reference[:, 2]
    density = jax.jit(jax.vmap(jax.value_and_grad(lambda x: model(x)[0])))

    def ours_with(seed: int) -> float:
        return our_rate(lambda: mc.sample(density, start=jax.numpy.zeros(dimension), seed=seed), exact, error)

    first = ours_with(0)
    ours = [ours_with(seed) for seed in SEEDS]
    runs = list(with_blackjax.sample(problem, Setting(tuned=False, effort=1, seeds=SEEDS)))
    seconds = [run.warmup_seconds + run.sampling_seconds for run in runs]
    show(
        "BlackJAX, with compiling",
        [first],
        [peers_rate(runs[0].draws, exact, seconds[0] + runs[0].compile_seconds, error)],
    )
    show(
        "BlackJAX",
        ours,
        [peers_rate(run.draws, exact, took, error) for run, took in zip(runs, seconds, strict=True)],
    )


if __name__ == "__main__":
    run_chosen(calls, beside_emcee, beside_blackjax)
