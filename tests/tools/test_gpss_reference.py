"""GPSS beside the reference models, a plain interpreter, theory and the worked examples."""
import json
import math
import random
import re

from command import REFERENCE, needs_reference
from gpss import EXAMPLES, GpssTest, column
from plain_gpss import Plain

FAMILIES = {"facilities": "facility", "queues": "queue", "storages": "storage",
            "user_chains": "chain", "tables": "table"}


@needs_reference
class Reference(GpssTest):
    def models(self, by_theory):
        expected = json.loads((REFERENCE / "gpss/expected.json").read_text())
        chosen = {name: figures for name, figures in expected.items()
                  if (figures.pop("basis") == "theory") == by_theory}
        self.assertEqual(len(chosen), 4 if by_theory else 7)
        for name, figures in chosen.items():
            result = self.result("sim", REFERENCE / "gpss" / name)
            self.assertEqual(result["config"]["gpss.dialect"][0], name[0])
            yield name, figures, result

    def test_models_agree_to_the_printed_digits(self):
        for name, figures, result in self.models(False):
            wanted = {key: figures.pop(key) for key in ("clock", "relative_clock")}
            for key, value in figures.pop("savevalues", {}).items():
                wanted[f"savevalue.{key.lower()}"] = value
            for key, value in figures.pop("draws", {}).items():
                wanted[f"stream.{key}.draws"] = value
            self.assertEqual(column(result, "blocks", "entries"), figures.pop("block_total"), name)
            self.assertEqual(column(result, "blocks", "current"), figures.pop("block_current"))
            for family, entities in figures.items():
                for entity, values in entities.items():
                    if "counts" in values:
                        self.assertEqual(column(result, "frequencies", "count"),
                                         values.pop("counts"))
                    wanted |= {f"{FAMILIES[family]}.{entity.lower()}.{key}": value
                               for key, value in values.items()}
            for key, value in wanted.items():
                self.assertAlmostEqual(result["stats"][key], value, delta=5.1e-7, msg=(name, key))

    def test_models_agree_with_theory(self):
        patterns = {"queue_avg_time": r"queue\..*\.avg_time", "utilization": r".*\.utilization",
                    "savevalue_LOST": r"savevalue\.lost"}
        for name, figures, result in self.models(True):
            if served := figures.pop("served_printed", None):
                printed = [line.split() for line in result["tables"]["printed"]]
                self.assertEqual([int(words[3]) for words in printed], served)
                for words in printed:
                    self.assertAlmostEqual(float(words[-1]), figures["queue_avg_time"]["exact"],
                                           delta=figures["queue_avg_time"]["tolerance"])
            for key, target in figures.items():
                value, = (value for statistic, value in result["stats"].items()
                          if re.fullmatch(patterns[key], statistic))
                self.assertAlmostEqual(value, target["exact"], delta=target["tolerance"], msg=name)


def random_model(dice):
    """Whole times make many ties, and the pieces block each other in many ways."""
    blocks = []
    pick = dice.choice

    def delay():
        return "ADVANCE", *pick([(0, 0), (1, 0), (2, 0), (3, 0), (5, 0), (3, 2)])

    def piece(depth):
        here = len(blocks) + 1
        kind = dice.randrange(14 if depth == 0 else 11)
        if kind < 3 and depth < 2:
            first, last = [((("SEIZE", unit := pick([1, 2, "P1"])), ("RELEASE", unit))),
                           (("ENTER", 1, units := pick([1, 2, "P1"])), ("LEAVE", 1, units)),
                           (("QUEUE", depth + 1), ("DEPART", depth + 1))][kind]
            blocks.append(first)
            piece(depth + 1)
            blocks.extend([delay(), last])
        elif kind == 3:
            blocks.append(pick([("TEST E", "X1", "P1"), ("TEST L", "Q1", 3), ("TEST GE", "AC1", 20),
                                ("TEST GE", "X2", "PR"), ("TEST L", "S1", "P1"),
                                ("TEST L", "W2", 2), ("TEST GE", "X1", 1)]))
        elif kind == 4:
            blocks.append(pick([("GATE LS", 1), ("GATE LR", 1), ("GATE NU", 2), ("GATE SNF", 1)]))
        elif kind == 5:
            blocks.append(pick([("SAVEVALUE", pick([1, 2]), pick([0, 1, 2, "P1"])), ("BUFFER",),
                                ("LOGIC I", 1)]))
        elif kind == 6:
            blocks.extend([("TRANSFER", 0.4, here + 1, here + 2), delay()])
        elif kind == 7:
            blocks.extend([("TRANSFER", "BOTH", here + 1, here + 5), ("SEIZE", 2), delay(),
                           ("RELEASE", 2), ("TRANSFER", "", here + 6),
                           pick([("GATE LS", 1), ("TEST E", "X1", "P1")])])
        elif kind == 8:
            chain = pick([1, 2, 3])
            blocks.append(("LINK", chain, ["FIFO", "LIFO", "P1"][chain - 1]))
            if depth == 0:
                unlinks.append(("UNLINK", chain, here + 1, pick([1, 2])))
            else:
                blocks[-1] = delay()
        elif kind == 9:
            blocks.extend([("PREEMPT", 3, "PR"), delay(), ("RETURN", 3)] if pick([0, 1]) else
                          [("SEIZE", 3), delay(), ("GATE LR", 1), delay(), ("RELEASE", 3)])
        elif kind == 11:
            blocks.append(("PRIORITY", pick([0, 1, 2])))
        elif kind == 12:
            blocks.extend([("SPLIT", 2, here + 2), delay(), delay(),
                           (pick(["ASSEMBLE", "GATHER"]), 3)])
        else:
            blocks.append(delay())

    unlinks, used = [], set()
    for _ in range(3):
        blocks.append(("GENERATE", *pick([(0, 0), (2, 0), (3, 0), (4, 0), (4, 3)]), "",
                       pick([4, 15]), pick([0, 0, 1, 2])))
        blocks.append(("ASSIGN", 1, pick([1, 2])))
        for _ in range(dice.randrange(2, 6)):
            piece(0)
        blocks.append(("TERMINATE", 0))
    # A chain keeps one order, so each may be served by any UNLINK that names it.
    unlinks = [each for each in unlinks if each[1] not in used and not used.add(each[1])]
    return [*blocks, ("GENERATE", 3, 0, "", 99, pick([0, 3])), ("LOGIC I", 1), *unlinks,
            ("SAVEVALUE", 1, 1), ("ADVANCE", 1, 0), ("SAVEVALUE", 1, 2), ("SAVEVALUE", 2, 2),
            ("TERMINATE", 0), ("GENERATE", 90, 0, "", 1, 0), ("TERMINATE", 1)]


class PlainModel(GpssTest):
    def test_random_models_run_as_when_every_blocked_transaction_is_tried(self):
        waited = 0
        for seed in range(300):
            blocks = random_model(random.Random(seed))
            text = "".join(f"  {verb} {','.join(map(str, operands))}\n"
                           for verb, *operands in blocks)
            result = self.gpss(f"  SIMULATE\n  STORAGE S1,3\n{text}  START 1")
            plain = Plain(blocks, 3).run()
            numbers = range(1, len(blocks) + 1)
            self.assertEqual(column(result, "blocks", "entries"),
                             [plain.total[number] for number in numbers], seed)
            self.assertEqual(column(result, "blocks", "current"),
                             [plain.present[number] for number in numbers], seed)
            stats = result["stats"]
            for name, entries in plain.entries.items():
                self.assertEqual(stats[f"{name}.entries"], entries, seed)
                self.assertAlmostEqual(stats[f"{name}.avg_time"] * entries, plain.area[name],
                                       msg=seed)
                self.assertEqual(stats.get(f"{name}.zero_entries", 0), plain.zeros[name], seed)
            flows = result["tables"]["flows"]
            for block in result["tables"]["blocks"]:
                if block["block"] not in ("TERMINATE", "ASSEMBLE"):
                    self.assertEqual(sum(each["count"] for each in flows
                                         if each["from"] == block["number"]),
                                     block["entries"] - block["current"], seed)
            waited += plain.area["queue.1"] > 0
        self.assertGreater(waited, 50)


class Theory(GpssTest):
    def test_preemptive_priorities_in_both_dialects(self):
        for dialect in ("h", "world"):
            result = self.gpss("""GENERATE RVEXPO(1,4),,,,1 | QUEUE HIGH | PREEMPT CPU,PR
                ADVANCE RVEXPO(2,1) | RETURN CPU | DEPART HIGH | TERMINATE 1
                GENERATE RVEXPO(3,2.5) | QUEUE LOW | SEIZE CPU | ADVANCE RVEXPO(4,1)
                RELEASE CPU | DEPART LOW | TERMINATE 1 | START 20000""",
                               "--dialect", dialect, "--replications", 40)
            self.near(result, "queue.high.avg_time", 1 / 0.75)
            self.near(result, "queue.low.avg_time", 1 / (0.75 * 0.35))

    def test_distributions_have_their_means_and_deviations(self):
        gamma = math.gamma
        for call, mean, variance in (
                ("RVEXPO(1,3)", 3, 9), ("RVNORM(1,3,2)", 3, 4), ("RVTRI(1,0,3,9)", 4, 3.5),
                ("Exponential(1,2,3)", 5, 9), ("Normal(1,-3,2)", -3, 4), ("Uniform(1,2,8)", 5, 3),
                ("DUniform(1,1,6)", 3.5, 35 / 12), ("Triangular(1,0,9,3)", 4, 3.5),
                ("Gamma(1,1,2,3)", 7, 12), ("Beta(1,0,10,2,3)", 4, 4), ("Poisson(1,4)", 4, 4),
                ("Binomial(1,10,0.3)", 3, 2.1), ("Geometric(1,0.25)", 3, 12),
                ("NegBinom(1,3,0.5)", 3, 6), ("Laplace(1,1,2)", 1, 8),
                ("Logistic(1,1,1)", 1, math.pi ** 2 / 3), ("InvGauss(1,0,2,8)", 2, 1),
                ("Weibull(1,0,2,2)", 2 * gamma(1.5), 4 - 4 * gamma(1.5) ** 2),
                ("LogNormal(1,0,0,0.5)", math.exp(0.125), math.exp(0.5) - math.exp(0.25)),
                ("Pareto(1,9,10)", 10, 1.25), ("Pearson5(1,0,9,10)", 1, 1 / 8),
                ("Pearson6(1,0,1,3,10)", 1 / 3, 1 / 18), ("RN1", 499.5, 1000 ** 2 / 12)):
            stats = self.gpss(f"T TABLE ({call}),0,1,2 | GENERATE 1 | TABULATE T | TERMINATE 1",
                              "--start", 20000)["stats"]
            deviation = math.sqrt(variance)
            self.assertAlmostEqual(stats["table.t.mean"], mean, delta=0.03 * deviation, msg=call)
            self.assertAlmostEqual(stats["table.t.sd"], deviation, delta=0.06 * deviation, msg=call)


class WorkedExamples(GpssTest):
    def test_grocery_checkout_agrees_with_its_other_forms(self):
        long_run = self.result("sim", EXAMPLES / "grocery.gps", "--start", "50K", "--warmup", 1000,
                               "--replications", 10)
        self.near(long_run, "facility.till.utilization", 0.711)
        self.near(long_run, "queue.line.avg_time", 4.08)
        days = self.result("sim", EXAMPLES / "grocery.gps", "--replications", 200)
        other = self.example("grocery", "--terminating", "-n", 1000, "--replications", 1000)
        for ours, theirs in (("savevalue.slow_share", "response.share_over"),
                             ("table.stay.mean", "response.mean"),
                             ("facility.till.utilization", "utilization")):
            self.near(days, ours, other["stats"][theirs])

    def test_inspection(self):
        result = self.result("sim", EXAMPLES / "inspection.gps", "--replications", 100)
        self.near(result, "facility.inspect.utilization", 0.8)
        self.near(result, "block.reject.entries", 100)
        self.assertEqual(result["warnings"], [])

    def test_one_ambulance_is_overloaded_and_two_cope(self):
        one = self.result("sim", EXAMPLES / "ambulance.gps", "--replications", 10)
        self.near(one, "storage.fleet.avg_time", 19.44)
        self.near(one, "storage.fleet.load", 19.4375 / 15)
        self.assertRegex(one["warnings"][0], r"FLEET is overloaded, .* load of 1\.(29|30|31)")
        two = self.result("sim", EXAMPLES / "ambulance.gps", "--replications", 10,
                          "--set", "fleet=2")
        self.near(two, "storage.fleet.utilization", 19.4375 / 30)
        self.assertEqual(two["warnings"], [])

    def test_workshop_follows_the_machine_repair_formula(self):
        printed = self.result("sim", EXAMPLES / "workshop.gps")["tables"]["printed"]
        self.assertEqual(len(printed), 3)
        for crew, line in enumerate(printed, 1):
            weights = [1]
            for down in range(1, 9):
                weights.append(weights[-1] * (9 - down) / 50 * 6 / min(down, crew))
            mean = sum(down * weight for down, weight in enumerate(weights)) / sum(weights)
            self.assertAlmostEqual(float(line.split()[5]), mean, delta=0.06 * mean)
