"""The main jobs of an installed Python package. An argument names the back end."""

import sys
from pathlib import Path

import manychain as mc
import numpy as np

backend = sys.argv[1] if sys.argv[1:] else "cpu"
options = {"seed": 1, "backend": backend, "chains": 256, "until_ess": 1000}


def expect(row, mean):
    assert abs(row.mean - mean) < 5 * row.mcse_mean, row


assert Path(mc.__file__).is_relative_to(sys.prefix) and Path(mc.__file__).with_name("py.typed").exists()
formula = "cbind(infected, healthy) ~ unplanned + risk_factors + antibiotics"
fit = mc.fit(formula, "caesarean.csv", family="probit", prior="normal(0, 3.162278)", **options)
expect(fit.summary["antibiotics"], -1.907770)  # by quadrature

fit = mc.sample("location.stan", {"y": [1, 2, 3, 4]}, **options)
expect(fit.summary["mu"], 10 / 4.01)
assert fit.run["backend"] == backend
loaded = Path("/proc/self/maps").read_text()
assert backend == "cpu" or "nvidia/cu13/lib/libnvrtc" in loaded
assert ("x86-64-v4/libmanychain" in loaded) == ("avx512vl" in Path("/proc/cpuinfo").read_text())

expect(mc.sample(lambda x: -np.sum((x - 1) ** 2, axis=1), start=np.zeros(2), **options).summary["x[2]"], 1)
