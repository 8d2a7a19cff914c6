#!/usr/bin/env python3
"""Measure the time and the memory of cdr-mpi on several counts of ranks, as a Markdown table."""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
AS_RANK = "--as-rank"


def run_rank(folder: str, command: list[str]) -> int:
    """Run one rank, and leave its peak resident memory, in KiB, in the folder."""
    code = subprocess.call(command, close_fds=False)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    Path(folder, str(os.getpid())).write_text(str(peak))
    return code


def measure(launcher: list[str], command: list[str]) -> tuple[float, float]:
    """Give the seconds that a run reports, and the largest peak of any rank in MiB."""
    with tempfile.TemporaryDirectory(dir=ROOT / "target") as folder:
        wrapper = [sys.executable, __file__, AS_RANK, folder]
        report = json.loads(subprocess.check_output(launcher + wrapper + command))
        peak = max(int(path.read_text()) for path in Path(folder).iterdir())
    return report["seconds"], peak / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problem", default=str(ROOT / "examples/paper-5.toml"))
    parser.add_argument("--cells", default="128")
    parser.add_argument("--ranks", default="1,2,4")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--launcher", default="mpirun --oversubscribe -n")
    args = parser.parse_args()

    program = str(ROOT / "target/release/cdr-mpi")
    command = [program, "solve", args.problem, "--cells", args.cells, "--json"]
    counts = args.ranks.split(",")
    # Taking the counts in turn spreads a busy spell over all of them.
    rounds = [
        [measure([*args.launcher.split(), count], command) for count in counts]
        for _ in range(args.repeats)
    ]
    seconds = [min(run[0] for run in runs) for runs in zip(*rounds, strict=True)]
    peaks = [max(run[1] for run in runs) for runs in zip(*rounds, strict=True)]
    print("| ranks | seconds | speed-up | peak MiB of a rank | share |")
    print("| ---: | ---: | ---: | ---: | ---: |")
    for count, time, peak in zip(counts, seconds, peaks, strict=True):
        speed, share = seconds[0] / time, peak / peaks[0]
        print(f"| {count} | {time:.2f} | {speed:.2f} | {peak:.0f} | {share:.0%} |")


if __name__ == "__main__":
    if sys.argv[1:2] == [AS_RANK]:
        sys.exit(run_rank(sys.argv[2], sys.argv[3:]))
    main()
