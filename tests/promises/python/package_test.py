"""Every name of the Python package, with its arguments and attributes."""

import concurrent.futures
import math

import manychain as mc
import numpy as np
import pytest

# With the prior normal(0, 1) and an sd of 1, the mean's posterior is normal(2, 1 / sqrt(5)).
Y = [1.0, 2.0, 3.0, 4.0]
PROGRAM = "data { vector[4] y; } parameters { real mu; } model { mu ~ normal(0, 1); y ~ normal(mu, 1); }"
LOG_EVIDENCE = -2 * math.log(2 * math.pi) - math.log(5) / 2 - 5
TABLE = {"y": [1.1, 1.9, 3.2, 3.9, 5.1, 6.2, 6.8, 8.1] * 4, "x": list(range(8)) * 4, "g": list("ab") * 16}


def expect_mean(row, mean):
    assert abs(row.mean - mean) < 5 * row.mcse_mean


def test_the_names():
    names = """Comparison ConvergenceWarning Device Draws Estimate Fit InputError Loo LooDifference
        Measurement Prediction RunError Summary __version__ compare devices fit load loo predict resume sample
        summarize"""
    assert set(names.split()) <= set(mc.__all__) <= set(dir(mc))
    assert issubclass(mc.InputError, ValueError) and issubclass(mc.RunError, RuntimeError)
    assert issubclass(mc.ConvergenceWarning, UserWarning)
    cpu = mc.devices()[0]
    assert isinstance(cpu, mc.Device)
    assert (cpu.backend, cpu.usable, cpu.number) == ("cpu", True, 0) and cpu.name and cpu.description


def test_a_program_is_sampled_resumed_and_loaded(tmp_path):
    (tmp_path / "m.stan").write_text(PROGRAM)
    folder, data, start = tmp_path / "out", {"y": Y}, {"mu": 1}
    fit = mc.sample(
        model=tmp_path / "m.stan", data=data, start=start, seed=1, draws=40, interval=0.5, output=folder
    )
    assert fit.converged and fit.verdict and fit.warnings == [] and isinstance(fit.notices, list)
    assert fit.log_evidence is None and fit.run["seed"] == 1
    row = fit.summary["mu"]
    expect_mean(row, 2)
    assert isinstance(fit, mc.Fit) and isinstance(fit.draws, mc.Draws)
    assert isinstance(fit.summary, mc.Summary) and isinstance(row, mc.Estimate)
    assert (
        row.variable == "mu" and row.status == "ok" and row.q5 < row.lower < row.median < row.upper < row.q95
    )
    assert min(row.ess_mean, row.ess_sd, row.ess_bulk, row.ess_tail) > 400
    assert min(row.rhat, row.rhat_nested, row.rhat_classical) > 0.9
    assert abs(row.sd - 5**-0.5) < 5 * row.mcse_sd
    assert fit.summary.to_frame().loc["mu", "mean"] == row.mean
    assert fit.draws["mu"].shape == (fit.run["stored_chains"], fit.run["stored_draws"])
    assert fit.to_arviz().posterior["mu"].dims == ("chain", "draw")
    assert mc.resume(folder=folder, data=data, start=start, draws=60).run["draws"] == 60
    assert mc.load(folder=folder).run["draws"] == 60
    fit.write(folder=folder, format=["csv", "stan"], force=True)
    assert mc.load(folder).run["draws"] == 40


def test_a_regression_predicts_and_is_compared():
    fit = mc.fit(
        formula="y ~ x + g",
        data=TABLE,
        family="gaussian",
        prior={"x": "normal(0, 9)"},
        levels={"g": "b"},
        seed=1,
    )
    assert mc.fit("y ~ (1 | x)", TABLE | {"y": np.arange(32) % 5}, seed=1).draws.labels["x"] == list(
        "01234567"
    )
    prediction = mc.predict(fit=fit, data={"x": [0], "g": ["b"]}, fitted_data=TABLE, draws=10_000)
    assert prediction.summary["expected[1]"].mean == pytest.approx(fit.summary["Intercept"].mean, abs=0.01)
    assert prediction.draws["predicted"].shape[2:] == (1,) and prediction.notices == []
    left = mc.loo(fit=fit, fitted_data=TABLE, refits=0)
    assert left.elpd_loo == pytest.approx(left.pointwise.sum()) and left.se > 0 and left.p_loo > 0
    assert left.rows[0] == 1 and left.pareto_k.shape == (32,) and left.refitted == []
    assert left.reliable and left.warnings == [] and left.notices == []
    compared = mc.compare(fits={"line": left, "flat": mc.fit("y ~ 1", TABLE, seed=1)})
    assert compared["line"].elpd_diff == 0 and compared["flat"].elpd_diff < -5 * compared["flat"].se_diff
    assert isinstance(compared, mc.Comparison) and isinstance(compared["flat"], mc.LooDifference)
    assert isinstance(prediction, mc.Prediction) and isinstance(left, mc.Loo)


def log_likelihood(x):
    return -np.sum((x - Y) ** 2, axis=-1) / 2 - 2 * math.log(2 * math.pi)


def log_prior(x):
    return -(x[..., 0] ** 2) / 2 - math.log(2 * math.pi) / 2


def test_a_function_is_sampled(tmp_path):
    options = {"prior": log_prior, "names": ["mu"], "bounds": (-30, 30), "seed": 1, "output": tmp_path}
    fit = mc.sample(log_likelihood, evidence=True, **options)
    expect_mean(fit.summary["mu"], 2)
    assert isinstance(fit.log_evidence, mc.Measurement)
    assert abs(fit.log_evidence.estimate - LOG_EVIDENCE) < 5 * fit.log_evidence.se
    expect_mean(mc.sample(log_likelihood, evidence=True, resume=True, **options).summary["mu"], 2)
    fit = mc.sample(lambda x: (log_likelihood(x), 10 - 4 * x), start=np.zeros(1), seed=1)
    expect_mean(fit.summary["x[1]"], 2.5)
    with concurrent.futures.ThreadPoolExecutor(1) as pool:
        fit = mc.sample(log_likelihood, start=[[0], [5]], vectorized=False, pool=pool, seed=1)
    expect_mean(fit.summary["x[1]"], 2.5)


def test_draws_are_summarised_and_a_failure_is_a_warning():
    draws = np.random.default_rng(1).normal(size=(4, 1000, 2))
    expect_mean(mc.summarize(draws={"z": draws}).summary["z[2]"], 0)
    with pytest.warns(mc.ConvergenceWarning):
        assert not mc.summarize(draws.cumsum(axis=1)).converged
