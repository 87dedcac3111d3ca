"""Every table of the reference folder's queueing README."""
import re

from command import REFERENCE, needs_reference, settings
from queueing import WIDEST, ModelTest

PRECISE = ("--precision", "1%")


def section(title):
    text = (REFERENCE / "queueing/README.md").read_text()
    return text[text.index("## " + title):].split("\n## ")[0]


def rows(title):
    found = [[cell.strip() for cell in line.strip("|").split("|")]
             for line in section(title).splitlines() if line.startswith("|")][2:]
    assert found, title
    return found


@needs_reference
class Reference(ModelTest):
    def check(self, result, names, cells):
        for name, cell in zip(names.split(), cells, strict=True):
            # --precision bounds only the response's interval. A busy disk's queue is noisier.
            self.solved(result, name, float(cell), widest=0.1 if name[:4] == "disk" else WIDEST)
        low, high = result["intervals"]["response.mean"]
        self.assertLessEqual((high - low) / 2, 0.01 * result["stats"]["response.mean"])
        self.assertEqual(result["warnings"], [])

    def test_mrg32k3a(self):
        for start, _, values in rows("Random numbers"):
            stream, substream = (re.findall(r"\d+", start) + ["1"])[:2]
            drawn = self.strata("random", "--generator", "mrg32k3a", "--stream", stream,
                                "--substream", substream, "-n", 3).text
            self.assertEqual(drawn.split(), values.split(", "))

    def test_the_exact_run(self):
        stats = self.queue("M/M/1", 1, 2, "--generator", "mrg32k3a", "--until", 1000,
                           "--terminating", "--replications", 1)["stats"]
        figures = re.findall(r"\d[\d,.]*\d", section("Random numbers").split("decimals:")[1])
        for name, figure in zip(("wait.count", "wait.max", "wait.mean", "wait.sd", "in_queue.max",
                                 "in_queue.mean"), figures, strict=True):
            self.assertAlmostEqual(stats[name], float(figure.replace(",", "")), places=6)

    def test_single_stations(self):
        for kendall, arrival, service, *cells in rows("Single stations"):
            with self.subTest(kendall, arrival=arrival):
                self.check(self.queue(kendall, arrival, service, *PRECISE),
                           "utilization throughput wait.mean response.mean in_queue.mean "
                           "in_system.mean loss_probability", cells)

    def test_sharing_percentiles_and_fork_join(self):
        for arrival, *cells in rows("M/G/1 processor sharing"):
            with self.subTest(arrival):
                for service in ("M", "D", "H2")[:1 if arrival == "0.9" else 3]:
                    self.check(self.queue(f"M/{service}/1/PS", arrival, 1, *PRECISE),
                               "response.mean in_system.mean", cells[:2])
                self.check(self.queue("M/M/1", arrival, 1, *PRECISE),
                           "response.p50 response.p90 response.p95 response.p99 wait.p90 wait.p99",
                           cells[2:8])
                self.check(self.example("fork-join", *PRECISE,
                                        *settings(f"class.requests.arrival_rate={arrival}")),
                           "response.mean", cells[8:])

    def test_priorities(self):
        for discipline, (_, *cells) in zip(("PRIORITY", "PREEMPTIVE"), rows("Two priority")):
            self.check(self.queue(f"M/M/1/{discipline}", "0.3,0.2", "1,0.5", *PRECISE),
                       "class1.wait.mean class1.response.mean class2.wait.mean "
                       "class2.response.mean", cells)

    def test_jackson(self):
        result = self.example("jackson", *PRECISE)
        self.check(result, "response.mean", re.findall(r"\*\*([\d.]+)\*\*", section("Jackson")))
        for at, _, _, *cells in rows("Jackson"):
            self.check(result, f"{at}.throughput {at}.utilization {at}.response.mean "
                               f"{at}.in_system.mean", cells)

    def test_central_server(self):
        for population, *cells in rows("Closed central server"):
            with self.subTest(population):
                words = ["--precision", "1%", "-n", "50K", "--set",
                         f"class.jobs.population={population}"]
                self.check(self.example("central-server", *words),
                           "throughput response.mean cpu.utilization cpu.in_system.mean "
                           "disk1.in_system.mean disk2.in_system.mean", cells[:6])
                self.check(self.example("central-server", *words, "--set", "class.jobs.think=2"),
                           "throughput response.mean", cells[6:])

    def test_two_classes(self):
        result = self.example("two-classes", *PRECISE)
        for name, *cells in rows("Closed network with two classes"):
            self.check(result, "{0}.throughput {0}.response.mean cpu.{0}.in_system.mean "
                               "disk.{0}.in_system.mean cpu.{0}.utilization disk.{0}.utilization"
                       .format(name.lower()), cells)
