"""Builds the programs that tests run."""
import atexit
import functools
import shutil
import subprocess
import tempfile
from pathlib import Path

from command import ROOT

BUILT = Path(tempfile.mkdtemp())
atexit.register(shutil.rmtree, BUILT)
PROBE = ROOT / "tests/programs/probe.c"
WORKLOADS = ROOT / "examples/programs"


@functools.cache
def build(source, *flags, prefix="riscv64-linux-gnu-", static=True):
    program = Path(tempfile.mkdtemp(dir=BUILT)) / source.stem
    compiler = prefix + ("g++" if source.suffix == ".cc" else "gcc")
    subprocess.run([compiler, "-O2", "-g", *flags, *["-static"] * static, source, "-o", program,
                    "-lm"], check=True)
    return program


def build_natively(source):
    return build(source, prefix="", static=False)


def line_of(source, text):
    """ "matmul.c:11", for the line that holds `text`."""
    [number] = [n for n, line in enumerate(source.read_text().splitlines(), 1) if text in line]
    return f"{source.name}:{number}"
