"""Our tempering scheme in jitted JAX, for the Liang-Wong mixture: many ladders, HMC on each rung, even-odd
swaps, fresh draws from the prior on the hottest rung, and a ladder spaced for equal rejection."""

from collections.abc import Iterator
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from peers.jax_timing import Clock, keys_for
from peers.modes import CENTERS, LOWER, UPPER
from peers.problem import Run, Setting

RUNGS, LEAPFROG_STEPS, STRETCH, WARMUP_STRETCHES = 7, 2, 20, 8


def likelihood(x: jax.Array) -> tuple[jax.Array, jax.Array]:
    """Its log and its gradient. The ladders are the last axis, which XLA vectorises."""
    offsets = x[None] - CENTERS[:, :, None, None].astype(np.float32)
    logs = -50 * (offsets[:, 0] ** 2 + offsets[:, 1] ** 2)
    largest = logs.max(0)
    shares = jnp.exp(logs - largest)
    total = shares.sum(0)
    return largest + jnp.log(total), -100 * (shares[:, None] * offsets).sum(0) / total


def move(key: jax.Array, state: Any, powers: jax.Array, sizes: jax.Array) -> tuple[Any, jax.Array]:
    keys = jax.random.split(key, 4)
    x, level, slope = state
    size = sizes * jax.random.uniform(keys[0], minval=0.5, maxval=1.5)
    first = jax.random.normal(keys[1], x.shape)
    momentum, proposal = first + size / 2 * powers * slope, x
    fresh = jax.random.uniform(keys[2], x[:, -1].shape, minval=LOWER, maxval=UPPER)
    for step in range(LEAPFROG_STEPS):
        proposal = (proposal + size * momentum).at[:, -1].set(fresh)
        new_level, new_slope = likelihood(proposal)
        momentum += (size if step + 1 < LEAPFROG_STEPS else size / 2) * powers * new_slope
    log_ratio = powers * (new_level - level) + ((first**2).sum(0) - (momentum**2).sum(0)) / 2
    is_inside = ((proposal > LOWER) & (proposal < UPPER)).all(0)
    accepted = is_inside & (jnp.log(jax.random.uniform(keys[3], level.shape)) < log_ratio)
    moved = (proposal, new_level, new_slope)
    return jax.tree.map(lambda new, old: jnp.where(accepted, new, old), moved, state), accepted.mean(1)


def swap(key: jax.Array, state: Any, powers: jax.Array, parity: jax.Array) -> tuple[Any, jax.Array]:
    level = state[1]
    chances = jnp.exp(jnp.minimum((powers[:-1] - powers[1:]) * (level[1:] - level[:-1]), 0))
    accepted = (jax.random.uniform(key, chances.shape) < chances) & (jnp.arange(RUNGS - 1) % 2 == parity)[
        :, None
    ]
    up, down = (jnp.pad(accepted, (sides, (0, 0))) for sides in ((0, 1), (1, 0)))
    swapped = jax.tree.map(
        lambda a: jnp.where(up, jnp.roll(a, -1, -2), jnp.where(down, jnp.roll(a, 1, -2), a)), state
    )
    return swapped, chances.mean(1)


def stretch(key: jax.Array, x: jax.Array, powers: jax.Array, sizes: jax.Array) -> Any:
    def scan(state: Any, index: jax.Array) -> Any:
        moving, swapping = jax.random.split(jax.random.fold_in(key, index))
        state, acceptances = move(moving, state, powers[:, None], sizes[:, None])
        state, swap_rates = swap(swapping, state, powers[:, None], index % 2)
        return state, (state[0][:, 0].T, acceptances, swap_rates)

    state, records = jax.lax.scan(scan, (x, *likelihood(x)), jnp.arange(STRETCH))
    return state[0], records


def sample(setting: Setting) -> Iterator[Run]:
    devices = jax.local_device_count()
    ladders = 4096 if setting.on_gpu else 128
    spread = jax.pmap(stretch, in_axes=(0, 0, None, None))
    clock = Clock()
    for seed in setting.seeds:
        x = np.random.default_rng(seed).uniform(LOWER, UPPER, (devices, 2, RUNGS, ladders)).astype(np.float32)
        powers = np.r_[np.geomspace(1, 1e-3, RUNGS - 1), 0]
        factors = np.ones(RUNGS)
        draws, warm, sampling = [], 0.0, 0.0
        for stage in range(WARMUP_STRETCHES + setting.draws(60)):
            sizes = factors * 0.1 / np.sqrt(powers + 1e-3)
            keys = np.asarray(keys_for(seed, stage, devices))
            (x, records), seconds = clock.run(
                spread, keys, x, powers.astype(np.float32), sizes.astype(np.float32)
            )
            x = np.asarray(x)
            if stage >= WARMUP_STRETCHES:
                draws.append(np.asarray(records[0]))
                sampling += seconds
                continue
            warm += seconds
            acceptances, swap_rates = (np.asarray(record).mean((0, 1)) for record in records[1:])
            factors *= np.exp(np.minimum(acceptances - 0.75, 0.15))
            barrier = np.r_[0, np.cumsum(1 - swap_rates)]
            powers = (
                np.exp(np.interp(np.linspace(0, barrier[-1], RUNGS), barrier, np.log(powers + 3e-4))) - 3e-4
            )
            powers[[0, -1]] = 1, 0
        yield Run(np.array(draws), clock.compile_seconds, warm, sampling)
