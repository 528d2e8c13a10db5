"""Each kind of function gives the exact posterior, and its faults come out as the user's own."""

import concurrent.futures
import multiprocessing
import traceback

import manychain as mc
import numpy as np
import pytest
from support import (
    LOG_EVIDENCE,
    OBSERVED,
    is_exact,
    is_near,
    log_density,
    log_likelihood,
    log_prior,
    with_gradient,
)

START = np.zeros(2)


@pytest.mark.parametrize("vectorized", [True, False])
@pytest.mark.parametrize(("function", "move"), [(log_density, "random-walk"), (with_gradient, "hmc")])
def test_a_density_gives_the_posterior(function, move, vectorized):
    fit = mc.sample(function, start=START, vectorized=vectorized, seed=1)
    assert is_exact(fit) and fit.run["move"] == move


def test_a_wrong_density_would_be_seen():
    assert not is_exact(mc.sample(log_likelihood, start=START, seed=1))


@pytest.mark.parametrize("move", ["stretch", "differential"])
def test_an_ensemble_spreads_from_one_start(move):
    assert is_exact(mc.sample(log_density, start=START, move=move, seed=1))


@pytest.mark.parametrize(
    "kind", [multiprocessing.get_context("spawn").Pool, concurrent.futures.ThreadPoolExecutor]
)
def test_a_pool_changes_no_draw(kind):
    with kind(2) as pool:
        shared = mc.sample(with_gradient, start=START, pool=pool, seed=1)
    assert np.array_equal(
        shared.draws["x"], mc.sample(with_gradient, start=START, vectorized=False, seed=1).draws["x"]
    )


def test_a_function_of_one_point_gets_a_smaller_run():
    costly, cheap = (mc.sample(log_density, start=START, vectorized=way, seed=1).run for way in (False, True))
    assert (costly["chains"], costly["superchains"]) == (128, 32)
    for phase in "warmup", "sampling":
        assert costly["evaluations"][phase] < cheap["evaluations"][phase] / 2
    # With no start it has all the pilots, whose steadier ESS ends the sampling sooner.
    apart = mc.sample(log_density, names=["a", "b"], vectorized=False, seed=1).run
    assert apart["chains"] == 128 and apart["evaluations"]["sampling"] < cheap["evaluations"]["sampling"] / 5


APART = {
    "values": (log_likelihood, log_prior),
    "gradients": (lambda x: (log_likelihood(x), OBSERVED - x), lambda x: (log_prior(x), -x / 9)),
}


@pytest.mark.parametrize("kind", APART)
@pytest.mark.parametrize("way", [{"tempering": True}, {"algorithm": "nested"}, {"algorithm": "smc"}])
def test_a_prior_apart_gives_the_evidence(way, kind):
    likelihood, prior = APART[kind]
    fit = mc.sample(likelihood, prior=prior, start=START, evidence=True, seed=1, **way)
    assert is_exact(fit) and abs(fit.log_evidence.estimate - LOG_EVIDENCE) < 5 * fit.log_evidence.se < 0.2


def test_a_prior_replaces_the_uniform_one_of_the_bounds():
    uniform = mc.sample(log_likelihood, bounds=[(-10, 10)] * 2, evidence=True, seed=1).log_evidence
    assert abs(uniform.estimate + np.log(400)) < 5 * uniform.se
    normal = mc.sample(
        log_likelihood, prior=log_prior, bounds=[(-20, 20)] * 2, evidence=True, seed=1
    ).log_evidence
    assert abs(normal.estimate - LOG_EVIDENCE) < 5 * normal.se


def test_the_prior_is_sampled_alone(tmp_path):
    alone = mc.sample(log_likelihood, prior=log_prior, start=START, prior_only=True, seed=1)
    assert is_near(alone.summary["x[1]"], 0, 3)
    fit = mc.sample(log_likelihood, prior=log_prior, start=START, output=tmp_path, seed=1)
    draws = fit.to_arviz().prior["x"].values.ravel()
    assert abs(draws.std() / 3 - 1) < 5 / np.sqrt(2 * draws.size)


def test_each_parameter_has_its_own_bounds():
    def density(x):
        assert not (x[:, 0] < 0).any() and not (x[:, 1] > 1).any()
        return x[:, 1] - x[:, 0]

    fit = mc.sample(density, bounds=[(0, None), (None, 1)], seed=1)
    assert is_near(fit.summary["x[1]"], 1, 1) and is_near(fit.summary["x[2]"], 0, 1)
    assert fit.draws["x"].shape[2:] == (2,)


def test_a_function_may_keep_its_argument_or_write_over_it():
    kept = []

    def keeps(x):
        kept.append((x, x.copy()))
        return log_density(x)

    def spoils(x):
        values = log_density(x)
        x[:] = 0
        return values

    first, second = (mc.sample(function, start=START, seed=1).draws["x"] for function in (keeps, spoils))
    assert np.array_equal(first, second)
    assert all(np.array_equal(lent, copy, equal_nan=True) for lent, copy in kept)
    assert not kept[-1][0].flags.owndata


@pytest.mark.parametrize("good_calls", [0, 1, 300])
def test_the_users_exception_comes_out_with_its_traceback(good_calls):
    fault, calls = ZeroDivisionError("--chains"), iter(range(good_calls))

    def fails(x):
        if next(calls, None) is None:
            raise fault
        return log_density(x)

    with pytest.raises(ZeroDivisionError) as caught:
        mc.sample(fails, start=START)
    assert caught.value is fault and traceback.extract_tb(fault.__traceback__)[-1].name == "fails"


@pytest.mark.parametrize(
    ("function", "options", "words"),
    [
        (lambda x: -np.sum(x**2), {}, "vectorized=False"),
        (lambda x: -(x[0] ** 2), {}, "vectorized=False"),
        (lambda x: log_density(x)[:3], {}, "a row for each point"),
        (lambda x: (log_density(x), x.T), {}, "a row for each point"),
        (lambda x: (log_density(x), x), {}, "gradient is wrong.*return the values alone"),
        (lambda x: np.full(len(x), np.nan), {}, "the function is not finite"),
        (lambda x: x, {"vectorized": False}, "must return a number"),
        (log_density, {"move": "hmc"}, "Return it beside the values"),
        (with_gradient, {"prior": log_prior}, "prior must return its own"),
        (log_density, {"bounds": [(0, 1)] * 3}, "one for each parameter"),
        (log_density, {"bounds": (1, 2)}, "x"),
        (log_density, {"names": ["a"]}, "list of 2"),
    ],
)
def test_a_fault_is_named(function, options, words):
    with pytest.raises(mc.InputError, match=words):
        mc.sample(function, start=START, seed=1, **options)
