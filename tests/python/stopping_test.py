"""Ctrl-C, resuming, the progress bar and the GIL."""

import io
import os
import signal
import sys
import threading

import manychain as mc
import numpy as np
import pandas as pd
import pytest
from support import EXAMPLES, log_density, results_in

DOSES = EXAMPLES / "data/doses.csv"


class Terminal(io.StringIO):
    """It presses Ctrl-C when it is shown `cue`."""

    cue = None

    def isatty(self):
        return True

    def write(self, text):
        if self.cue and self.cue in text:
            self.cue = None
            signal.raise_signal(signal.SIGINT)
        return super().write(text)


@pytest.fixture
def terminal(monkeypatch):
    """Gives a function, since pytest sets its own stderr after the fixtures."""

    def attach(cue=None):
        monkeypatch.setattr(sys, "stderr", Terminal())
        sys.stderr.cue = cue
        return sys.stderr

    # A job in the background starts with the signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield attach
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


def test_a_terminal_gets_a_bar_unless_quiet(terminal):
    screen = terminal()
    mc.fit("response ~ dose", DOSES, quiet=True)
    assert screen.getvalue() == ""
    mc.fit("response ~ dose", DOSES)
    assert "Warming up" in screen.getvalue() and "Sampling" in screen.getvalue()


def test_codes_in_text_resume_as_they_were_fitted(tmp_path):
    table = {"y": np.sin(np.arange(30)), "g": ["01", "02", "10"] * 10}
    mc.fit("y ~ g", table, draws=40, seed=1, output=tmp_path)
    assert mc.resume(tmp_path, table, draws=60).run["draws"] == 60


def test_ctrl_c_leaves_a_checkpoint_that_gives_the_same_bytes(terminal, tmp_path):
    frame, options = pd.read_csv(DOSES), {"seed": 1, "draws": 500}
    mc.fit("response ~ dose", frame, output=tmp_path / "whole", **options)
    terminal("Sampling")
    with pytest.raises(KeyboardInterrupt, match="manychain.resume"):
        mc.fit("response ~ dose", frame, output=tmp_path / "cut", **options)
    assert not (tmp_path / "cut/summary.csv").exists()
    with pytest.raises(mc.InputError, match="in memory. Give the same as data"):
        mc.resume(tmp_path / "cut")
    with pytest.raises(mc.InputError, match="data"):
        mc.resume(tmp_path / "cut", frame.assign(dose=frame.dose + 1))
    assert mc.resume(tmp_path / "cut", frame).run["resumes"] == 1
    assert results_in(tmp_path / "cut") == results_in(tmp_path / "whole")


@pytest.mark.parametrize("vectorized", [True, False])
def test_a_function_resumes_by_the_same_call(vectorized, terminal, tmp_path):
    options = {"start": np.zeros(2), "seed": 1, "vectorized": vectorized}
    mc.sample(log_density, output=tmp_path / "whole", **options)
    terminal("Sampling")
    with pytest.raises(KeyboardInterrupt, match="resume=True"):
        mc.sample(log_density, output=tmp_path / "cut", **options)
    with pytest.raises(mc.InputError, match="resume=True"):
        mc.resume(tmp_path / "cut")
    mc.sample(log_density, output=tmp_path / "cut", resume=True, **options)
    assert results_in(tmp_path / "cut") == results_in(tmp_path / "whole")


def test_another_thread_runs_meanwhile(tmp_path):
    # The run waits for its data, which only this thread can write.
    os.mkfifo(tmp_path / "pipe")
    fits = []
    thread = threading.Thread(
        target=lambda: fits.append(mc.fit("response ~ dose", tmp_path / "pipe", seed=1))
    )
    thread.start()
    (tmp_path / "pipe").write_bytes(DOSES.read_bytes())
    thread.join()
    assert fits[0].converged
