"""Runs the peers on a continuous target. `size` is our number of draws, and sets theirs in proportion."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import ndtri

from tempered.likelihoods import problem_of
from tempered.ours import Trial
from tempered.targets import Target


def weight_error(target: Target, points: Any, log_weights: Any = None) -> float:
    if log_weights is not None:
        cumulative = np.exp(log_weights - log_weights.max()).cumsum()
        points = points[np.searchsorted(cumulative, (np.arange(20_000) + 0.5) / 20_000 * cumulative[-1])]
    return target.weight_error(points[:, : len(target.variables)].tolist())


def with_dynesty(target: Target, size: int, seed: int) -> Trial:
    import dynesty

    problem = problem_of(target, np, ndtri)
    start = time.perf_counter()
    sampler = dynesty.NestedSampler(
        problem.log_likelihood,
        problem.from_cube,
        problem.dimension,
        nlive=10 * size,
        rstate=np.random.default_rng(seed),
    )
    sampler.run_nested(print_progress=False)
    seconds = time.perf_counter() - start
    found = sampler.results
    return Trial(seconds, found.ncall.sum(), found.logz[-1], weight_error(target, found.samples, found.logwt))


def with_nautilus(target: Target, size: int, seed: int) -> Trial:
    import nautilus

    problem = problem_of(target, np, ndtri)
    start = time.perf_counter()
    sampler = nautilus.Sampler(
        problem.from_cube,
        problem.log_likelihood,
        problem.dimension,
        n_live=20 * size,
        vectorized=True,
        seed=seed,
    )
    sampler.run(n_eff=100 * size)
    seconds = time.perf_counter() - start
    points, log_weights, _ = sampler.posterior()
    return Trial(seconds, sampler.n_like, sampler.log_z, weight_error(target, points, log_weights))


def with_ptemcee(target: Target, size: int, seed: int) -> Trial:
    vars(np).update(float=float, trapz=np.trapezoid)  # ptemcee is older than NumPy 1.24
    import ptemcee

    problem = problem_of(target, np, ndtri)
    rungs, walkers, steps = 16, max(32, 2 * problem.dimension + 2), 10 * size
    sampler = ptemcee.Sampler(
        walkers,
        problem.dimension,
        lambda u: problem.log_likelihood(problem.from_cube(u)),
        lambda u: 0.0 if u.min() > 0 and u.max() < 1 else -np.inf,
        ntemps=rungs,
        Tmax=np.inf,
        random=np.random.RandomState(seed),
    )
    start = time.perf_counter()
    for _ in sampler.sample(
        np.random.default_rng(seed).random((rungs, walkers, problem.dimension)), steps, adapt=True
    ):
        pass
    seconds = time.perf_counter() - start
    points = problem.from_cube(sampler.chain[0, :, steps // 2 :].reshape(-1, problem.dimension))
    log_evidence = sampler.log_evidence_estimate(fburnin=0.5)[0]
    return Trial(seconds, rungs * walkers * steps, log_evidence, weight_error(target, points))


def with_blackjax(target: Target, size: int, seed: int) -> Trial:
    """Adaptive tempering around HMC, on the cube's logits. Its time leaves out compiling, as ours does."""
    import blackjax
    import jax
    import jax.numpy as jnp

    problem = problem_of(target, jnp, jax.scipy.special.ndtri)
    particles, moves, leapfrog_steps = 40 * size, 4, 4

    def placed(z: Any) -> Any:
        return problem.from_cube(jnp.clip(jax.nn.sigmoid(z), 1e-7, 1 - 1e-7))

    def kernel(step_size: Any, variances: Any) -> Any:
        tuning = {
            "step_size": step_size,
            "inverse_mass_matrix": variances,
            "num_integration_steps": leapfrog_steps,
        }
        return blackjax.adaptive_tempered_smc(
            lambda z: (jax.nn.log_sigmoid(z) + jax.nn.log_sigmoid(-z)).sum(),
            lambda z: problem.log_likelihood(placed(z)),
            blackjax.hmc.build_kernel(),
            blackjax.hmc.init,
            blackjax.smc.extend_params(tuning),
            blackjax.smc.resampling.systematic,
            0.7,
            num_mcmc_steps=moves,
        )

    @jax.jit
    def stage(key: Any, state: Any, step_size: Any) -> Any:
        state, info = kernel(step_size, state.particles.var(0)).step(key, state)
        acceptance = info.update_info.acceptance_rate.mean()
        return state, step_size * jnp.exp(2 * (acceptance - 0.75)), info.log_likelihood_increment

    key = jax.random.key(seed)
    step_size = jnp.float32(0.3)
    state = kernel(step_size, jnp.ones(problem.dimension)).init(
        jax.random.logistic(key, (particles, problem.dimension))
    )
    jax.block_until_ready(stage(key, *stage(key, state, step_size)[:2]))
    start, log_evidence, stages = time.perf_counter(), 0.0, 0
    while state.tempering_param < 1 and stages < 1000:
        stages += 1
        state, step_size, increment = stage(jax.random.fold_in(key, stages), state, step_size)
        log_evidence += float(increment)
    seconds = time.perf_counter() - start
    error = weight_error(
        target, np.asarray(placed(state.particles)), np.log(np.asarray(state.weights, float) + 1e-300)
    )
    return Trial(seconds, stages * particles * (moves * leapfrog_steps + 2), log_evidence, error)


PEERS: dict[str, Callable[[Target, int, int], Trial]] = {
    "dynesty": with_dynesty,
    "nautilus": with_nautilus,
    "ptemcee": with_ptemcee,
    "blackjax-smc": with_blackjax,
}
