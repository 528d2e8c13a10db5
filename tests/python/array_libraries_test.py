"""Functions in JAX and PyTorch, on the host."""

import manychain as mc
import numpy as np
import pytest
from support import OBSERVED, is_exact


def density(x, observed):
    return -((x - observed) ** 2).sum(-1) / 2 - (x**2).sum(-1) / 18


@pytest.mark.parametrize("is_double", [True, False])
def test_jax(is_double):
    import jax

    jax.config.update("jax_enable_x64", is_double)
    batched = jax.jit(jax.vmap(jax.value_and_grad(lambda x: density(x, OBSERVED))))

    def function(x):
        assert isinstance(x, jax.Array)
        return batched(x)

    assert is_exact(mc.sample(function, start=jax.numpy.zeros(2), seed=1))


def test_torch_shares_the_samplers_memory():
    import torch

    addresses = []

    def function(x):
        addresses.append(x.data_ptr())
        values = density(x.requires_grad_(), torch.from_numpy(OBSERVED))
        return values, torch.autograd.grad(values.sum(), x)[0]

    assert is_exact(mc.sample(function, start=torch.zeros(2), seed=1))
    assert np.ptp(addresses[-10:]) == 0
