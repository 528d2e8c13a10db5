"""The posteriors under NumPyro's NUTS, on its defaults, in double precision."""

from dataclasses import dataclass
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
import numpyro.distributions as dist
from numpyro.diagnostics import effective_sample_size
from numpyro.infer import MCMC, NUTS

from curved.problems import Problem

Data = dict[str, Any]
CHAINS, WARMUP = 4, 1000

numpyro.set_host_device_count(CHAINS)
numpyro.enable_x64()


def scale(name: str, prior: Any) -> Any:
    value = numpyro.sample(name, prior)
    numpyro.deterministic(f"log_{name}", jnp.log(value))
    return value


def normals(name: str, count: int, mean: Any = 0, sd: Any = 1) -> Any:
    return numpyro.sample(name, dist.Normal(mean, sd).expand([count]))


def funnel(_: Data) -> None:
    normals("x", 9, 0, jnp.exp(numpyro.sample("log_variance", dist.Normal(0, 3)) / 2))


def centred_schools(data: Data) -> None:
    theta = normals("theta", 8, numpyro.sample("mu", dist.Normal(0, 5)), scale("tau", dist.HalfCauchy(5)))
    numpyro.sample("y", dist.Normal(theta, data["sigma"]), obs=data["y"])


def banana(_: Data) -> None:
    numpyro.sample("across", dist.Normal(0.03 * (numpyro.sample("along", dist.Normal(0, 10)) ** 2 - 100), 1))


def horseshoe(data: Data) -> None:
    count = len(data["y"])
    scales = scale("tau", dist.HalfCauchy(1)) * numpyro.sample("lambda", dist.HalfCauchy(1).expand([count]))
    numpyro.sample("y", dist.Normal(scales * normals("z", count), 1), obs=data["y"])


def volatility(data: Data) -> None:
    mu, phi = numpyro.sample("mu", dist.Cauchy(0, 10)), numpyro.sample("phi", dist.Uniform(-1, 1))
    shocks = scale("sigma", dist.HalfCauchy(5)) * normals("shock", len(data["y"]))
    shocks = shocks.at[0].divide(jnp.sqrt(1 - phi**2))
    _, levels = jax.lax.scan(lambda last, shock: (phi * last + shock,) * 2, 0.0, shocks)
    numpyro.sample("y", dist.Normal(0, jnp.exp((mu + levels) / 2)), obs=data["y"])


def gp_pois_regr(data: Data) -> None:
    x = data["x"]
    rho, alpha = scale("rho", dist.Gamma(25, 4)), scale("alpha", dist.HalfNormal(2))
    covariance = alpha**2 * jnp.exp(-0.5 * ((x[:, None] - x) / rho) ** 2) + 1e-10 * jnp.eye(len(x))
    rates = jnp.exp(jnp.linalg.cholesky(covariance) @ normals("eta", len(x)))
    numpyro.sample("k", dist.Poisson(rates), obs=data["k"])


def irt_2pl(data: Data) -> None:
    items, people = data["y"].shape
    theta = normals("theta", people, 0, scale("sigma_theta", dist.HalfCauchy(2)))
    a = numpyro.sample("a", dist.LogNormal(0, scale("sigma_a", dist.HalfCauchy(2))).expand([items]))
    b = normals("b", items, numpyro.sample("mu_b", dist.Normal(0, 5)), scale("sigma_b", dist.HalfCauchy(2)))
    numpyro.sample("y", dist.Bernoulli(logits=a[:, None] * (theta - b[:, None])), obs=data["y"])


@dataclass
class Sampled:
    ess_for_each_gradient: float
    sds: dict[str, float]
    divergences: int


def sample(problem: Problem, draws: int, seed: int) -> Sampled:
    mcmc = MCMC(
        NUTS(globals()[problem.name]),
        num_warmup=WARMUP,
        num_samples=draws,
        num_chains=CHAINS,
        progress_bar=False,
    )
    data = {name: jnp.array(value) for name, value in problem.data.items()}
    mcmc.run(jax.random.PRNGKey(seed), data, extra_fields=("num_steps", "diverging"))
    found, spent = mcmc.get_samples(group_by_chain=True), mcmc.get_extra_fields()
    ess = min(float(effective_sample_size(np.asarray(found[name]))) for name in problem.variables)
    sds = {name: float(found[name].std()) for name in problem.variables}
    return Sampled(ess / int(spent["num_steps"].sum()), sds, int(spent["diverging"].sum()))
