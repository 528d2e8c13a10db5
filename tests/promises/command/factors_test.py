"""A factor's baseline is recorded, and a prior can name the slopes or a whole term."""

from exact import ON_CPU, OnDoses


class Factors(OnDoses):
    def test_baseline_and_priors_by_term(self) -> None:
        rows = [f"{k % 7 + k / 9},{k % 5},{('east', 'north', 'south')[k % 3]}\n" for k in range(30)]
        data = self.write("sites.csv", "y,x,site\n" + "".join(rows))
        priors = [
            f"--prior={prior}" for prior in ("site=normal(0, 1)", "slopes=normal(0, 2)", "normal(0, 9)")
        ]
        run = self.output("fit", data, "y ~ x + site", *priors, "--chains", 32, "--draws", 20, *ON_CPU).run
        self.assertEqual(run["model"]["baseline"], "site = east")
        found = [run["priors"][name] for name in ("Intercept", "x", "sitenorth", "sitesouth")]
        self.assertEqual(found, ["normal(0, 9)", "normal(0, 2)", "normal(0, 1)", "normal(0, 1)"])
