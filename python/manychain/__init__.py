"""Markov chain Monte Carlo with thousands of chains, on a GPU or on the CPU's vector lanes."""

from ._analyses import Comparison, Loo, LooDifference, Prediction, compare, load, loo, predict, summarize
from ._devices import Device, devices
from ._fit import Fit, Measurement
from ._messages import ConvergenceWarning
from ._native import InputError, RunError
from ._native import version as __version__
from ._runs import fit, resume, sample
from ._tables import Draws, Estimate, Summary

__all__ = [
    "Comparison", "ConvergenceWarning", "Device", "Draws", "Estimate", "Fit", "InputError", "Loo",
    "LooDifference", "Measurement", "Prediction", "RunError", "Summary", "__version__", "compare", "devices",
    "fit", "load", "loo", "predict", "resume", "sample", "summarize",
]  # fmt: skip
