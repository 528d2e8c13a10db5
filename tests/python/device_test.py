"""A function of arrays on a GPU, on the interpreter."""

import manychain as mc
import numpy as np
import pytest
import small_arrays as gpu
from support import OBSERVED, is_exact, log_density, log_likelihood, log_prior, with_gradient

SMALL = {"chains": 128, "until_ess": 1000, "seed": 1}


def on_gpu(function):
    def wrapped(x):
        result = function(gpu.to_host(x))
        return tuple(map(gpu.to_device, result)) if isinstance(result, tuple) else gpu.to_device(result)

    return wrapped


def start():
    return gpu.to_device(np.zeros(2))


def test_the_arrays_stay_on_the_gpu_and_give_the_hosts_draws():
    fit = mc.sample(on_gpu(with_gradient), start=start(), **SMALL)
    assert is_exact(fit) and fit.run["backend"] == "cuda"
    # The sampler's own memory comes in again and again, and its own stream takes the results.
    assert len(set(gpu.addresses[-10:])) == 1
    assert gpu.consumers[-1] not in (None, 1, gpu.stream.value)
    copied = mc.sample(with_gradient, start=np.zeros(2), backend="cuda", **SMALL)
    assert np.array_equal(fit.draws["x"], copied.draws["x"])


def test_a_prior_apart_gives_the_posterior_from_either_memory():
    def likelihood(x):
        return log_likelihood(x), OBSERVED - x

    def prior(x):
        return log_prior(x), -x / 9

    fit = mc.sample(on_gpu(likelihood), prior=on_gpu(prior), start=start(), **SMALL)
    copied = mc.sample(likelihood, prior=prior, start=np.zeros(2), backend="cuda", **SMALL)
    assert is_exact(fit) and np.array_equal(fit.draws["x"], copied.draws["x"])


def test_the_consumers_stream_is_made_to_wait(monkeypatch):
    # The interpreter does work as it is issued, so only the calls can show the order.
    waits, make_wait = [], mc._native.make_wait
    monkeypatch.setattr(
        mc._native, "make_wait", lambda *streams: waits.append(streams) or make_wait(*streams)
    )
    before = len(gpu.addresses)
    mc.sample(on_gpu(with_gradient), start=start(), **SMALL)
    assert len(waits) == len(gpu.addresses) - before
    assert waits[-1] == (gpu.stream.value, gpu.consumers[-1], 0)


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (on_gpu(lambda x: log_density(x).astype(np.float32)), "float64"),
        (lambda x: log_density(gpu.to_host(x)), "on that GPU"),
    ],
)
def test_results_of_another_kind_are_refused(function, words):
    with pytest.raises(mc.InputError, match=words):
        mc.sample(function, start=start(), **SMALL)
