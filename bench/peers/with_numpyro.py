"""NumPyro's NUTS, a chain a core. Tuned: a dense metric, and on a GPU vectorised chains."""

from collections.abc import Iterator
from typing import Any

import jax
import numpy as np
from numpyro.infer.hmc import hmc

from peers.jax_models import model_of
from peers.jax_timing import Clock, keys_for
from peers.problem import USUAL_WARMUP, Problem, Run, Setting

# Warm-up and sampling run in stretches of one program, so that they are timed apart and compiled once.
STRETCH = 50


def sample(problem: Problem, setting: Setting) -> Iterator[Run]:
    model, dimension = model_of(problem)
    initialise, step = hmc(lambda x: -model(x)[0], algo="NUTS")
    warmup = -(-setting.warmup(problem) // STRETCH) * STRETCH
    is_vectorised = setting.on_gpu and setting.tuned
    chains = 256 if is_vectorised else jax.local_device_count()

    def over_chains(function: Any) -> Any:
        return jax.jit(jax.vmap(function)) if is_vectorised else jax.pmap(function)

    @over_chains
    def start(key: jax.Array) -> Any:
        point = jax.random.uniform(key, (dimension,), minval=-2, maxval=2)
        is_dense = setting.tuned and dimension < 500
        return initialise(point, warmup, dense_mass=is_dense, trajectory_length=None, rng_key=key)

    @over_chains
    def stretch(state: Any) -> Any:
        return jax.lax.scan(lambda last, _: (step(last), model(last.z)[1]), state, length=STRETCH)

    clock = Clock()
    for seed in setting.seeds:
        state, warm = clock.run(start, keys_for(seed, 0, chains))
        draws, sampling = [], 0.0
        for done in range(0, warmup + setting.draws(problem.draws), STRETCH):
            (state, values), seconds = clock.run(stretch, state)
            if done < warmup:
                warm += seconds
            else:
                sampling += seconds
                draws.append(np.asarray(values, dtype=float))
        yield Run(np.concatenate(draws, axis=1), clock.compile_seconds, warm, sampling, USUAL_WARMUP - warmup)
