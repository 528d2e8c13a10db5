"""The posteriors for NumPyro and BlackJAX, in JAX's single precision.

Each takes an unconstrained position, and gives its log density and the constrained scalars.
"""

from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
from jax.nn import log_sigmoid, sigmoid

from peers.problem import Problem

Data = dict[str, Any]
Point = tuple[jax.Array, jax.Array]


def normal(residuals: jax.Array, sd: Any) -> jax.Array:
    return jnp.sum(-0.5 * (residuals / sd) ** 2 - jnp.log(sd))


def logistic(data: Data, x: jax.Array) -> Point:
    return jnp.sum(log_sigmoid((2 * data["y"] - 1) * (data["X"] @ x))) + normal(x, 1.0), x


def eight_schools(data: Data, x: jax.Array) -> Point:
    mu, tau = x[-2], jnp.exp(x[-1])
    theta = mu + tau * x[:-2]
    prior = normal(x[:-2], 1.0) + normal(mu, 5.0) - jnp.log1p((tau / 5) ** 2) + x[-1]
    return prior + normal(data["y"] - theta, data["sigma"]), jnp.r_[theta, mu, tau]


def garch(data: Data, x: jax.Array) -> Point:
    mu, alpha0, alpha1 = x[0], jnp.exp(x[1]), sigmoid(x[2])
    beta1 = (1 - alpha1) * sigmoid(x[3])
    jacobian = x[1] + jnp.sum(log_sigmoid(x[2:]) + log_sigmoid(-x[2:])) + log_sigmoid(-x[2])
    shocks = alpha0 + alpha1 * (data["y"] - mu) ** 2
    _, variances = jax.lax.scan(lambda last, shock: (shock + beta1 * last, last), data["sigma1"] ** 2, shocks)
    return jacobian + normal(data["y"] - mu, jnp.sqrt(variances)), jnp.r_[mu, alpha0, alpha1, beta1]


def hmm(data: Data, x: jax.Array) -> Point:
    stays, returns = sigmoid(x[:2])
    mu = jnp.cumsum(jnp.exp(x[2:]))
    prior = jnp.sum(log_sigmoid(x[:2]) + log_sigmoid(-x[:2]) + x[2:]) + normal(mu - jnp.array([3, 10]), 1.0)
    low, high = (-0.5 * (data["y"] - level) ** 2 for level in mu)

    def filtered(first: jax.Array, evidence: jax.Array) -> Point:
        return returns + (stays - returns) * sigmoid(jnp.log(first / (1 - first)) + evidence), first

    _, first = jax.lax.scan(filtered, jnp.float32(0.5), low - high)
    likelihood = jnp.sum(jnp.logaddexp(jnp.log(first) + low, jnp.log1p(-first) + high))
    return prior + likelihood, jnp.r_[stays, 1 - stays, returns, 1 - returns, mu]


def linear(data: Data, x: jax.Array) -> Point:
    b, intercept, sigma = x[:-2], x[-2], jnp.exp(x[-1])
    prior = normal(b, 1.0) - 2 * jnp.log1p((intercept - 8) ** 2 / 300) - 2 * jnp.log1p(sigma**2 / 300) + x[-1]
    return prior + normal(data["y"] - intercept - data["X"] @ b, sigma), jnp.r_[b, intercept, sigma]


def groups(data: Data, x: jax.Array) -> Point:
    b, logs, effect = jnp.split(x, [data["X"].shape[1], data["X"].shape[1] + 2])
    scales = jnp.exp(logs)
    prior = normal(b, 5.0) + normal(scales, 2.0) + jnp.sum(logs) + normal(effect, scales[1])
    return prior + normal(data["y"] - data["X"] @ b - effect[data["g"] - 1], scales[0]), jnp.r_[
        b, scales, effect
    ]


MODELS = {model.__name__: model for model in (logistic, eight_schools, garch, hmm, linear, groups)}


def model_of(problem: Problem) -> tuple[Callable[[jax.Array], Point], int]:
    """Returns the model with its data, and its dimension."""
    data = {name: jnp.asarray(value) for name, value in problem.data.items()}
    dimension = 4 if problem.model == "hmm" else len(problem.reference)
    return lambda x: MODELS[problem.model](data, x), dimension
