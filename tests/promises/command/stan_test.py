"""Stan programs, and the check of a model in either language."""

import json
import math

from exact import ON_CPU
from harness import Promise

IN_STAN = """data { vector[2] y; } parameters { real mu; } model { mu ~ normal(0, 1); y ~ normal(mu, 1); }
generated quantities { matrix[1, 2] next = [[normal_rng(mu, 1), 2 * mu]]; }"""
IN_CPP = """struct Other {};
struct Mean {
  mc::Column y;
  mc::Real mu;
  mc::Generated next;
  explicit Mean(mc::Builder& b) : y(b.column("y")), mu(b.real("mu")), next(b.generated("next", 1, 2)) {}
  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::normal(at(mu), 0, 1));
    at.likelihood(mc::normal(y, at(mu), 1));
  }
  template <class State, class Out>
  void generate(const State& state, mc::Random& random, const Out& out) const {
    out(next, 0, 0) = random.normal(state(mu), 1);
    out(next, 0, 1) = 2 * state(mu);
  }
};"""
EXACT = {"mu": (1, (1 / 3) ** 0.5), "next[1,1]": (1, (4 / 3) ** 0.5), "next[1,2]": (2, (4 / 3) ** 0.5)}


class Stan(Promise):
    def setUp(self) -> None:
        super().setUp()
        self.stan, self.cpp = self.write("mean.stan", IN_STAN), self.write("mean.hpp", IN_CPP)
        self.data = self.write("data.R", "y <- c(1, 2)")

    def test_a_program_runs_with_or_without_a_compiler(self) -> None:
        for way, codes in ("never", ["jit", "evaluator"]), ("always", ["compiled"]):
            outcome = self.output("run", self.stan, self.data, "--compile", way, *ON_CPU)
            self.agrees(outcome, EXACT)
            self.assertIn(outcome.run["model"]["code"], codes)
            self.assertEqual(outcome.run["generated"], 2)
        best = self.call("anneal", self.stan, self.data, "--compile", "never", *ON_CPU).out
        self.assertAlmostEqual(float(best.split(",")[-1]), 1, 1)

    def test_a_cpp_model_generates_quantities(self) -> None:
        self.agrees(self.output("run", self.cpp, self.data, *ON_CPU), EXACT)

    def test_check_gives_the_density_and_its_gradient(self) -> None:
        point, start = self.write("point.json", "[0.5]"), self.write("start.json", '{"mu": 0}')
        for model in (self.stan, "--compile", "always"), (self.cpp, "--model", "Mean"):
            found = json.loads(
                self.call(
                    "check", *model, self.data, "--at", point, "--start", start, "--backend", "cpu", "--quiet"
                ).out
            )
            self.assertAlmostEqual(found["log_density"], -1.375 - 1.5 * math.log(2 * math.pi), 12)
            self.assertEqual(found["gradient"], [1.5])

    def test_check_passes_or_refuses(self) -> None:
        table = self.write("data.txt", "title\ny;z\n1,5;0\n2;0\n")
        reading = ("--separator", ";", "--decimal", ",", "--encoding", "utf-8", "--header-line", 2)
        for model in self.stan, self.cpp:
            self.call("check", model)
            self.call("check", model, table, *reading)
            self.call("check", model, self.write("other.json", '{"z": 1}'), status=2)
        self.assertIn(
            "bad.stan:1:9",
            self.call("check", self.write("bad.stan", "model { y ~ normal(0, 1); }"), status=2).err,
        )
        for stage in "tree", "ir", "gradient", "code":
            self.assertTrue(self.call("check", self.stan, self.data, "--print", stage).out)
        for flag in "-h", "--help":
            self.assertIn("--at", self.call("check", flag).out)
