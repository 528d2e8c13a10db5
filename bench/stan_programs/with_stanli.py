"""Prints the moments of a default run of Stan's sampler, or none if that run is not sound."""

import json
import math
import sys

import stanli

fit = stanli.Model(stan_file=sys.argv[1], data=sys.argv[2]).sample(seed=1, refresh=0)
found = fit.summary()
varying = [k for k, sd in enumerate(found.sd) if 0 < sd < math.inf and not found.names[k].endswith("__")]
is_sound = sum(fit.divergences) == 0 and all(
    found.r_hat[k] < 1.01 and found.ess_bulk[k] > 400 for k in varying
)
columns = found.mean, found.sd, found.mcse_mean, found.mcse_sd
print(json.dumps({found.names[k]: [float(each[k]) for each in columns] for k in varying if is_sound}))
