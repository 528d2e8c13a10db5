"""The learned map, and NUTS."""

from exact import FIT, ON_CPU, RUN, OnDoses, doses


class Curvature(OnDoses):
    def test_without_a_map(self) -> None:
        for command in (FIT, RUN):
            with self.subTest(command[0]):
                outcome = self.output(*command, "--reparameterize", "none", *ON_CPU)
                self.assertEqual(outcome.run["map"], "")
                self.agrees(outcome, doses()[1])

    def test_the_mixing_test_gives_its_ratio_and_its_limit(self) -> None:
        mixing = self.output(*FIT, *ON_CPU).run["mixing"]
        self.assertTrue(0 < mixing["ratio"] < mixing["limit"])

    def test_nuts(self) -> None:
        outcome = self.output(*FIT, "--move", "nuts", "--reparameterize", "auto", *ON_CPU)
        self.assertEqual(outcome.run["move"], "nuts")
        self.agrees(outcome, doses()[1])
