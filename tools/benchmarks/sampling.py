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
SEEDS = 10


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
        command: Command = [bench.strata, "run", trace, "--json", result]
        full = run(command)
        truth = json.loads(result.read_text())["stats"]
        if truth["core.instructions"] < LENGTH:
            raise SystemExit(f"{name} ended after {truth['core.instructions']:,} instructions")
        runs, own_errors, widths = [], [], []
        for seed in range(1, SEEDS + 1):
            runs.append(run([*command, "--sample", "--seed", str(seed)]))
            estimate = json.loads(result.read_text())
            ipc, (low, high) = estimate["stats"]["core.ipc"], estimate["intervals"]["core.ipc"]
            own_errors.append(100 * (ipc / truth["core.ipc"] - 1))
            widths.append(50 * (high - low) / ipc)
            held.append(low <= truth["core.ipc"] <= high)
        errors += own_errors
        gains.append(full.cpu / median(runs).cpu)
        print(f"  {name:7} IPC {truth['core.ipc']:.4f}; error {own_errors[0]:+.2f}% with the first "
              f"seed, {min(own_errors):+.2f}% to {max(own_errors):+.2f}% with all; interval "
              f"+-{sum(widths) / SEEDS:.1f}%, which held {sum(held[-SEEDS:])} of {SEEDS}; "
              f"{gains[-1]:.1f} times as fast as {full.cpu:.1f} s", flush=True)
    bench.judge("error of the IPC in percent, at worst", max(max(errors), -min(errors)), most=2)
    bench.judge("intervals that hold the full run's IPC, in percent",
                100 * sum(held) / len(held), least=90)
    bench.judge("times faster, at worst", min(gains), least=4)


PARTS: dict[str, Callable[[Bench], None]] = {"sampling": sampling}
