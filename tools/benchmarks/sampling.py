"""The accuracy and speed of `--sample`, on traces that are recorded here."""
import json
import lzma
from pathlib import Path
from typing import Callable

from .measure import Bench, Command, median, run
from .programs import build

LENGTH = 200_000_000
SOURCES = Path(__file__).resolve().parents[2]
PERL = 'for (1..300000) { $h{$_ * 7919 % 100003 . "k"} .= $_ } print scalar(@s = sort keys %h)'
AWK = '{ n[$2]++; s[$1] += length($2) } END { for (k in n) t += n[k]; print t }'


def programs(bench: Bench) -> dict[str, Command]:
    """Five of this machine's own, and three of the RISC-V workloads."""
    numbers, code = bench.scratch / "numbers", bench.scratch / "code"
    numbers.write_bytes(
        lzma.decompress((bench.reference / "cache/classic-din/cc.din.xz").read_bytes())[:6_000_000])
    code.write_bytes(b"".join(path.read_bytes() for path in sorted(SOURCES.glob("*/*/*.?pp"))))
    source = bench.scratch / "source.cpp"
    source.write_text('#include <regex>\nstd::regex digits("[0-9]+");\n')
    return {"bzip2": ["bzip2", "-kf", numbers], "xz": ["xz", "-T1", "-kf", code],
            "perl": ["perl", "-e", PERL], "awk": ["awk", AWK, numbers],
            "clang": ["clang++", "-O2", "-c", source, "-o", bench.scratch / "source.o"],
            **{name: [build(bench, name), "1000"] for name in ("matmul", "stream", "chase")}}


def sampling(bench: Bench) -> None:
    """IPC and CPU time of --sample with its defaults, beside full runs of 200M instructions"""
    trace, result = bench.scratch / "long.strata", bench.scratch / "sampled.json"
    errors: list[float] = []
    gains, held = [], []
    for name, program in programs(bench).items():
        run([bench.strata, "record", "-o", trace, "-n", str(LENGTH), "--", *program])
        full, sampled = [], []
        # The seed also places the pages in memory, so each seed needs a full run of its own.
        for seed in range(1, bench.repeats + 1):
            command: Command = [bench.strata, "run", trace, "--seed", str(seed), "--json", result]
            full.append(run(command))
            truth = json.loads(result.read_text())["stats"]
            if truth["core.instructions"] < LENGTH:
                raise SystemExit(f"{name} ended after {truth['core.instructions']:,} instructions")
            sampled.append(run([*command, "--sample"]))
            estimate = json.loads(result.read_text())
            ipc, (low, high) = estimate["stats"]["core.ipc"], estimate["intervals"]["core.ipc"]
            errors.append(100 * (ipc / truth["core.ipc"] - 1))
            held.append(low <= truth["core.ipc"] <= high)
            print(f"  {name:7} seed {seed}: IPC {ipc:.4f} +- {50 * (high - low) / ipc:.1f}% "
                  f"against {truth['core.ipc']:.4f}: {errors[-1]:+.2f}%", flush=True)
        gains.append(median(full).cpu / median(sampled).cpu)
        print(f"  {name:7} {gains[-1]:.1f} times as fast as {median(full).cpu:.1f} s", flush=True)
    bench.judge("error of the IPC in percent, at worst", max(max(errors), -min(errors)), most=2)
    bench.judge("intervals that hold the full run's IPC, in percent",
                100 * sum(held) / len(held), least=90)
    bench.judge("times faster, at worst", min(gains), least=4)


PARTS: dict[str, Callable[[Bench], None]] = {"sampling": sampling}
