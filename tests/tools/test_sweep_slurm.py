"""Sweeps on a real Slurm cluster of one node, which the test starts on the loopback address."""
import getpass
import ipaddress
import lzma
import os
import re
import socket
import subprocess
import tempfile
import unittest
from contextlib import ExitStack
from pathlib import Path
from unittest import mock

from command import ROOT, SAMPLE, STRATA, champsim_records
from sweeps import QUEUE, SweepTest, until

CONFIGURATION = """
ClusterName=strata
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
CredType=cred/munge
AuthInfo=socket={top}/munge.socket
StateSaveLocation={top}/state
SlurmdSpoolDir={top}/spool
SlurmctldPidFile={top}/slurmctld.pid
SlurmdPidFile={top}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MessageTimeout=60
ReturnToService=2
MaxArraySize=4
NodeName=node NodeHostname={host} NodeAddr=127.0.0.1 CPUs=4 RealMemory=4096
PartitionName=main Nodes=node Default=YES State=UP
"""


def slurm(*words):
    return subprocess.run(words, capture_output=True, text=True, timeout=120).stdout


def free_ports(count):
    with ExitStack() as stack:
        return [stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1]
                for _ in range(count)]


@unittest.skipUnless(os.environ.get("STRATA_HEAVY_TESTS") == "1", "tools/check --all runs these")
class Cluster(SweepTest):
    @classmethod
    def start(cls, *words):
        log = cls.enterClassContext(open(cls.top / f"{words[0]}.out", "w"))
        daemon = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        cls.addClassCleanup(daemon.wait, 60)
        cls.addClassCleanup(daemon.terminate)
        cls.daemons.append(daemon)

    @classmethod
    def wait_for(cls, condition, what):
        until(lambda: condition() or any(each.poll() is not None for each in cls.daemons), what,
              pause=0.3)
        for daemon in cls.daemons:
            if daemon.poll() is not None:
                raise AssertionError((cls.top / f"{daemon.args[0]}.out").read_text())

    @classmethod
    def setUpClass(cls):
        host = socket.gethostname()
        # Slurm's daemons listen either everywhere or at the address of this name.
        if not ipaddress.ip_address(socket.gethostbyname(host)).is_loopback:
            raise unittest.SkipTest(f"the name {host} does not stand for a loopback address")
        top = cls.top = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        top.chmod(0o755)
        cls.daemons = []
        (top / "slurm.conf").write_text(CONFIGURATION.format(
            host=host.split(".")[0], ports=free_ports(2), user=getpass.getuser(), top=top))
        (top / "munge.key").touch(0o600)
        (top / "munge.key").write_bytes(os.urandom(128))
        for name in ("state", "spool"):
            (top / name).mkdir()
        environment = {name: value for name, value in os.environ.items()
                       if not re.match("SLURM|SBATCH|SQUEUE|SCANCEL|SINFO|SCONTROL", name)}
        environment |= {"SLURM_CONF": str(top / "slurm.conf"),
                        "PATH": os.environ["PATH"] + ":/usr/sbin"}
        cls.enterClassContext(mock.patch.dict(os.environ, environment, clear=True))
        cls.start("munged", "--foreground", "--origin=127.0.0.1", f"--socket={top}/munge.socket",
                  *(f"--{kind}-file={top}/munge.{kind}" for kind in ("key", "pid", "seed", "log")))
        cls.wait_for((top / "munge.socket").exists, "munge")
        cls.start("slurmctld", "-D", "-i")
        cls.start("slurmd", "-D", "-N", "node")
        cls.wait_for(lambda: slurm("sinfo", "-h", "-o", "%t").strip() == "idle", "an idle node")

    def tearDown(self):
        for job in set(slurm("squeue", "-h", "-o", "%F").split()):
            slurm("scancel", job)
        self.drain()

    def drain(self):
        self.wait_for(lambda: slurm("squeue", "-h") == "", "an empty queue")

    def test_arrays_beyond_the_limit_give_the_local_folder(self):
        words = [SAMPLE, "-n", "20K", "--vary", "core.rob=16..256", "--vary", "core.width=2,4"]
        out = "it's 100%j \"$x\" <script>"
        done = self.sweep(*words, "--slurm", "--wait", "--sbatch=--time=10", out=out)
        self.assertRegex(done.errors, r"10 tasks of Slurm jobs \d+, \d+, \d+\.")
        self.sweep(*words, out="local")
        self.assertEqual(self.content(out), self.content("local"))

    def test_the_manuals_commands(self):
        self.file("a.champsim.xz", lzma.compress(champsim_records(2000)))
        page = (ROOT / "docs/architecture/sweeps.md").read_text()
        lines = re.findall(r"^\$ strata (.*)", page, re.M)
        self.assertEqual(len(lines), 3)
        for line in lines:
            done = subprocess.run(["bash", "-c", '"$0" ' + line, STRATA], cwd=self.folder,
                                  capture_output=True, text=True)
            self.assertEqual(done.returncode, 0, line + done.stderr)
            self.drain()
        self.assertEqual([row["status"] for row in self.rows("l2")], ["done"] * 5)

    def test_cancelled_task_is_submitted_again(self):
        words = [*QUEUE, "--vary", "queue.arrival_rate=0.2..0.8+0.2"]
        job = re.search(r"job (\d+)", self.sweep(*words, "--slurm", "--sbatch=--hold").text)[1]
        self.assertIn("4 queued", self.sweep("--status").text)
        self.assertIn("Slurm is writing", self.sweep(*words, status=1).errors)
        slurm("scancel", job + "_1")
        slurm("scontrol", "release", job)
        self.drain()
        self.assertIn("3 done, 1 missing", self.sweep("--collect", status=1).text)
        self.assertEqual([row["status"] for row in self.rows()], "done missing done done".split())
        self.assertIn("1 point as 1 task", self.sweep("--slurm", "--sbatch=--time=10").text)
        self.drain()
        self.sweep("--collect")
        self.sweep(*words, out="local")
        self.assertEqual(self.content("out"), self.content("local"))

    def test_running_task_that_is_cancelled_leaves_no_point(self):
        self.sweep("M/M/1", "--arrival-rate", 1, "--service-rate", 2, "--vary",
                   "run.customers=1K,900G", "--slurm")
        self.wait_for(lambda: "1 done, 1 running" in self.sweep("--status").text, "the first")
        self.assertIn("Cancelled", self.sweep("--cancel").text)
        self.drain()
        self.assertIn("1 done, 1 missing", self.sweep("--status").text)

    def test_refusal_is_reported_in_the_words_of_sbatch(self):
        done = self.sweep(*QUEUE, "--vary", "queue.arrival_rate=0.5", "--slurm",
                          "--sbatch=--partition=absent", status=1)
        self.assertIn("invalid partition specified: absent", done.errors)
