"""nutpie's NUTS on PyMC models under Numba, a chain a core. Tuned: its low-rank metric."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np
import nutpie
import pymc as pm
import pytensor
import pytensor.tensor as pt

from peers.problem import CORES, Problem, Run, Setting, side_by_side


def logistic(data: dict[str, Any]) -> None:
    pm.Bernoulli("y", logit_p=pt.dot(data["X"], pm.Normal("w", shape=data["K"])), observed=data["y"])


def eight_schools(data: dict[str, Any]) -> None:
    spread = pm.HalfCauchy("tau", 5) * pm.Normal("eta", shape=data["J"])
    pm.Normal(
        "y", pm.Deterministic("theta", pm.Normal("mu", 0, 5) + spread), data["sigma"], observed=data["y"]
    )


def garch(data: dict[str, Any]) -> None:
    mu, alpha0, alpha1 = pm.Flat("mu"), pm.HalfFlat("alpha0"), pm.Uniform("alpha1")
    beta1 = pm.Deterministic("beta1", (1 - alpha1) * pm.Uniform("share"))
    pm.Potential("jacobian", pt.log1p(-alpha1))
    first = pt.constant(data["sigma1"] ** 2, dtype="float64")
    later, _ = pytensor.scan(
        lambda shock, variance, memory: shock + memory * variance,
        sequences=alpha0 + alpha1 * (data["y"][:-1] - mu) ** 2,
        outputs_info=first,
        non_sequences=beta1,
    )
    pm.Normal("y", mu, pt.sqrt(pt.concatenate([first[None], later])), observed=data["y"])


def hmm(data: dict[str, Any]) -> None:
    stays, returns = pm.Uniform("stays"), pm.Uniform("returns")
    pm.Deterministic("theta1", pt.stack([stays, 1 - stays]))
    pm.Deterministic("theta2", pt.stack([returns, 1 - returns]))
    mu = pm.Deterministic("mu", pt.cumsum(pm.HalfFlat("gaps", shape=2)))
    pm.Potential("prior", -0.5 * ((mu - np.array([3, 10])) ** 2).sum())
    low, high = (-0.5 * (data["y"] - mu[state]) ** 2 for state in (0, 1))
    start = pt.constant(0.5, dtype="float64")
    later, _ = pytensor.scan(
        lambda evidence, first, a, b: b + (a - b) * pt.sigmoid(pt.log(first / (1 - first)) + evidence),
        sequences=(low - high)[:-1],
        outputs_info=start,
        non_sequences=[stays, returns],
    )
    first = pt.concatenate([start[None], later])
    pm.Potential("likelihood", pt.logaddexp(pt.log(first) + low, pt.log1p(-first) + high).sum())


def linear(data: dict[str, Any]) -> None:
    mean = pm.StudentT("Intercept", 3, mu=8, sigma=10) + pt.dot(data["X"], pm.Normal("b", shape=data["K"]))
    pm.Normal("y", mean, pm.HalfStudentT("sigma", 3, sigma=10), observed=data["y"])


def groups(data: dict[str, Any]) -> None:
    effect = pm.Normal("effect", 0, pm.HalfNormal("tau", 2), shape=data["G"])
    mean = pt.dot(data["X"], pm.Normal("b", 0, 5, shape=data["K"])) + effect[data["g"] - 1]
    pm.Normal("y", mean, pm.HalfNormal("sigma", 2), observed=data["y"])


MODELS = {model.__name__: model for model in (logistic, eight_schools, garch, hmm, linear, groups)}


def sample(problem: Problem, setting: Setting) -> Iterator[Run]:
    start = time.perf_counter()
    with pm.Model() as model:
        MODELS[problem.model](problem.data)
    compiled = nutpie.compile_pymc_model(model)
    compile_seconds = time.perf_counter() - start
    usual = 800 if setting.tuned else 400
    warmup, draws = setting.warmup(problem, usual), setting.draws(problem.draws)
    options = {"chains": CORES, "cores": CORES, "tune": warmup, "draws": draws, "progress_bar": False}
    for seed in setting.seeds:
        start = time.perf_counter()
        sampler = nutpie.sample(
            compiled, seed=seed, low_rank_modified_mass_matrix=setting.tuned, blocking=False, **options
        )
        # The clock stops with the last draw, before they are put in ArviZ's form.
        sampler._sampler.wait(None)
        seconds = time.perf_counter() - start
        trace = sampler._extract(sampler._sampler.take_results())
        # It has no clock for each phase, so its gradients share the time out.
        warm, later = (
            int(stats["n_steps"].sum()) for stats in (trace.warmup_sample_stats, trace.sample_stats)
        )
        share = warm / (warm + later)
        found = side_by_side(trace.posterior, problem)
        yield Run(found, compile_seconds, share * seconds, (1 - share) * seconds, usual - warmup)
