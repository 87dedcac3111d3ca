"""What web sites and disks share: keys with no effect, undefined means, and Ctrl-C."""
import os
import signal
import subprocess
import time
from pathlib import Path

from command import ROOT, STRATA, CommandTest, settings
from test_website import SHOP, log_of

DISKS = ROOT / "examples/disks"
BARE = "web.accept = 0.001\nrequest.page.share = 1\n"


class UnusedKeys(CommandTest):
    def test_a_key_with_no_effect_is_named_and_indeed_changes_nothing(self):
        self.file("log", log_of((0, "a", "/", 1), (5, "b", "/", 1)))
        self.file("bare.toml", BARE)
        for model, given, unused in (
                (SHOP, "", "load.think=1 load.day=9 load.speedup=2 load.scale=2 web.quantum=1ms "
                           "data.backlog=0 data.skew=2 capacity.failures=0 data.disk.stripe=4K "
                           "request.buy.match=x"),
                (SHOP, "load.users=9", "load.rate=5 load.sessions=2 load.peak=2"),
                (SHOP, "load.log=log", "load.users=3 load.session_length=2 data.objects=5"),
                (SHOP, "load.kind=poisson", "load.log=log"),
                (SHOP, "data.cache_size=1M load.retries=0", "data.hit_rate=0 load.backoff=1"),
                (SHOP, "data.hit_rate=1 web.servers=1",
                 "data.disk.drive=ssd router.balance=random"),
                ("bare.toml", "", "app.speed=2 data.lookup=1 load.retries=3"),
                (DISKS / "ssd.toml", "", "disk.scheduler=sstf disk.caching=none load.think=1 "
                                         "disk.read_ahead=false load.speed=2 load.wrap=true"),
                (DISKS / "random.toml", "disk.raid=1 load.block=8", "disk.stripe=4K load.span=0.1"),
                (DISKS / "replay.toml", "", "load.reads=0 load.arrival_rate=5 run.seed=7")):
            with self.subTest(model=str(model), given=given):
                words = "sim", model, "-n", 150, *settings(given)
                plain, result = self.result(*words), self.result(*words, *settings(unused))
                self.assertEqual(result["stats"], plain["stats"])
                self.assertFalse([text for text in plain["warnings"] if "no effect" in text])
                self.assertEqual(
                    sorted(text.split()[1] for text in result["warnings"] if "no effect" in text),
                    sorted(setting.split("=")[0] for setting in unused.split()))

    def test_a_key_is_named_with_its_line_unless_a_later_layer_overrides_it(self):
        text = '[load]\narrival_rate = 10\n[disk]\nscheduler = "sstf"\n'
        self.file("hdd.toml", text)
        self.file("ssd.toml", text + 'drive = "ssd"\n')
        self.assertIn("ssd.toml:4: disk.scheduler has no effect, since the drive is an SSD",
                      self.strata("sim", "ssd.toml", "-n", 99).errors)
        self.assertNotIn("no effect",
                         self.strata("sim", "hdd.toml", "-n", 99, "--set", "disk.drive=ssd").errors)


class UndefinedMeans(CommandTest):
    def test_a_hit_rate_with_no_reads_is_not_shown_as_zero(self):
        text = self.strata("sim", self.file("m.toml", BARE), "-n", 999).text
        self.assertRegex(text, r"(?m)^data1 .* 0\.00 +- +0%$")
        self.assertIn("no reads;", self.strata("sim", DISKS / "random.toml", "-n", 999, "--set",
                                               "load.reads=0").text)

    def test_a_run_in_which_nothing_completes_shows_no_times(self):
        text = self.strata("sim", DISKS / "random.toml", "--until", "1us").text
        self.assertIn("No request completed", text)
        self.assertNotIn("0.000", text)


class Interrupts(CommandTest):
    def interrupt(self, *words, given=b""):
        """Standard input stays open, so a reader of it is still waiting."""
        with subprocess.Popen([STRATA, "sim", *map(str, words)], cwd=self.folder,
                              env={**os.environ, "XDG_CACHE_HOME": self.cache},
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE) as run:
            run.stdin.write(given)
            run.stdin.flush()
            status = Path(f"/proc/{run.pid}/status")
            while run.poll() is None and not int(
                    status.read_text().split("SigCgt:")[1].split()[0], 16) >> signal.SIGINT - 1 & 1:
                time.sleep(0.01)
            time.sleep(0.1)
            run.send_signal(signal.SIGINT)
            self.assertEqual(run.wait(timeout=60), 130, run.stderr.read())
            return run.stdout.read().decode()

    def test_the_first_trial_of_a_capacity_search_gives_no_verdict(self):
        text = self.interrupt(SHOP, "--capacity", "p99 < 500ms", "-n", "100G", "--json", "r.json")
        self.assertEqual(text, "The run was interrupted while searching for the capacity.\n")
        self.assertNotIn('"capacity":', (self.folder / "r.json").read_text())

    def test_the_reading_of_a_log_or_a_trace_ends_and_is_not_called_damage(self):
        line = log_of((0, "a", "/", 1)).encode()
        for given in (b"", 99 * line + line[:30]):
            self.assertIn("interrupted while reading the log",
                          self.interrupt(SHOP, "--set", "load.log=-", given=given))
        for given in (b"", 99 * b"0,8,512,R,0.5\n" + b"0,8"):
            self.assertIn("interrupted", self.interrupt(DISKS / "replay.toml", "--set",
                                                        "load.trace=-", given=given))
