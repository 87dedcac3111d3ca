"""Networks and Markov chains under `strata sim`."""
import math
import random

from command import settings
from queueing import EXAMPLES, ModelTest

TANDEM = """
[class.parts]
arrival_rate = 1
[station.a]
service_rate = 2
to = "b"
[station.b]
service_rate = 2
"""


def random_network(dice):
    """Any mixture of what a network can have, with room enough to stay stable."""
    names = [f"s{i}" for i in range(dice.randint(2, 5))]
    text = "[class.open]\narrival_rate = 0.5\n"
    text += dice.choice(["", "[class.closed]\npopulation = 3\nthink = 5\npriority = 1\n"])
    for i, name in enumerate(names):
        discipline = dice.choice("FIFO LIFO SIRO PS SJF SRPT RR PRIORITY PREEMPTIVE".split())
        text += f'[station.{name}]\nservice = "integers(0, 1)"\ndiscipline = "{discipline}"\n'
        text += f"quantum = 0.3\nservers = {dice.randint(2, 3)}\n" + dice.choice(
            ["", "capacity = 3\n", 'capacity = 3\nwhen_full = "block"\n', "balk = 1\n",
             "" if discipline == "PS" else "patience = 0.5\n"])
        if later := names[i + 1:]:
            text += f"to = {dice.sample(later, min(2, len(later)))}\n"
            text += f'routing = "{dice.choice(["random", "in_turn", "shortest", "fork"])}"\n'
    return names, text


class Networks(ModelTest):
    def test_the_laws_hold_in_any_network(self):
        for seed in range(60):
            with self.subTest(seed):
                names, text = random_network(random.Random(seed))
                counts = ["class.open.count=2000"] + ["class.closed.count=500"] * ("closed" in text)
                stats = self.model(text, "--replications", 1, *settings(" ".join(counts)))["stats"]
                self.assertEqual(stats["arrivals"], 2500 if "closed" in text else 2000)
                for at in [""] + [name + "." for name in names]:
                    self.assertEqual(stats[at + "completions"] + stats[at + "losses"],
                                     stats[at + "arrivals"])
                    if at and stats[at + "arrivals"] and not stats.get(at + "renege_probability"):
                        rate = stats[at + "throughput"]
                        self.assertAlmostEqual(stats[at + "in_system.mean"],
                                               rate * stats[at + "response.mean"])

    def test_a_mixed_network_with_several_servers_has_its_exact_values(self):
        for servers, method in ((1, "mean value analysis"), (3, "convolution")):
            words = settings(f"class.web.arrival_rate=1 station.disk.servers={servers} "
                             "class.web.at.cpu.service=0.1 class.web.at.cpu.to=disk=0.5,exit=0.5")
            # With three servers, so few customers wait at the disk that its waits are noisy.
            self.near_all_exact(self.example("two-classes", "-n", "300K", *words), at_least=40,
                                noisy=r"disk\..*(wait|in_queue)\.mean" if servers == 3 else "",
                                widest=0.25)
            self.assertIn(method, self.strata("sim", EXAMPLES / "two-classes.toml", *words, "-n",
                                              "10K").text)

    def test_a_closed_ring_needs_no_exit(self):
        ring = TANDEM.replace("arrival_rate = 1", "population = 3") + 'to = "a"'
        self.solved(self.model(ring), "throughput", 2 * 3 / 4)

    def test_a_large_ring_has_its_visit_ratios(self):
        text = "".join(f'[class.c{i}]\narrival_rate = 0.01\nto = "s{i}"\n' for i in range(4))
        text += "".join(f'[station.s{i}]\nservice_rate = 1\nto = "s{i + 1}"\n' for i in range(199))
        text += "[station.s199]\nservice_rate = 1\nto = { s0 = 0.75, exit = 0.25 }"
        exact = self.model(text, "-n", 300)["exact"]
        self.assertAlmostEqual(exact["s100.utilization"], 0.16)
        self.assertAlmostEqual(exact["s0.c2.throughput"], 0.03)

    def test_an_infinite_mean_spares_the_other_stations_and_higher_classes(self):
        result = self.model("""
            class.high = { arrival_rate = 0.2, at.a.service = 1 }
            class.low = { arrival_rate = 0.1, priority = 1, at.a.service = "pareto(1.5, 1)" }
            class.other = { arrival_rate = 0.2, to = "b" }
            station.a.discipline = "PREEMPTIVE"
            station.b.service = 1""", "-n", "50K")
        self.assertIn("mean wait at station a is infinite", result["warnings"][0])
        for prefix, finite in (("", False), ("a.", False), ("low.", False), ("high.", True),
                               ("a.high.", True), ("b.", True)):
            self.assertEqual(prefix + "wait.mean" in result["intervals"], finite, prefix)

    def test_keys_with_no_effect_are_named(self):
        for setting in ("class.parts.priority=1", "station.a.when_full=block",
                        "station.a.routing=shortest", "run.most_customers=5"):
            warning, = self.model(TANDEM, "-n", "50K", "--set", setting)["warnings"]
            self.assertIn(setting.split("=")[0] + " has no effect", warning)

    def test_blocking_gives_the_throughput_of_its_chain(self):
        # A saturated server before one with no waiting room: three states, each as likely.
        result = self.model(TANDEM.replace("arrival_rate = 1", "population = 5") +
                            'capacity = 1\nwhen_full = "block"')
        self.near(result, "throughput", 2 * 2 / 3)
        self.near(result, "a.blocked", 1 / 3)
        self.near(result, "a.utilization", 2 / 3)

    def test_routing_in_turn_makes_erlang_arrivals(self):
        self.near(self.example("bank", "--set", "class.customers.routing=in_turn"), "wait.mean",
                  self.queue("E2/M/1", 0.8, 1, "-n", "10K")["exact"]["wait.mean"])

    def test_nested_forks_wait_for_their_slowest_branch(self):
        result = self.model("""
            class.jobs = { arrivals = "times(0, 20)", to = ["a", "b"], routing = "fork" }
            station.a = { service = 1, to = ["c", "d"], routing = "fork" }
            station.b = { service = "list(2, 9)", to = "outer" }
            station.c = { service = 3, to = "inner" }
            station.d = { service = 5, to = "inner" }
            station.inner = { kind = "join", to = "e" }
            station.e = { service = 1, to = "outer" }
            station.outer = { kind = "join", to = "last" }
            station.last = { service = 10 }""")["stats"]
        self.assertEqual((result["response.mean"], result["response.max"]), (18, 19))

    def test_a_deterministic_line_at_full_load_never_queues(self):
        result = self.model("""
            class.parts.arrivals = 0.1
            station.a = { service = 0.3, servers = 3, capacity = 3, to = "b" }
            station.b = { service = 0.1, capacity = 1, to = "c" }
            station.c = { service = 0.7, servers = 7, capacity = 7 }""", "-n", "100K")["stats"]
        self.assertEqual((result["losses"], result["wait.max"]), (0, 0))

    def test_arrivals_and_service_come_from_a_file_beside_the_model(self):
        (self.folder / "lab").mkdir()
        self.file("lab/log.csv", "Zeit;Dauer\r\n0,5;2\r\n1;1,5\r\n6,25;1\r\n")
        self.file("lab/m.toml", """
            class.c.arrivals = "times(file=log.csv, column=Zeit)"
            station.s.service = "list(file='log.csv', column=2)" """)
        stats = self.stats("sim", "lab/m.toml")
        self.assertEqual((stats["clock"], stats["wait.mean"]), (7.25, 0.5))
        self.refuses("sim", "lab/m.toml", "--csv", "lab/log.csv", saying="input")

    def test_overload_is_named_where_it_is(self):
        for words, saying in (
                ("station.b.service_rate=0.5", "station b is overloaded, with a load of 2.00"),
                ("station.a.service_rate=0.5 station.b.service_rate=0.8",
                 "station a is overloaded, with a load of 2.00; the queue"),
                ("station.a.capacity=1 station.b.service_rate=0.34",
                 "b is overloaded, with a measured load of 1.9"),
                ("station.b.capacity=1 station.b.when_full=block class.parts.arrival_rate=1.6",
                 "a is overloaded, with a measured load of 1.2")):
            result = self.model(TANDEM, "-n", "300K", *settings(words))
            self.assertIn(saying, result["warnings"][0])
            self.assertEqual(result["intervals"], {})

    def test_mistakes_are_named_with_their_line(self):
        for old, new, saying in (
                ('to = "b"', "to = { b = 0.7, exit = 0.2 }", [".toml:6", "sum to 0.9"]),
                ('to = "b"', 'to = "bb"', [".toml:6", "unknown station", 'mean "b"']),
                ('to = "b"', "to = { c = 1 }", [".toml:6", "unknown station"]),
                ("arrival_rate = 1", "arrival_rate = -1", [".toml:3", "negative"]),
                ("arrival_rate = 1", "arival_rate = 1", [".toml:3", "arrival_rate"]),
                ("arrival_rate = 1", "arrivals = exponential(2)", [".toml:3", "quotes"]),
                ("service_rate = 2", 'servise = "1"', [".toml:5", 'mean "station.a.service"']),
                ('service_rate = 2\nto = "b"', 'service = 0\nto = "a"', "no time passes"),
                ('to = "b"', 'to = "a"', "no route of class parts leads from a to exit"),
                ("[station.b]", "[station.exit]", "cannot name a station"),
                ("[station.b]", "[station.b]\nservers = 0", ".toml:8")):
            self.refuses("sim", self.file("m.toml", TANDEM.replace(old, new, 1)), saying=saying)
        self.refuses("sim", self.file("m.toml", ""), saying="is empty")
        self.refuses("sim", self.file("m.toml", "version = 1"), saying="no model")
        self.refuses("sim", "absent.toml", saying="absent.toml")
        self.refuses("sim", self.file("m.toml", TANDEM), *settings(
            "station.a.capacity=1 station.a.when_full=block station.b.capacity=1 "
            "station.b.when_full=block station.b.to=a=0.5,exit=0.5"), saying="deadlock")


class Chains(ModelTest):
    def test_an_absorbing_state_is_named(self):
        text = self.strata("sim", self.file("m.toml", """
            chain.time = "continuous"
            chain.states = ["two", "one", "down"]
            chain.matrix = [[0, 0.002, 0], [0.1, 0, 0.001], [0, 0, 0]]""")).text
        self.assertIn("down is absorbing", text)
        self.assertIn("time to absorption is not reported", text)

    def test_two_states_in_continuous_time(self):
        result = self.model('[chain]\ntime = "continuous"\nmatrix = [[-2, 2], [3, -3]]\nat = 0.3')
        self.solved(result, "transient.1", 0.6 + 0.4 * math.exp(-5 * 0.3), places=12)
        self.solved(result, "steady.1", 0.6, places=12)
        self.solved(self.example("repair"), "steady.none", 0.02 / 1.22)

    def test_the_gamblers_ruin_depends_on_the_start(self):
        result = self.model("""[chain]
            matrix = [[1, 0, 0, 0], ["2/3", 0, "1/3", 0], [0, "2/3", 0, "1/3"], [0, 0, 0, 1]]
            start = 2""", "-n", 200, "--replications", 10000)
        # The binomial interval of 10,000 games spans 9.6% of this probability.
        self.solved(result, "steady.4", (2 - 1) / (2 ** 3 - 1), widest=0.11)

    def test_a_periodic_chain_shares_its_time(self):
        result = self.model("[chain]\nmatrix = [[0, 1], [1, 0]]\nsteps = 7")
        self.assertEqual(result["exact"], {"steady.1": 0.5, "steady.2": 0.5, "transient.1": 0,
                                           "transient.2": 1})
        self.assertEqual(result["stats"]["transient.2"], 1)

    def test_a_large_matrix_may_stand_on_one_line(self):
        result = self.model(f"[chain]\nmatrix = {[[0.05] * 20] * 20}", "-n", "300K")
        self.solved(result, "steady.20", 0.05)

    def test_mistakes_are_named(self):
        for text, saying in (("matrix = [[0.5, 0.4], [0, 1]]", ["row 1", "sum to 0.9"]),
                             ("matrix = [[1], [0, 1]]", "square"),
                             ('matrix = [[1, -1], [1, -1]]\ntime = "continuous"', "negative"),
                             ('matrix = [[1, 0], [0, 1]]\nstart = "up"', "neither a state")):
            self.refuses("sim", self.file("m.toml", "[chain]\n" + text), saying=saying)
