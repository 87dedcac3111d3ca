"""The speed of running and recording programs. The peers are Debian's qemu-user and valgrind."""
import json
import lzma
import os
import re
from pathlib import Path
from typing import Callable

from .measure import Bench, run

WORKLOADS = Path(__file__).resolve().parents[2] / "examples/programs"


def build(bench: Bench, name: str) -> Path:
    run(["riscv64-linux-gnu-gcc", "-O2", "-static", WORKLOADS / f"{name}.c", "-o",
         bench.scratch / name])
    return bench.scratch / name


def fast_forward(bench: Bench) -> None:
    """CPU time of fast-forwarding integer workloads, beside qemu-riscv64"""
    shares = []
    for name, rounds in (("sort", "300"), ("hash", "400"), ("chase", "60")):
        program = build(bench, name)
        theirs, ours = (cost.cpu for cost in bench.in_turns(
            ["qemu-riscv64", program, rounds],
            [bench.strata, "branch", program, "--start-at", "exit", "--", rounds]))
        shares.append(theirs / ours)
        print(f"  {name:7} {ours:.2f} s against {theirs:.2f} s: {shares[-1]:.2f}")
    bench.judge("share of QEMU's speed, at worst", min(shares), least=0.334)


def execution(bench: Bench) -> None:
    """CPU time of a RISC-V program's cycle-level run, beside the replay of its trace"""
    shares = []
    for source in sorted(WORKLOADS.glob("*.c")):
        program, trace = build(bench, source.stem), bench.scratch / "program.strata"
        run([bench.strata, "record", "-o", trace, program, "--", "2"])
        replay, direct = bench.in_turns([bench.strata, "run", trace],
                                        [bench.strata, "run", program, "--", "2"])
        shares.append(replay.cpu / direct.cpu)
        print(f"  {source.stem:7} {direct.cpu:.2f} s against {replay.cpu:.2f} s: {shares[-1]:.2f}")
    bench.judge("share of the replay's speed, at worst", min(shares), least=0.7)


def recording(bench: Bench) -> None:
    """instructions a wall second of recording gzip, beside lackey writing its trace to a file"""
    text = lzma.decompress((bench.reference / "cache/classic-din/cc.din.xz").read_bytes())
    short, long, log = (bench.scratch / name for name in ("short", "long", "lackey.log"))
    short.write_bytes(text[:50_000])
    long.write_bytes(text[:4_000_000])
    result = bench.scratch / "recorded.json"
    theirs, ours = bench.in_turns(
        ["valgrind", "--tool=lackey", "--trace-mem=yes", f"--log-file={log}", "gzip", "-kf", short],
        [bench.strata, "record", "-o", bench.scratch / "gzip.strata", "--json", result,
         "--", "gzip", "-kf", long])
    their_count = len(re.findall(rb"^I ", log.read_bytes(), re.M))
    os.remove(log)
    stats = json.loads(result.read_text())["stats"]
    count = stats["trace.instructions"]
    print(f"  {count:,} in {ours.wall:.1f} s, against {their_count:,} in {theirs.wall:.1f} s")
    bench.judge("times faster", count / ours.wall / (their_count / theirs.wall), least=50)
    bench.judge("bytes an instruction", stats["trace.bytes"] / count, most=1)


PARTS: dict[str, Callable[[Bench], None]] = {
    part.__name__: part for part in (fast_forward, execution, recording)}
