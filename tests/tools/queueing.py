"""What the tests of queueing models share."""
import re

from command import ROOT, STRATA, CommandTest

EXAMPLES = ROOT / "examples/queueing"
PROGRAMS = STRATA.parent / "examples/models"
WIDEST = 0.05


class ModelTest(CommandTest):
    def queue(self, kendall, arrival, service, *words):
        return self.result("queue", kendall, "--arrival-rate", arrival, "--service-rate", service,
                           *words)

    def example(self, name, *words):
        return self.result("sim", EXAMPLES / f"{name}.toml", *words)

    def model(self, text, *words):
        return self.result("sim", self.file("model.toml", text), *words)

    def near(self, result, name, value, widest=WIDEST, scale=None):
        """The simulation lies within 4 standard errors, of which a 95% interval spans about 4.

        That tolerance grows with the interval, so the interval itself may span at most `widest`
        times `scale`, which is the expected value unless it is given.
        """
        low, high = result["intervals"][name]
        cap = widest * abs(value if scale is None else scale)
        self.assertLessEqual(high - low, cap + 1e-9, f"the interval of {name} is too wide")
        self.assertAlmostEqual(result["stats"][name], value, delta=high - low + 1e-9, msg=name)

    def solved(self, result, name, value, places=6, widest=WIDEST):
        """The solver agrees to the digits given, and the simulation is near."""
        self.assertAlmostEqual(result["exact"][name], value, delta=0.51 * 10 ** -places, msg=name)
        self.near(result, name, result["exact"][name], widest)

    def near_all_exact(self, result, at_least=5, widest=WIDEST, noisy=".*"):
        """`widest` applies only to the statistics whose names match the pattern `noisy`."""
        exact = result["exact"]
        names = [name for name in exact if ".probability." not in name]
        self.assertGreaterEqual(len(names), at_least)
        for name in names:
            # A percentile of the wait may be 0 or close to it, so the response's gives its scale.
            self.near(result, name, exact[name], widest if re.fullmatch(noisy, name) else WIDEST,
                      scale=exact[re.sub(r"wait(\.p\d+)$", r"response\1", name)])
