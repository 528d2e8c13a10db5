"""Which model is fitted: the family, priors and terms of `fit`, and the file and starts of `run`."""

import math
import statistics

from exact import FIT, FORMULA, ON_CPU, ROWS, RUN, OnDoses, doses, integrate, log_likelihood, log_normal

Y = [0, 2, 3, 3, 5, 1, 8, 2, 4, 0, 6, 3]
FEW = ("--chains", 256, "--draws", 200, *ON_CPU)


def log_student(x: float, df: float, location: float, scale: float) -> float:
    constant = math.lgamma((df + 1) / 2) - math.lgamma(df / 2) - math.log(scale * math.sqrt(df * math.pi))
    return constant - (df + 1) / 2 * math.log1p(((x - location) / scale) ** 2 / df)


def log_negative_binomial(y: int, mean: float, shape: float) -> float:
    ways = math.lgamma(y + shape) - math.lgamma(shape) - math.lgamma(y + 1)
    return ways + y * math.log(mean / (mean + shape)) + shape * math.log(shape / (mean + shape))


class Families(OnDoses):
    def fit(self, family: str, *priors: str) -> tuple[object, ...]:
        data = self.write("y.csv", "y\n" + "\n".join(map(str, Y)))
        return ("fit", data, "y ~ 1", "--family", family, *(f"--prior={prior}" for prior in priors), *FEW)

    def test_gaussian(self) -> None:
        outcome = self.output(*self.fit("gaussian", "flat", "sigma=exponential(1)"))
        ranges = {"Intercept": (-4, 10), "sigma": (0.5, 9)}
        self.agrees(outcome, integrate(lambda a, s: sum(log_normal(y, a, s) for y in Y) - s, ranges)[1])

    def test_student(self) -> None:
        def log_density(a: float, s: float, nu: float) -> float:
            prior = log_student(a, 1, 2, 1) + log_normal(s, 2, 0.3) + 19 * math.log(nu) - 4 * nu
            return prior + sum(log_student(y, nu, a, s) for y in Y)

        outcome = self.output(*self.fit("student", "cauchy(2, 1)", "sigma=normal(2, 0.3)", "nu=gamma(20, 4)"))
        self.agrees(
            outcome, integrate(log_density, {"Intercept": (-1, 7), "sigma": (0.5, 3.7), "nu": (1, 13)}, 24)[1]
        )

    def test_poisson(self) -> None:
        def log_density(a: float) -> float:
            return log_student(a, 3, 0, 0.5) + sum(y * a - math.exp(a) for y in Y)

        outcome = self.output(*self.fit("poisson", "student(3, 0, 0.5)"))
        self.agrees(outcome, integrate(log_density, {"Intercept": (-1, 3)})[1])

    def test_negative_binomial(self) -> None:
        def log_density(a: float, shape: float) -> float:
            prior = log_normal(a, 0, 1) + 5 * math.log(shape) - 2 * shape
            return prior + sum(log_negative_binomial(y, math.exp(a), shape) for y in Y)

        outcome = self.output(*self.fit("negative-binomial", "normal(0, 1)", "shape=gamma(6, 2)"))
        self.agrees(outcome, integrate(log_density, {"Intercept": (-1.5, 3.5), "shape": (0, 16)})[1])


class Terms(OnDoses):
    def test_names_and_their_order(self) -> None:
        rows = [
            f"{k % 7 + k / 9},{k % 5 + 1},{'fm'[k % 2]},{k % 3},{k % 4 + 1},g{k // 10}\n" for k in range(60)
        ]
        data = self.write("rich.csv", "y,height,sex,age,a name,site\n" + "".join(rows))
        formula = "y ~ height * sex + factor(age) + log(`a name`) + offset(sqrt(height)) + (1 | site)"
        outcome = self.output("fit", data, formula, "--chains", 32, "--draws", 20, *ON_CPU)
        names = [
            "Intercept",
            "height",
            "sexm",
            "factor(age)1",
            "factor(age)2",
            "log(`a name`)",
            "height:sexm",
        ]
        names += ["sigma", "sd_site", *(f"site[g{k}]" for k in range(6))]
        self.assertEqual([row["variable"] for row in outcome.rows("summary.csv")], names)
        self.assertEqual(outcome.run["model"]["family"], "gaussian")

    def test_standardize(self) -> None:
        mean, sd = (moment([row[2] for row in ROWS]) for moment in (statistics.mean, statistics.pstdev))

        def log_density(a: float, b: float) -> float:
            return log_normal(a, 0, 2) + log_normal(b, 0, 2) + log_likelihood(a - b * mean / sd, b / sd)

        exact = integrate(log_density, {"Intercept": (-3, 3), "dose": (-3, 4)})[1]
        outcome = self.output(*FIT, "--standardize", *FEW)
        self.agrees(outcome, exact)
        self.assertEqual(outcome.run["model"]["predictors"], "standardized")

    def test_selection(self) -> None:
        without = integrate(lambda a: log_normal(a, 0, 2) + log_likelihood(a, 0), {"Intercept": (-3, 3)})[0]
        exact = 1 / (1 + math.exp(without - doses()[0]) * 0.3 / 0.7)
        outcome = self.output(*FIT, "--move", "reversible-jump", "--inclusion", 0.7, *FEW)
        self.agrees(outcome, {"included[dose]": (exact, math.sqrt(exact * (1 - exact)))})
        self.assertIn("0.7", outcome.run["model"]["terms"])
        models = outcome.rows("models.csv")
        self.assertEqual([model["terms"] for model in models], ["dose", 1])
        self.near(models[0]["probability"], exact, models[0]["se"])

    def test_what_was_fitted_is_recorded(self) -> None:
        run = self.output(*FIT, "--prior", "dose=normal(1, 3)", *FEW).run
        found = [run["model"][name] for name in ("formula", "family", "data")]
        self.assertEqual(found, [FORMULA, "logistic", "doses.csv"])
        self.assertEqual(run["model"]["rows"], str(len(ROWS)))
        self.assertEqual(run["priors"], {"Intercept": "normal(0, 2)", "dose": "normal(1, 3)"})
        self.assertEqual(self.output(*RUN, *FEW).run["model"]["model"], RUN[1])

    def test_model_names_the_type(self) -> None:
        self.agrees(self.output(*RUN, "--model", "Doses", *FEW), doses()[1])

    def test_start_and_stans_json(self) -> None:
        columns = [list(column) for column in zip(*ROWS, strict=True)]
        data = self.write("doses.json", '{{"successes": {}, "failures": {}, "dose": {}}}'.format(*columns))
        starts = (
            "--start",
            self.write("a.json", '{"dose": 1}'),
            "--start",
            self.write("b.csv", "Intercept\n0\n"),
        )
        given, drawn = (self.output(*RUN[:2], data, *more, *FEW) for more in (starts, ()))
        self.agrees(given, doses()[1])
        self.assertNotEqual(given.row("dose")["mean"], drawn.row("dose")["mean"])
