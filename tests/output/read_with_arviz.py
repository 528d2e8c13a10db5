"""Loads a run in ArviZ 1 or 0.23, and prints the mean of everything in it."""

import itertools
import sys

import arviz as az


def main(form: str, folder: str) -> None:
    data = (
        az.from_netcdf(f"{folder}/draws.nc")
        if form == "netcdf"
        else az.from_cmdstan(f"{folder}/stan/chain_*.csv")
    )
    if data.sample_stats["diverging"].dtype != bool:
        sys.exit("diverging is not boolean, so plots cannot use it as a mask")
    for group in filter(data.__contains__, ("posterior", "sample_stats", "prior")):
        lead = "" if group == "posterior" else f"{group} "
        for name, values in data[group].mean(("chain", "draw")).items():
            for labels in itertools.product(*(values[dimension].values for dimension in values.dims)):
                index = f"[{','.join(map(str, labels))}]" if labels else ""
                print(f"{lead}{name}{index}\t{float(values.loc[labels])!r}")
    print(f"rhat of mu\t{float(az.rhat(data, var_names=['mu'])['mu'])!r}")


if __name__ == "__main__":
    main(*sys.argv[1:])
