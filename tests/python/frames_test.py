"""Data in memory reads as the same data in a file does."""

import json

import manychain as mc
import numpy as np
import pandas as pd
import polars as pl
import pytest
from support import EXAMPLES, command, results_in

DOSES = EXAMPLES / "data/doses.csv"
FORMULA = "response ~ dose + (1 | clinic)"


def doses():
    return pd.read_csv(DOSES, converters={"response": float, "dose": float})


@pytest.mark.parametrize(
    "form",
    [
        lambda: DOSES,
        doses,
        lambda: doses().convert_dtypes(),
        lambda: doses().astype(object),
        lambda: doses().to_dict("list"),
        lambda: doses().to_records(index=False),
        lambda: doses().assign(day=pd.Timestamp("2020-01-01"), notes=[[1]] * len(doses())),
        lambda: pl.read_csv(DOSES),
        lambda: pl.read_csv(DOSES, schema_overrides={"clinic": pl.Categorical}),
    ],
)
def test_a_seed_gives_the_commands_bytes(form, tmp_path):
    assert command("fit", DOSES, FORMULA, "--seed", 3, "--output", tmp_path / "theirs").returncode == 0
    mc.fit(FORMULA, form(), seed=3, output=tmp_path / "ours")
    assert results_in(tmp_path / "ours") == results_in(tmp_path / "theirs")


@pytest.mark.parametrize("model", ["eight_schools.stan", "eight_schools.hpp"])
def test_a_model_on_a_dict_gives_the_commands_bytes(model, tmp_path):
    file = EXAMPLES / "data/eight_schools.json"
    assert (
        command("run", EXAMPLES / model, file, "--seed", 3, "--output", tmp_path / "theirs").returncode == 0
    )
    mc.sample(EXAMPLES / model, json.loads(file.read_text()), seed=3, output=tmp_path / "ours")
    assert results_in(tmp_path / "ours") == results_in(tmp_path / "theirs")


def test_arrays_keep_their_layout(tmp_path):
    (tmp_path / "m.stan").write_text("""
        data { matrix[2, 3] m; tuple(real, int) t; array[2] int flags; }
        parameters { matrix[2, 3] x; }
        model { to_vector(x) ~ normal(to_vector(m) + t.1 * t.2 + flags[1], 0.01); }""")
    m = np.asfortranarray(np.arange(6).reshape(2, 3))
    fit = mc.sample(tmp_path / "m.stan", {"m": m, "t": {"1": 0.5, "2": 4}, "flags": [True, False]}, seed=1)
    assert np.abs(fit.draws["x"] - (m + 3)).max() < 0.1


def test_a_model_takes_no_text_for_its_number():
    schools = {"J": 2, "y": ["28", "8"], "sigma": [15, 10]}
    with pytest.raises(mc.InputError, match="'y' holds numbers as text"):
        mc.sample(EXAMPLES / "eight_schools.stan", schools)


Y = [1.0, 2.5, 2.0, 4.0, 3.5, 6.0, 5.0, 7.5, 7.0]
ARMS, ORDER = ["low", "mid", "high"] * 3, ["mid", "unused", "low", "high"]


@pytest.mark.parametrize("arm", [pd.Categorical(ARMS, ORDER), pl.Series(ARMS, dtype=pl.Enum(ORDER))])
def test_categories_keep_their_order(arm):
    fit = mc.fit("y ~ arm", {"y": Y, "arm": arm}, seed=1)
    told = mc.fit("y ~ arm", {"y": Y, "arm": ARMS}, levels={"arm": ["mid", "low"]}, seed=1)
    assert list(fit.summary) == list(told.summary) != list(mc.fit("y ~ arm", {"y": Y, "arm": ARMS}).summary)
    assert np.array_equal(fit.draws["Intercept"], told.draws["Intercept"])


def test_only_an_ordered_categorical_is_an_ordinal_response():
    levels = ["no, never", "at times", "always"]
    answers = [levels[place] for place in (0, 0, 1, 0, 1, 2, 1, 2, 2)]
    fit = mc.fit("a ~ y", {"a": pd.Categorical(answers, levels, True), "y": Y}, family="ordinal", seed=1)
    assert fit.summary["y"].q5 > 0
    with pytest.raises(mc.InputError, match="order is not known"):
        mc.fit("a ~ y", {"a": pd.Categorical(answers), "y": Y}, family="ordinal")


X = [1, 2, None, 4, 5, 6, 7, 8, 9]


@pytest.mark.parametrize(
    "x",
    [X, pd.array(X, "Int64"), pd.Series(X), pl.Series(X), np.ma.masked_equal(np.arange(1, 10), 3)],
)
def test_a_missing_value_drops_its_row_with_a_notice(x, caplog):
    fit = mc.fit("y ~ x", {"y": Y, "x": x}, seed=1)
    whole = mc.fit("y ~ x", {"y": Y[:2] + Y[3:], "x": X[:2] + X[3:]}, seed=1)
    assert np.array_equal(fit.draws["x"], whole.draws["x"])
    assert "row" in caplog.text and fit.notices and not whole.notices


@pytest.mark.parametrize(
    ("x", "words"),
    [
        (pd.date_range("2020-01-01", periods=9), "dates"),
        ([1, 2, "n/a", 4, 5, 6, 7, 8, 9], "int and str"),
        ([1, 2], "has 2 values"),
        (np.ones((9, 2)), "one value a row"),
        ([np.inf] * 9, "row 1"),
    ],
)
def test_a_column_that_cannot_be_used_is_named(x, words):
    with pytest.raises(mc.InputError, match=words):
        mc.fit("y ~ x", {"y": Y, "x": x})


def test_new_rows_find_their_levels_in_any_form():
    fit = mc.fit(
        "y ~ arm + ill", {"y": Y, "arm": pd.Categorical([3, 1, 2] * 3), "ill": np.array(Y) > 3}, seed=1
    )
    forms = [
        {"arm": [2], "ill": [True]},
        pd.DataFrame({"arm": pd.Categorical([2.0], [9.0, 2.0]), "ill": pd.array([True], "boolean")}),
        pl.DataFrame({"arm": ["2"], "ill": [True]}),
    ]
    first, *others = (mc.predict(fit, rows).draws["expected"] for rows in forms)
    assert all(np.array_equal(first, other) for other in others)
    row = mc.predict(fit).summary["expected[6]"]
    assert first.mean() == pytest.approx(row.mean)
