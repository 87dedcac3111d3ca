"""A web site under an access log: its arrivals, its busiest period and its capacity."""
import math
import random

from command import settings
from queueing import ModelTest
from test_website import log_of

# Two cores with 20 ms of exponential work, which serve 100 requests a second.
TWO_CORES = """load.log = "log"
web = { cores = 2, threads = 2, accept = "exponential(mean=20ms)" }
request.page.share = 1
"""


def poisson(rate, seconds, path="/", start=0):
    dice, time = random.Random(1), start
    while (time := time + dice.expovariate(rate)) < start + seconds:
        yield int(time), f"c{dice.randrange(200)}", path, 100


def busy_minutes(hours=6):
    """Two requests a second in the first minute of each hour, and none between."""
    return [(3600 * hour + i // 2, f"c{i}", "/", 100) for hour in range(hours) for i in range(120)]


def response_of_two_servers(rate, service):
    return service / (1 - (rate * service / 2) ** 2)


class LogTest(ModelTest):
    def run_log(self, entries, *words, text=TWO_CORES):
        self.file("log", log_of(*sorted(entries)))
        return self.model(text, *words)


class Arrivals(LogTest):
    def test_a_poisson_log_gives_the_response_time_of_theory(self):
        result = self.run_log(poisson(70, 600))
        expected = response_of_two_servers(result["stats"]["log.requests"] / 600, 0.02)
        self.near(result, "response.mean", expected, widest=0.08)
        self.assertEqual(result["warnings"], [])
        self.assertEqual(self.model(TWO_CORES)["stats"], result["stats"])
        even = self.model(TWO_CORES, "--set", "load.placement=even")
        self.assertLess(even["stats"]["response.mean"], 0.8 * expected)

    def test_a_poisson_log_is_still_poisson_when_it_is_scaled(self):
        for rate, scale in ((0.25, 240), (120, 0.5)):
            result = self.run_log(poisson(rate, 600), "--set", f"load.scale={scale}")
            requests = scale * result["stats"]["log.requests"]
            self.near(result, "arrivals", requests)
            self.near(result, "response.mean", response_of_two_servers(
                requests / (result["stats"]["log.span"] + 1), 0.02), widest=0.08)

    def test_a_scale_keeps_the_length_of_a_peak_and_a_speed_up_shortens_it(self):
        # A peak of L seconds at a load of 2 leaves its last request L seconds of work to wait for.
        for key, length in (("scale", 60), ("speedup", 0.6)):
            stats = self.run_log(busy_minutes(2), *settings(f"load.{key}=100 web.accept=20ms"))[
                "stats"]
            self.assertAlmostEqual(stats["peak.load"], 2, delta=0.01)
            self.assertAlmostEqual(stats["response.p50"] / (length / 2), 1, delta=0.1)


class BusiestPeriod(LogTest):
    def test_a_site_that_is_idle_on_average_is_overloaded_in_its_busy_minutes(self):
        result = self.run_log(busy_minutes(), "--set", "web.accept=1.5s")
        self.assertRegex(result["warnings"][0], "overloaded in the log's busiest period.* 1.50")
        self.assertEqual(result["stats"]["peak.length"], 60)
        self.assertLess(result["stats"]["web.utilization"], 0.04)
        self.assertIn("2 times the load would fill it",
                      self.strata("sim", "model.toml", "--set", "web.accept=0.5s").text)

    def test_the_busiest_period_is_that_of_the_most_work_and_not_the_most_requests(self):
        heavy = [(5000 + i, "a", "/report", 1) for i in range(100)]
        text = TWO_CORES + 'request.report = { match = "report", burst.1.compute = 0.8 }'
        stats = self.run_log([*poisson(1, 7200), *poisson(9, 60, start=900), *heavy],
                             text=text)["stats"]
        self.assertEqual((stats["peak.start"], stats["peak.length"]), (5000, 100))
        self.assertAlmostEqual(stats["peak.load"], 0.8)
        self.assertIn("100 s from 01/Jan/2026:01:23:20 +0000",
                      self.strata("sim", "model.toml").text)

    def test_the_capacity_is_that_of_the_busiest_period(self):
        # The backlog after a minute at 2 S requests a second reaches 2 s at S = 50 x 62 / 60.
        result = self.run_log(busy_minutes(), "--capacity", "p99 < 2s")
        self.assertAlmostEqual(result["stats"]["capacity"], 50 * 62 / 60, delta=3)
        # This peak holds under 1% of the requests, so the whole log's p99 would not show it.
        steady = [(second, "a", "/", 1) for second in range(40000)]
        peak = [(9000 + i // 4, "b", "/", 1) for i in range(240)]
        result = self.run_log(steady + peak, "--capacity", "p99 < 2s")
        self.assertAlmostEqual(result["stats"]["capacity"], 20 * 62 / 60, delta=1.2)

    def test_the_capacity_under_a_sparse_poisson_log_is_that_of_theory(self):
        result = self.run_log(poisson(0.5, 300), "--capacity", "p99 < 200ms",
                              *settings("web.cores=1 web.threads=1 web.accept=exp(mean=10ms)"))
        stats = result["stats"]
        self.assertAlmostEqual(stats["capacity"] * stats["log.requests"] / (stats["log.span"] + 1),
                               100 - math.log(100) / 0.2, delta=3)


class Detection(LogTest):
    def offer(self, line, count=12):
        self.file("log", "".join(line(i) + "\n" for i in range(count)))
        return "sim", self.file("model.toml", TWO_CORES)

    def test_another_format_is_named_with_the_way_out(self):
        stamp = "[01/Mar/2024:10:00:00 +0000]"
        for saying, line in {
                "JSON": lambda i: f'{{"time":"2024-03-01T10:00:{i:02}+00:00","status":200}}',
                "W3C": lambda i: f"2024-03-01 10:00:{i:02} GET /a 192.0.2.1 200 512 31",
                "no HTTP status": lambda i: f'a - - {stamp} "GET / HTTP/1.1" {i} 200',
                "hardly any": lambda i: "0,8,512,R,0.5" if i else f'a - - {stamp} "GET /" 200 1'
        }.items():
            self.refuses(*self.offer(line), saying=[saying, "Convert it"])

    def test_a_field_that_is_added_is_named_and_changes_nothing(self):
        def line(i, at=0, more=()):
            fields = [f"192.0.2.{i % 5}", "-", "-", f"[01/Mar/2024:10:00:{i:02} +0000]",
                      f'"GET /{i % 3} HTTP/1.1"', "200", "512", '"-"', '"curl/8.0"']
            return " ".join([*fields[:at], *more, *fields[at:]])
        clean = self.result(*self.offer(line))
        self.assertEqual(clean["warnings"], [])
        for at, text in ((0, "shop.example"), (0, "Mar 1 10:00:00 host nginx:"), (4, "TLSv1.3"),
                         (7, "0.031"), (9, "0.031")):
            result = self.result(*self.offer(lambda i: line(i, at, [text])))
            self.assertEqual(result["stats"], clean["stats"])
            self.assertRegex(result["warnings"][0], f'ignored, such as "{text}')

    def test_time_stamps_in_whole_minutes_get_a_warning(self):
        result = self.run_log((60 * (i // 9), "a", "/", 1) for i in range(90))
        self.assertIn("multiples of 60 s", result["warnings"][0])
