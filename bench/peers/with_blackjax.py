"""BlackJAX's ChEES-HMC on vectorised chains, as its documentation sets it up.

Tuned: the chains start from the Laplace approximation and run in its whitened coordinates, which
amounts to a dense metric. Their warm-up is then short, and their sampling is spread over the cores.
"""

from collections.abc import Iterator
from typing import Any

import blackjax
import jax
import jax.numpy as jnp
import numpy as np
import optax
import scipy

from peers.jax_models import model_of
from peers.jax_timing import Clock, keys_for, timed
from peers.problem import Problem, Run, Setting

USUAL_WARMUP, TUNED_WARMUP = 300, 60


def laplace(clock: Clock, slopes: Any, dimension: int) -> tuple[np.ndarray, np.ndarray]:
    """Returns the mode, and a root of the covariance there."""

    def energy(x: np.ndarray) -> tuple[float, np.ndarray]:
        value, gradient = clock.run(slopes, x.astype(np.float32))[0]
        return -float(value), -np.asarray(gradient, dtype=float)

    mode = scipy.optimize.minimize(energy, np.full(dimension, 0.1), jac=True, method="L-BFGS-B").x
    for _ in range(2):  # a Newton step between them finishes what single precision kept the search from
        here = energy(mode)[1]
        changes = np.array([energy(mode + step)[1] - here for step in 1e-3 * np.eye(dimension)]) / 1e-3
        values, vectors = np.linalg.eigh((changes + changes.T) / 2)
        root = vectors / np.sqrt(np.abs(values))
        mode -= root @ (root.T @ here)
    return mode.astype(np.float32), root.astype(np.float32)


def sample(problem: Problem, setting: Setting) -> Iterator[Run]:
    model, dimension = model_of(problem)
    # A hierarchy's mode is the neck of its funnel, so an expert would not start from there.
    is_whitened = setting.tuned and problem.model not in ("groups", "eight_schools")
    devices = jax.local_device_count() if setting.tuned else 1
    is_costly = problem.goal < 100_000
    chains = 4096 if setting.on_gpu else 16 if is_costly else 128 if setting.tuned else 64
    chains = -(-chains // devices) * devices
    usual = TUNED_WARMUP if is_whitened else USUAL_WARMUP
    warmup = setting.warmup(problem, usual)
    draws = setting.draws(max(60, problem.draws // 10))

    def whitened(frame: Any) -> Any:
        return (lambda z: model(frame[0] + frame[1] @ z)) if is_whitened else model

    @jax.jit
    def adapt(key: jax.Array, frame: Any) -> Any:
        shape = (chains, dimension)
        starts = (
            jax.random.normal(key, shape)
            if is_whitened
            else jax.random.uniform(key, shape, minval=-2, maxval=2)
        )
        chees = blackjax.chees_adaptation(lambda z: whitened(frame)(z)[0], chains)
        optimiser = optax.adam(0.25, b1=0, b2=0.95)
        (state, tuned), _ = chees.run(key, starts, 0.3 if is_whitened else 0.01, optimiser, warmup)
        fixed.update({name: value for name, value in tuned.items() if callable(value)})
        numbers = {name: value for name, value in tuned.items() if not callable(value)}
        return jax.tree.map(lambda leaf: leaf.reshape(devices, -1, *leaf.shape[1:]), state), numbers

    def run(key: jax.Array, state: Any, numbers: Any, frame: Any) -> jax.Array:
        step = jax.vmap(blackjax.dynamic_hmc(lambda z: whitened(frame)(z)[0], **numbers, **fixed).step)

        def iterate(last: Any, iteration_key: jax.Array) -> Any:
            following, _ = step(jax.random.split(iteration_key, chains // devices), last)
            return following, jax.vmap(whitened(frame))(following.position)[1]

        return jnp.swapaxes(jax.lax.scan(iterate, state, jax.random.split(key, draws))[1], 0, 1)

    fixed: dict[str, Any] = {}
    clock = Clock()
    spread = jax.pmap(run, in_axes=(0, 0, None, None), devices=jax.local_devices()[:devices])
    slopes = jax.jit(jax.value_and_grad(lambda x: model(x)[0]))
    for seed in setting.seeds:
        frame, search = None, 0.0
        if is_whitened:
            clock.run(slopes, np.zeros(dimension, np.float32))
            frame, search = timed(lambda: laplace(clock, slopes, dimension))
        tuning, warm = clock.run(adapt, jax.random.PRNGKey(seed), frame)
        keys = np.asarray(keys_for(seed, 1, devices))
        values, sampling = clock.run(spread, keys, *jax.device_get(tuning), frame)
        found = np.asarray(values, dtype=float).reshape(chains, draws, -1)
        yield Run(found, clock.compile_seconds, search + warm, sampling, usual - warmup)
