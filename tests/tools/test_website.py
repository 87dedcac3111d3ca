"""The web site under `strata sim`."""
import collections
import gzip
import math
import random
import re
import shutil

from command import REFERENCE, ROOT, SAMPLE, needs_reference, settings
from queueing import WIDEST, ModelTest

SHOP = ROOT / "examples/website.toml"
SITES = ROOT / "examples/sites"
PRECISE = ("--precision", "1%")

# Every server is exponential and first come first served, so the network has product form.
SEPARABLE = """
load.rate = 20
router = { new_session = "exp(mean=10ms)", ongoing_session = "exp(mean=10ms)", balance = "random" }
web = { servers = 2, policy = "FIFO", accept = "exp(mean=20ms)", reply = "exp(mean=20ms)" }
app = { cores = 2 }
data = { lookup = "exp(mean=15ms)" }
[request.page]
burst.1 = { compute = "exp(mean=20ms)", queries = 1 }
burst.2 = { compute = "exp(mean=20ms)", queries = 1 }
burst.3 = { compute = "exp(mean=20ms)" }
"""


def log_of(*entries):
    """From (second, client, path, bytes)."""
    return "".join(f'{client} - - [01/Jan/2026:{second // 3600:02}:{second // 60 % 60:02}:'
                   f'{second % 60:02} +0000] "GET {path} HTTP/1.1" 200 {size}\n'
                   for second, client, path, size in entries)


class SiteTest(ModelTest):
    def replay(self, entries, text, *words):
        self.file("access.log", log_of(*entries))
        return self.model('load.log = "access.log"\nload.placement = "even"\n' + text,
                          "--replications", 1, *words)["stats"]


class Reductions(SiteTest):
    def test_to_a_jackson_network(self):
        result = self.model(SEPARABLE, *PRECISE)
        router, web, app, data = 0.01 / 0.8, 2 * 0.02 / 0.6, 3 * 0.02 / (1 - 0.6 ** 2), 0.03 / 0.4
        for name, value in (("response.mean", router + web + app + data), ("time.router", router),
                            ("time.web_queue", web - 0.04), ("time.app_queue", app - 0.06),
                            ("data.response.mean", data / 2), ("web2.utilization", 0.4),
                            ("web.suspended.mean", 20 * (app + data))):
            # The run is precise to 1% in the response, of which a queue's time is a small part.
            self.near(result, name, value, widest=0.08 if name.endswith("_queue") else WIDEST)

    def test_to_a_closed_network(self):
        demands, queues = [0.01, 0.02, 0.02, 0.06, 0.03], [0] * 5
        for users in range(1, 13):  # mean value analysis
            times = [demand * (1 + queue) for demand, queue in zip(demands, queues)]
            throughput = users / (0.5 + sum(times))
            queues = [throughput * time for time in times]
        result = self.model(SEPARABLE, *PRECISE,
                            *settings("load.users=12 load.think=uniform(0,1) app.cores=1"))
        self.near(result, "response.mean", sum(times))
        self.near(result, "throughput", throughput)
        self.near(result, "app1.utilization", throughput * 0.06)

    def test_to_a_fork_and_join(self):
        for rate in (0.5, 0.8):
            result = self.model(f"""load.rate = {rate}
                data = {{ servers = 2, lookup = "exponential(rate=1)" }}
                request.page.burst.1.queries = 2""", *PRECISE)
            self.near(result, "response.mean", (12 - rate) / (8 * (1 - rate)))

    def test_threads_and_a_backlog_make_a_finite_queue(self):
        result = self.model("""load.rate = 3
            web = { threads = 3, backlog = 5 }
            app.cores = 100
            request.page.burst.1.compute = "exponential(rate=1)" """, *PRECISE)
        exact = self.queue("M/M/3/8", 3, 1, "-n", "10K")["exact"]
        self.near(result, "response.mean", exact["response.mean"])
        self.near(result, "loss_probability", exact["loss_probability"])
        self.near(result, "web.thread_utilization", exact["utilization"])
        self.assertEqual(result["tables"]["bottleneck"][0]["words"], "the web servers' threads")

    def test_the_capacity_of_one_exponential_server(self):
        result = self.model('web.accept = "exp(mean=10ms)"\nrequest.page.share = 1',
                            "--capacity", "p99 < 200ms", "-n", "100K")
        # The search finds each end of this interval only to 1%, from a noisy percentile.
        self.near(result, "capacity", 100 - math.log(100) / 0.2, widest=0.1)
        self.assertLessEqual(result["stats"]["response.p99"], 0.2)
        self.assertIn("No load", self.strata("sim", "model.toml", "--capacity", "p99 under 1ms",
                                             "-n", 2000).text)


class Behaviour(SiteTest):
    def test_the_laws_hold_at_every_server_of_every_example(self):
        for example in (SHOP, *SITES.glob("*.toml")):
            stats = self.stats("sim", example, "--warmup", 0, "--replications", 1, "-n", "100K")
            self.assertAlmostEqual(sum(time for name, time in stats.items() if name[:5] == "time."),
                                   stats["response.mean"])
            servers = [name[:-8] for name in stats if re.fullmatch(r"(\w+\.)?arrivals", name)]
            self.assertGreater(len(servers), 15)
            for at in servers:
                with self.subTest(example.name, at=at):
                    self.assertEqual(stats[at + "arrivals"], stats[at + "completions"] +
                                     stats.get(at + "losses", 0) + stats[at + "unfinished"])
                    rate = stats[at + "throughput"]
                    present = stats[at.replace("disk", "data") + "suspended.mean"
                                    if "disk" in at else at + "in_system.mean"]
                    self.assertAlmostEqual(rate * stats[at + "response.mean"] / present, 1,
                                           delta=0.01)
                    if re.match(r"router|(web|app|data)\d", at):
                        cores = 1 if at == "router." else 2
                        self.assertAlmostEqual(rate * stats[at + "demand.mean"] / cores,
                                               stats[at + "utilization"], delta=1e-3)

    def test_one_request_takes_the_sum_of_its_steps(self):
        stats = self.replay([(0, "a", "/", 1), (1000, "a", "/", 1), (2801, "a", "/", 1)], """
            router = { new_session = 8, ongoing_session = 2 }
            web = { accept = 1, reply = 4 }
            data = { servers = 2, lookup = 10 }
            request.page.burst.1 = { compute = 16, queries = 3 }
            request.page.burst.2 = { compute = 32, queries = 2 }""")
        self.assertEqual([stats["time." + part] for part in (
            "router", "web_compute", "app_compute", "data_queue", "data_compute")],
            [(8 + 2 + 8) / 3, 5, 48, 10, 20])
        self.assertEqual(stats["response.mean"], 6 + 5 + 48 + 30)

    def test_a_session_stays_on_its_web_server(self):
        entries = [(second, client, "/", 1) for second, client in enumerate("abacaab")]
        stats = self.replay(entries, "web.servers = 3\nrequest.page.share = 1")
        self.assertEqual([stats[f"web{i}.arrivals"] for i in (1, 2, 3)], [4, 2, 1])

    def test_the_least_loaded_server_is_picked(self):
        entries = [(0, "a", "/slow", 1)] + [(i, f"c{i}", "/", 1) for i in range(1, 9)]
        stats = self.replay(entries, """web.servers = 2
            router.balance = "least_loaded"
            request.slow = { match = "slow", burst.1.compute = 100 }
            request.quick.share = 1""")
        self.assertEqual((stats["web1.arrivals"], stats["web2.arrivals"]), (1, 8))

    def test_the_policy_chooses_between_new_and_ready_requests(self):
        entries = [(0, "a", "/", 1), (3, "b", "/", 1), (4, "c", "/", 1)]
        for policy, ends in (("ready_first", [7, 11, 13]), ("new_first", [10, 11, 12])):
            stats = self.replay(entries, f"""web = {{ accept = 3, reply = 1, policy = "{policy}" }}
                app.cores = 9
                request.page.burst.1.compute = 2""")
            self.assertAlmostEqual(stats["response.mean"], (sum(ends) - 7) / 3)

    def test_time_outs_and_refusals_are_retried_and_counted(self):
        text = "web.accept = 3\nrequest.page.share = 1\nload.retries = 1\nload.backoff = 10\n"
        entries = [(0, "a", "/", 1), (1, "b", "/", 1)]
        stats = self.replay(entries, text + "load.timeout = 4")  # b gives up at 5, retries at 15
        self.assertEqual([stats[name] for name in ("timeouts", "retries", "losses", "response.max",
                                                   "web.completions")], [1, 1, 0, 17, 3])
        stats = self.replay(entries + [(2, "c", "/", 1)], text + "web.threads = 1\nweb.backlog = 0")
        self.assertEqual([stats[name] for name in ("refusals", "retries", "losses")], [3, 2, 1])

    def test_the_buffer_cache_hits_as_a_plain_lru_does(self):
        dice = random.Random(1)
        sizes = [dice.randrange(1, 9000) for _ in range(60)]
        wanted = [min(dice.randrange(60), dice.randrange(60)) for _ in range(2000)]
        kept, hits = collections.OrderedDict(), 0
        for item in wanted:
            hits += item in kept
            kept[item] = kept.pop(item, sizes[item])
            while sum(kept.values()) > 65536:
                kept.popitem(last=False)
        stats = self.replay([(i, "a", f"/{item}", sizes[item]) for i, item in enumerate(wanted)],
                            'data.cache_size = "64K"\nrequest.page.burst.1.queries = 1')
        self.assertEqual((stats["data.hit_rate"], stats["disk.completions"]),
                         (hits / 2000, 2000 - hits))

    def test_uniform_objects_hit_by_the_share_that_fits(self):
        self.near(self.model("""request.page.burst.1.queries = 1
            data = { cache_size = "2000K", objects = 1000, skew = 0, disk.drive = "ssd" }"""),
                  "data.hit_rate", 0.25)

    def test_a_day_has_its_mean_rate_and_its_peak(self):
        result = self.model("load = { rate = 50, peak = 3, peak_hour = 6.5, day = 480 }\n"
                            "request.page.share = 1")
        self.near(result, "arrivals", 50 * 480)
        self.near(result, "hour.6.completions", 0.995 * 3 * 50 * 20)

    def test_the_bottleneck_is_named(self):
        for words, part in (("", "disks"), ("data.disk.drive=ssd", "application servers' cores"),
                            ("router.ongoing_session=3ms", "the router"),
                            ("app.threads=2", "application servers' threads")):
            self.assertRegex(self.strata("sim", SHOP, "-n", "30K", *settings(words)).text,
                             f"The bottleneck is .*{part}")

    def test_a_large_tier_reports_each_server_over_the_whole_run(self):
        words = "sim", SHOP, "-n", 3000, *settings("web.servers=300 data.servers=300")
        quick = self.result(*words)
        # A precision on one server makes measures of all the servers' statistics.
        full = self.result(*words, "--warmup", 0, "--precision-of", "web300.utilization")
        self.assertEqual(set(quick["stats"]), set(full["stats"]))
        for name in quick["stats"]:
            if re.match(r"(web|data|disk)\d", name):
                self.assertAlmostEqual(quick["stats"][name] or 0, full["stats"][name] or 0, 9, name)
        self.assertEqual(sum(quick["stats"][f"disk{i}.arrivals"] for i in range(1, 301)),
                         quick["stats"]["disk.arrivals"])
        self.assertIn("web300.utilization", full["intervals"])
        self.assertNotIn("web300.utilization", quick["intervals"])

    def test_a_result_repeats_its_run(self):
        self.strata("sim", SITES / "larger-cache.toml", "-n", 5000, "--json", "a.json")
        self.assertEqual(self.strata("sim", "a.json", "--json", "-").text,
                         (self.folder / "a.json").read_text())


class Levels(SiteTest):
    def test_a_larger_last_level_cache_lowers_p99(self):
        results = []
        for size in ("512K", "8M"):
            results.append(self.result("sim", SITES / "larger-cache.toml", "--set",
                                       f"work.render.llc.size={size}"))
            alone = self.result("run", ROOT / "examples/samples/hash.strata", "--warmup", "500K",
                                *settings(f"l2.size=256K llc.size={size}"))
            demand = 20e6 / alone["stats"]["core.ipc"] / (1e6 * alone["config"]["core.mhz"])
            self.assertAlmostEqual(results[-1]["stats"]["work.render.demand"], demand, places=12)
            self.near(results[-1], "time.app_compute", 0.5 * (0.004 + demand) + 0.1 * 0.018)
        small, large = (result["intervals"]["response.p99"] for result in results)
        self.assertLess(large[1], small[0])

    def test_a_result_is_kept_until_its_trace_changes(self):
        def cycles():
            return self.model('work.w = { input = "t.strata", measure = "100K" }\n'
                              'request.page.burst.1.compute = "w"', "-n", 100)["stats"][
                                  "work.w.cycles"]
        shutil.copy(SAMPLE, self.folder / "t.strata")
        first = cycles()
        kept, = (self.cache / "strata/work").iterdir()
        kept.write_text(kept.read_text().replace(f" {first}\n", " 7\n", 1))
        self.assertEqual(cycles(), 7)
        shutil.copy(ROOT / "examples/samples/hash.strata", self.folder / "t.strata")
        self.assertEqual(cycles(), self.stats("run", "t.strata", "-n", "100K")["core.cycles"])

    def test_a_native_program_runs_only_when_allowed(self):
        self.file("m.toml", 'work.w.input = "/bin/true"\nrequest.page.burst.1.compute = "w"')
        self.refuses("sim", "m.toml", saying="--allow-native")
        self.assertGreater(self.stats("sim", "m.toml", "--allow-native", "-n", 100)[
            "work.w.instructions"], 10000)


class Input(SiteTest):
    @needs_reference
    def test_the_reference_logs_have_their_counts(self):
        table = {row[0]: row[1:] for line in (REFERENCE / "web/README.md").read_text().splitlines()
                 if line.startswith("|") for row in [[c.strip() for c in line[1:-1].split("|")]]}
        names = {"lines / requests": "lines requests", "distinct clients": "clients",
                 "span (s)": "span", "visits": "visits", "mean gap within visits (s)": "mean_gap",
                 "total bytes": "bytes", "size is `-`": "sizeless",
                 "request line not three words": "odd_requests",
                 "earlier than the request before": "out_of_order",
                 "most requests in one second": "most_in_a_second",
                 "status 200 / 304 / 404": "status.200 status.304 status.404"}
        for column, log in enumerate(table[""]):
            words = ("sim", SHOP, "--set", f"load.log={REFERENCE}/web/{log}.log")
            result = self.result(*words)
            for row, statistics in names.items():
                for name, cell in zip(statistics.split(), table[row][column].split("/")):
                    self.assertAlmostEqual(result["stats"]["log." + name],
                                           float(cell.replace(",", "")), places=3, msg=name)
            self.assertEqual(result["stats"]["arrivals"], result["stats"]["log.requests"])
            self.assertIn(table["earliest"][column], self.strata(*words).text)
        self.assertIn("1 unreadable line was left out; the first is line 14", result["warnings"][0])

    def test_a_log_replays_at_any_speed_and_however_it_was_saved(self):
        clean = log_of((0, "a", "/", 5), (100, "b", "/x#y", 5), (40, "a", "/", "-"))
        self.file("m.toml", 'load = { log = "log", speedup = 20, placement = "even" }\n'
                            'request.page.share = 1')
        for content in (clean, clean.replace("\n", "\r\n").encode("utf-16"),
                        gzip.compress(clean.encode()), re.sub("(?m)^(?=.)", "shop:443 ", clean)):
            self.file("log", content)
            stats = self.stats("sim", "m.toml")
            self.assertEqual((stats["clock"], stats["log.visits"], stats["log.bytes"]), (5, 2, 10))
        self.file("log", clean + "junk\n" + clean.replace("Jan", "Foo"))
        self.assertIn('4 unreadable lines were left out; the first is line 4: "junk"',
                      self.strata("sim", "m.toml").errors)
        self.file("log", "junk\n")
        self.refuses("sim", "m.toml", saying=["no request", "line 1"])

    def test_an_overloaded_site_is_named_and_bounded(self):
        refusing = self.result("sim", SHOP, "--set", "load.rate=2000")
        self.assertRegex(refusing["warnings"][-1], "overloaded, with a load of .* disks")
        self.assertGreater(refusing["stats"]["refusals"], 0)
        growing = self.model(SEPARABLE, *settings("load.rate=100 run.most_present=5000"))
        self.assertIn("overloaded", growing["warnings"][0])
        self.assertEqual(growing["intervals"], {})
        self.assertLessEqual(growing["stats"]["unfinished"], 5001)

    def test_mistakes_are_named(self):
        for words, saying in (("app.servers=0", "app tier with no servers"),
                              ("load.rate=-5", "negative"), ("web.thread=4", "web.threads"),
                              ("request.buy.share=0.5", "sum to 1.4"),
                              ("request.buy.burst.5.queries=1", "numbered from 1"),
                              ("web.policy=best", "ready_first"), ("load.log=absent", "absent"),
                              ("capacity.goal=fast", "p99 < 500ms"),
                              ("capacity.goal=p98<1", "no statistic"),
                              ("work.w.machine=default", "must name a file"),
                              (f"work.w.input={SAMPLE} work.w.llc.sise=1M", "llc.size")):
            self.refuses("sim", SHOP, *settings(words), saying=saying)
