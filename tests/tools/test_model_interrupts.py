"""Ctrl-C in the parts of GPSS and continuous models that lie outside the loop over events."""
import json
import signal
import subprocess
import time

from command import STRATA, CommandTest
from continuous import toml
from gpss import lines


class Interrupts(CommandTest):
    def interrupted(self, name, text):
        with subprocess.Popen([STRATA, "sim", self.file(name, text), "--json", "-"],
                              cwd=self.folder, stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE) as run:
            try:
                time.sleep(1)
                run.send_signal(signal.SIGINT)
                result = json.loads(run.communicate(timeout=60)[0])
            finally:
                run.kill()
        self.assertEqual((run.returncode, result["partial"]), (130, True))
        return result["stats"]

    def test_a_loop_of_control_statements_is_stopped(self):
        slow = "+".join(["RVGAMA(1,&I,2)"] * 20)
        stats = self.interrupted("m.gps", lines(f"""INTEGER &I | REAL &X | GENERATE 1 | TERMINATE 1
            DO &I=1,10000000 | LET &X={slow} | ENDDO | START 1"""))
        self.assertLess(stats["ampervariable.i"], 1e7)

    def test_slow_draws_are_stopped(self):
        stats = self.interrupted("m.gps", lines(
            "GENERATE RVNBIN(1,1000000,.5) | OUT TERMINATE 1 | START 100000"))
        self.assertLess(stats["block.out.entries"], 10000)

    def test_the_search_for_an_equilibrium_is_stopped(self):
        squares = "+".join(f"sin(x{j})^2" for j in range(0, 200, 4))
        stats = self.interrupted("m.toml", toml(
            equations={f"a{i}": f"x{i}^2 + {squares} = -1 - {i}" for i in range(200)}))
        self.assertEqual(set(stats.values()), {None})
