"""`strata queue`, and what all models share: intervals, results and their repetition."""
import csv
import json
import math
import signal
import subprocess
import time

from command import FIXTURES, STRATA, settings
from queueing import EXAMPLES, ModelTest

RATES = ("--arrival-rate", "0.5", "--service-rate", "1")
# Runs of 200K or 300K customers give waits, losses and high percentiles to about 5% either way.
SHORT_RUN = 0.11


class Theory(ModelTest):
    def test_simulation_lies_near_every_exact_value(self):
        for kendall, arrival in (("M/M/3/6", 2.5), ("M/M/2/6/9", 0.3), ("M/D/4/4", 3),
                                 ("M/H2/inf", 5), ("E3/M/1", 0.7), ("H2/M/1/LIFO", 0.5),
                                 ("M/E2/1/SIRO", 0.6), ("M/H2/2/PS", 1.2), ("M/M/2/RR", 1.2),
                                 ("M/D/1/5/PS", 1.1), ("(M/M/1):(FCFS/inf/inf)", 0.5)):
            with self.subTest(kendall):
                self.near_all_exact(self.queue(kendall, arrival, 1, "-n", "300K", "--threshold", 2),
                                    widest=SHORT_RUN)

    def test_any_distribution_serves_for_g(self):
        for time_ in ("uniform(1, 3)", "lognormal(mean=2, sd=2)", "weibull(1.5, 2)", "pareto(6, 2)",
                      "triangular(0, 1, 5)", "normal(2, 0.3)", "empirical(1, 1, 4)"):
            with self.subTest(time_):
                self.near_all_exact(self.result("queue", "G/M/1", "--arrivals", time_,
                                                "--service-rate", 1, "-n", "200K"),
                                    widest=SHORT_RUN)
                self.near_all_exact(self.result("queue", "M/G/1", "--service", time_,
                                                "--arrival-rate", 0.2, "-n", "300K"),
                                    widest=SHORT_RUN)

    def test_shortest_first_follows_schrage_and_millers_integrals(self):
        rate, step, sjf, srpt, slowed = 0.7, 1e-3, 0, 0, 0
        for x in ((i + 0.5) * step for i in range(30000)):
            tail = math.exp(-x)
            free = 1 - rate * (1 - tail * (1 + x))
            slowed += step / free
            sjf += step * tail * rate / free ** 2
            srpt += step * tail * ((1 - free) / free ** 2 + slowed - x)
        self.near(self.queue("M/M/1/SJF", rate, 1), "wait.mean", sjf)
        self.near(self.queue("M/M/1/srpt", rate, 1), "wait.mean", srpt)

    def test_reneging_and_balking_follow_their_birth_death_chain(self):
        chances = [1]
        for n in range(1, 7):  # two servers; the fifth to wait balks
            chances.append(chances[-1] * 3 / (min(n, 2) + 0.5 * max(n - 2, 0)))
        chances = [chance / sum(chances) for chance in chances]
        waiting = sum(chance * max(n - 2, 0) for n, chance in enumerate(chances))
        for order in ("FIFO", "LIFO", "SIRO"):
            result = self.queue(f"M/M/2/{order}", 3, 1, "-n", "300K", *settings(
                "queue.balk=4 queue.patience=exponential(rate=0.5)"))
            self.near(result, "in_queue.mean", waiting)
            self.near(result, "balk_probability", chances[-1])
            self.near(result, "renege_probability", 0.5 * waiting / 3)

    def test_deterministic_queues_at_full_load_never_queue(self):
        for kendall, arrival, service in (("D/D/1", 1, 1), ("D/D/1/1", 10, 10), ("D/D/3", 3, 1),
                                          ("D/D/7/7", 0.7, 0.1), ("D/D/1/RR", 3, 3),
                                          ("D/D/2/PS", "2/3", "1/3")):
            with self.subTest(kendall):
                result = self.queue(kendall, arrival, service, "-n", "100K")
                self.assertEqual(result["warnings"], [])
                for name in ("wait.max", "in_queue.max", "losses"):
                    self.assertEqual(result["stats"][name], 0)
                self.assertAlmostEqual(result["stats"]["utilization"], 1, places=4)


class Tolerance(ModelTest):
    def test_a_wrong_value_fails_and_so_does_a_widened_interval(self):
        result = self.queue("M/M/1", 1, 2)
        self.near(result, "response.mean", 1)
        with self.assertRaisesRegex(AssertionError, "within"):
            self.near(result, "response.mean", 1.04)
        result["intervals"]["response.mean"] = [0.9, 1.1]
        for expected in (1, 1.04):
            with self.assertRaisesRegex(AssertionError, "too wide"):
                self.near(result, "response.mean", expected)


class Analysis(ModelTest):
    def test_every_mean_has_its_interval(self):
        for result in (self.queue("M/M/1", 1, 2), self.example("two-classes", "-n", "50K"),
                       self.example("call-centre")):
            for name in result["stats"]:
                if name.endswith((".mean", ".p95", "utilization", "throughput", "probability")):
                    low, high = result["intervals"][name]
                    self.assertTrue(low <= result["stats"][name] <= high, name)

    def test_confidence_widens_the_interval_by_students_ratio(self):
        widths = [high - low for level in ("95%", "0.99", "99") for low, high in [
            self.queue("M/M/1", 1, 2, "--confidence", level)["intervals"]["wait.mean"]]]
        self.assertAlmostEqual(widths[1] / widths[0], 2.860935 / 2.093024, places=5)
        self.assertEqual(widths[1], widths[2])

    def test_threads_change_nothing_and_seeds_do(self):
        one, two, other = (self.example("call-centre", *words) for words in (
            ["--threads", 1], ["--threads", 2], ["--seed", 2]))
        self.assertEqual(one, two)
        self.assertNotEqual(one["stats"], other["stats"])

    def test_designs_share_their_random_numbers(self):
        fifo, other = ({row["customer"]: (row["arrives"], row["service"])
                        for row in self.queue(kendall, 2, 1, "--events", "-n", 60)["tables"]
                        ["customers"] if row["fate"] == "served"}
                       for kendall in ("M/M/3", "M/M/2/3/LIFO"))
        self.assertGreater(len(fifo.keys() & other.keys()), 30)
        self.assertTrue(all(fifo[number] == other[number] for number in fifo.keys() & other.keys()))

    def test_a_result_repeats_its_run(self):
        self.strata("queue", "M/E2/2/9/SJF", *RATES, "--seed", 5, "-n", "20K", "--json", "a.json")
        first = json.loads((self.folder / "a.json").read_text())
        for words in (["queue", "-m"], ["sim"]):
            self.assertEqual(self.result(*words, "a.json"), first)
        for name in ("two-classes", "repair", "shop-counter", "call-centre"):
            self.strata("sim", EXAMPLES / f"{name}.toml", "-n", 5000, "--json", "b.json")
            self.assertEqual(self.result("sim", "b.json"),
                             json.loads((self.folder / "b.json").read_text()))
        self.refuses("run", "-m", "a.json", saying="holds no machine")

    def test_stored_models_and_results_open(self):
        stored = json.loads((FIXTURES / "model-result-v1.json").read_text())
        for name in ("model-v1.toml", "model-result-v1.json"):
            result = self.result("sim", FIXTURES / name)
            for statistic, value in stored["stats"].items():
                self.assertAlmostEqual(result["stats"][statistic], value, msg=statistic)
        self.refuses("sim", self.file("new.toml", "version = 2"), saying="up to version 1")

    def test_the_sample_path_integrates_to_the_mean(self):
        self.strata("queue", "M/M/2", *RATES, "--until", 500, "--warmup", 0, "--path", "path.csv",
                    "--csv", "result.csv")
        path = list(csv.DictReader((self.folder / "path.csv").read_text().splitlines()))
        times = [float(row["time"]) for row in path] + [500]
        area = sum(int(row["in_system"]) * (end - start)
                   for row, start, end in zip(path, times, times[1:]))
        result, = csv.DictReader((self.folder / "result.csv").read_text().splitlines())
        self.assertAlmostEqual(area / 500, float(result["in_system.mean"]))
        self.assertAlmostEqual(float(result["in_system.mean.exact"]), 8 / 15)
        self.assertLess(float(result["in_system.mean.low"]), float(result["in_system.mean.high"]))

    def test_an_interrupted_run_reports_what_it_has(self):
        for more in ([], ["--replications", "4"]):
            with subprocess.Popen([STRATA, "queue", "M/M/1", *RATES, "-n", "100G", "--json", "-",
                                   *more], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
                time.sleep(1)
                run.send_signal(signal.SIGINT)
                result = json.loads(run.communicate(timeout=60)[0])
            self.assertEqual((run.returncode, result["partial"]), (130, True))
            self.assertAlmostEqual(result["stats"]["utilization"], 0.5, delta=0.05)


class Honesty(ModelTest):
    PARETO = ("--arrival-rate", 0.5, "--service", "pareto(1.8,0.4444)", "-n", "50K")

    def test_many_replications_are_not_biased_by_their_warm_ups(self):
        result = self.queue("M/M/1", 0.8, 1, "-n", "10K", "--replications", 1000)
        self.near(result, "wait.mean", 4, widest=0.02)
        self.assertEqual(result["warnings"], [])

    def test_short_replications_say_so(self):
        result = self.queue("M/M/1", 0.9, 1, "-n", 2000, "--replications", 10, "--precision", "1%")
        self.assertIn("too short to reach the steady state", result["warnings"][0])

    def test_an_infinite_mean_is_named_and_has_no_interval(self):
        result = self.result("queue", "M/G/1", *self.PARETO, "--precision", "1%")
        self.assertIn("mean wait at the queue is infinite", result["warnings"][0])
        self.assertEqual(result["stats"]["run.customers"], 50_000)
        for name in ("wait.mean", "response.mean", "in_queue.mean"):
            self.assertNotIn(name, result["intervals"])
        self.assertIn("Mean wait infinite", self.strata("queue", "M/G/1", *self.PARETO).text)

    def test_a_finite_mean_is_not_called_infinite(self):
        for kendall in ("M/G/1/PS", "M/G/1/SRPT", "M/G/1/5", "M/G/3", "M/G/inf"):
            with self.subTest(kendall):
                result = self.result("queue", kendall, *self.PARETO)
                self.assertIn("wait.mean", result["intervals"])
                self.assertIn("infinite variance, so the interval", result["warnings"][-1])

    def test_a_heavy_tail_is_named(self):
        result = self.result("queue", "M/G/1", "--arrival-rate", 0.7, "--service",
                             "lognormal(mean=1, sd=4)", "-n", "100K")
        self.assertIn("too heavy for this run", result["warnings"][-1])

    def test_chance_is_not_blamed_for_a_far_miss(self):
        text = self.strata("queue", "M/M/1", "--arrival-rate", 0.9, "--service-rate", 1, "-n", 200,
                           "--warmup", 0, "--replications", 150).text
        self.assertIn("by more than chance explains", text)

    def test_a_mean_of_nothing_is_undefined(self):
        words = ("D/D/1", 1, 2, "--until", 0.5, "--terminating")
        stats = self.queue(*words)["stats"]
        for name in ("wait.mean", "response.sd", "response.max", "response.p95"):
            self.assertIsNone(stats[name], name)
        self.assertEqual((stats["throughput"], stats["arrivals"]), (0, 0))

    def test_rounding_does_not_push_an_event_past_the_end(self):
        for rate, until, arrivals in ((10, 2.4, 24), (10, 0.3, 3), (3, 1000, 3000),
                                      (10, 10_000, 100_000), (10, 2.399999, 23)):
            for more in ([], ["-n", "1M"]):
                stats = self.queue("D/D/1", rate, rate, "--until", until, "--terminating",
                                   *more)["stats"]
                self.assertEqual((stats["arrivals"], stats["completions"]),
                                 (arrivals, arrivals - 1))

    def test_until_counts_from_the_end_of_the_warm_up(self):
        self.assertEqual(self.queue("D/D/1", 1, 2, "--warmup", 10, "--until", 30)["stats"]["clock"],
                         40)
        self.assertIn("from the end of any --warmup", self.strata("queue", "--help").text)

    def test_a_key_with_no_effect_is_named(self):
        for idle, heeded, words in (("M/M/1", "M/M/1/RR", ["--quantum", 1]),
                                    ("M/E2/1", "M/H2/1", ["--scv", 2]),
                                    ("M/M/inf", "M/M/1", settings("queue.patience=1"))):
            warning, = self.queue(idle, 0.2, 1, "-n", "50K", *words)["warnings"]
            self.assertIn("has no effect", warning)
            self.assertEqual(self.queue(heeded, 0.2, 1, "-n", "50K", *words)["warnings"], [])


class BadInput(ModelTest):
    def test_an_overloaded_queue_claims_no_steady_state_and_stops_growing(self):
        for arrival, load in ((1, "1.00"), (3, "3.00")):
            result = self.queue("M/M/1", arrival, 1, "--precision", "1%")
            self.assertIn(f"overloaded, with a load of {load}", result["warnings"][0])
            self.assertEqual((result["exact"], result["intervals"]), ({}, {}))
        self.assertIn("limit of 1,000,000", result["warnings"][1])
        self.assertAlmostEqual(result["stats"]["in_system.max"], 1e6, delta=1)
        self.assertEqual(self.queue("M/M/1/10", 3, 1)["warnings"], [])

    def test_a_short_run_says_so(self):
        for customers in (20, 2000):
            self.assertIn("too short", self.queue("M/M/1", 0.97, 1, "-n", customers)["warnings"][0])

    def test_mistakes_are_named(self):
        for words, saying in (
                ("M/M/1 --arrival-rate -1 --service-rate 1", ["--arrival-rate", "negative"]),
                ("M/M/1 --arrival-rate 1 --service-rate 0", ["--service-rate", "zero"]),
                ("M/M/1 --arrival-rate 0,5 --service-rate 1", "decimals take a point"),
                ("M/M/1 --arrival-rate 1,5 --service-rate 2", "decimals take a point"),
                ("M/M/1 --arrival-rate nan --service-rate 1", "is a number"),
                ("M/M/1 --arrival-rate 1 --service uniform(0,1)", "write G"),
                ("M/G/1 --arrival-rate 1 --service list(1,2) -n 5", "have run out"),
                ("G/M/1 --arrivals 0 --service-rate 1", "no time passes")):
            self.refuses("queue", *words.split(), saying=saying)
        for kendall, saying in (("M/M", "write ARRIVALS"), ("M/X/1", "is not M, D"),
                                ("M/M/c", "where a number should"), ("M/M/0", "from 1"),
                                ("M/M/3/2", "less than the servers"), ("M/M/1/FIFI", "FIFO"),
                                ("M/M/1/PS/RR", "second discipline"), ("M/M/1/", "number")):
            self.refuses("queue", kendall, *RATES, saying=saying)
        for words, saying in (("--precision 5", "0.99"), ("--precision-of wait.meen", "wait.mean"),
                              ("--set queue.quantun=1", "queue.quantum"), ("-n 0", "no end"),
                              ("--generator lcg(1,2)", '"m" is missing')):
            self.refuses("queue", "M/M/1", *RATES, *words.split(), saying=saying)
        self.refuses("queue", *RATES, saying="Kendall", status=2)
        self.refuses("queue", "M/M/1", "--arrival-rate", 1, saying="--service-rate", status=2)
        self.refuses("queue", "M/G/1", *RATES, saying="--service", status=2)
