"""Keywords are the command's options, and messages speak of keywords."""

import re

import manychain as mc
import numpy as np
import pytest
from manychain._messages import reworded
from support import EXAMPLES, command, results_in

DOSES = EXAMPLES / "data/doses.csv"


@pytest.mark.parametrize(("function", "word"), [(mc.fit, "fit"), (mc.sample, "run"), (mc.predict, "predict")])
def test_the_docstring_has_each_option_of_the_command(function, word):
    flags = set(re.findall(r"^ +--([a-z-]+)", command(word, "--help").stdout, re.M))
    flags -= {"dry-run", "print", "start", "model", "fitted-data"}
    assert (
        len(flags) > 8
        and {flag for flag in flags if f"{flag.replace('-', '_')}: " not in function.__doc__} == set()
    )
    assert not re.search(r"--[a-z]", function.__doc__)


@pytest.mark.filterwarnings("ignore:Not converged")
def test_each_kind_of_value_means_what_its_flag_does(tmp_path):
    flags = (
        "--chains 256 --draws 100 --standardize --ladder 0,0.1,1 --keep all --interval 0.5 --seed 2".split()
    )
    command(
        "fit", DOSES, "response ~ dose", *flags, "--prior", "dose=normal(0, 0.1)", "--output", tmp_path / "a"
    )
    mc.fit(
        "response ~ dose", DOSES, chains=np.int32(256), draws=1e2, standardize=True, evidence=False,
        ladder=np.array([0, 0.1, 1]), keep="all", interval=0.5, seed=2, prior={"dose": "normal(0, 0.1)"},
        warmup=None, output=tmp_path / "b",
    )  # fmt: skip
    assert results_in(tmp_path / "a") == results_in(tmp_path / "b")


def test_a_path_is_never_an_option(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "--tempering").write_bytes(DOSES.read_bytes())
    fit = mc.fit("response ~ dose", "--tempering", output="-", seed=1)
    assert "tempering" not in fit.run and mc.load("-").run["seed"] == 1


@pytest.mark.parametrize(
    ("options", "kind", "words"),
    [
        ({"chain": 4}, TypeError, "Did you mean 'chains'"),
        ({"evidence": "no"}, TypeError, "True or False"),
        ({"chains": True}, TypeError, "takes a value"),
        ({"family": ""}, mc.InputError, "family is empty"),
        ({"until_ess": -1}, mc.InputError, "^until_ess must"),
        ({"format": "stan"}, mc.InputError, "^format requires output$"),
        ({"prior_only": True, "tempering": 4}, mc.InputError, '^prior_only=True .* move="perfect"'),
    ],
)
def test_an_error_names_the_keyword(options, kind, words):
    with pytest.raises(kind, match=words):
        mc.fit("response ~ dose", DOSES, **options)


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("Use --refits 12 to fit, or more --draws.", "Use refits=12 to fit, or more draws."),
        ("Try --tempering or --keep all.", 'Try tempering=True or keep="all".'),
        (
            "The run's column '--seed' needs --family log-normal",
            "The run's column '--seed' needs family=\"log-normal\"",
        ),
        ("  3 | y = x --seed;", "  3 | y = x --seed;"),
    ],
)
def test_flags_become_keywords_but_not_in_the_users_text(theirs, ours):
    assert reworded(theirs) == ours


def test_a_prediction_never_replaces_its_rows(tmp_path):
    rows = tmp_path / "draws.csv"
    rows.write_text("dose\n1\n")
    with pytest.raises(mc.InputError):
        mc.predict(mc.fit("response ~ dose", DOSES, seed=1), rows, output=tmp_path, force=True)
    assert rows.read_text() == "dose\n1\n"
