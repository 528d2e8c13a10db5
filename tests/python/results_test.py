"""A result's arrays, its verdict, and what ArviZ makes of it."""

import gc

import arviz
import manychain as mc
import numpy as np
import pandas as pd
import pytest
from support import EXAMPLES, log_density

DOSES = EXAMPLES / "data/doses.csv"
FORMULA = "response ~ dose + (1 | clinic)"


def largest(dataset):
    return max(float(values.max()) for values in dataset.data_vars.values())


def test_draws_have_their_labels_and_outlive_the_fit():
    fit = mc.fit(FORMULA, DOSES, seed=1, keep="all")
    clinics, labels, summary = fit.draws["clinic"], fit.draws.labels["clinic"], fit.summary.to_frame()
    assert np.array_equal(clinics[:, :, 2], fit.draws[f"clinic[{labels[2]}]"])
    assert clinics.shape == (fit.run["chains"], fit.run["draws"], len(labels)) and not clinics.flags.writeable
    del fit
    gc.collect()
    mc.fit(FORMULA, DOSES, seed=2)
    means = summary.loc[[f"clinic[{label}]" for label in labels], "mean"]
    assert clinics.mean(axis=(0, 1)) == pytest.approx(means.to_numpy(), abs=1e-5)


def test_the_summary_is_the_files(tmp_path):
    fit = mc.fit(FORMULA, DOSES, seed=1, interval=0.5, output=tmp_path)
    written = pd.read_csv(tmp_path / "summary.csv", index_col="variable").rename(
        columns={"q25": "lower", "q75": "upper"}
    )
    pd.testing.assert_frame_equal(fit.summary.to_frame()[written.columns], written)
    with pytest.raises(KeyError, match="Did you mean dose"):
        fit.summary["does"]


def test_arviz_passes_a_sound_run_and_agrees_on_loo():
    # Short chains fail ArviZ's R-hat unless they are joined. Thinning would hide some of that.
    fit = mc.fit(FORMULA, DOSES, keep=100_000, seed=1)
    assert largest(arviz.rhat(arviz.convert_to_dataset(np.array(fit.draws["clinic"])))) > 1.01
    data = fit.to_arviz()
    assert largest(arviz.rhat(data)) < 1.01 and 1 / largest(1 / arviz.ess(data)) > 5000
    assert list(data.posterior["clinic_dim_0"].values) == fit.draws.labels["clinic"]
    assert arviz.loo(data).elpd_loo == pytest.approx(mc.loo(fit).elpd_loo, abs=0.2)


def test_arviz_passes_a_sound_run_with_a_small_goal():
    assert (
        largest(arviz.rhat(mc.sample(log_density, names=["a", "b"], until_ess=1000, seed=1).to_arviz()))
        < 1.01
    )


def test_chains_that_are_stuck_apart_fail_both_verdicts():
    def two_modes(x):
        return np.logaddexp(-50 * np.sum((x - 1) ** 2, axis=1), -50 * np.sum((x + 1) ** 2, axis=1))

    with pytest.warns(mc.ConvergenceWarning, match="tempering=True") as caught:
        fit = mc.sample(two_modes, names=list("abcdef"), draws=200, seed=1)
    assert caught[0].filename == __file__ and not fit.converged
    assert largest(arviz.rhat(fit.to_arviz())) > 1.01
    assert "Not converged" in fit._repr_html_()


def test_a_name_stays_text_in_a_notebook():
    page = mc.sample(log_density, names=["<b>", "c"], seed=1)._repr_html_()
    assert "&lt;b&gt;" in page and "<b>" not in page


def test_summarize_gives_the_same_for_arrays_and_files(tmp_path):
    fit = mc.fit("response ~ dose", DOSES, chains=8, draws=2000, seed=1, output=tmp_path)
    of_arrays, of_file = (mc.summarize(draws, discard=10) for draws in (fit.draws, tmp_path / "draws.csv"))
    assert of_arrays.draws["dose"].shape == (8, 1990)
    assert of_arrays.summary["dose"].ess_bulk == pytest.approx(of_file.summary["dose"].ess_bulk, rel=1e-3)
    with pytest.warns(mc.ConvergenceWarning):
        assert not mc.summarize(fit.draws["dose"] + np.arange(8)[:, None]).converged


def test_a_folder_that_cannot_be_written_loses_no_result(tmp_path):
    def blocks(x):
        (tmp_path / "out/summary.csv/taken").mkdir(parents=True, exist_ok=True) if len(x) > 200 else None
        return log_density(x)

    with pytest.raises(mc.RunError) as caught:
        mc.sample(blocks, start=[0, 0], seed=1, output=tmp_path / "out")
    assert caught.value.fit.converged
