"""Timing in fresh processes, so that every cache is cold."""

import json
import statistics
import subprocess
import sys
import time
from pathlib import Path

HERE = Path(__file__).parent
REPEATS = 5


def in_fresh_process(*arguments, python=sys.executable, script="workloads.py", repeats=1):
    """The figures that a script prints as JSON, from the run with the median time."""
    runs = [
        json.loads(subprocess.check_output([python, HERE / script, *map(str, arguments)]))
        for _ in range(repeats)
    ]
    return sorted(runs, key=lambda run: run["seconds"])[len(runs) // 2]


def whole_processes(commands, repeats):
    """The median time of each command. They take turns, so that a drift in the machine's speed hits all."""
    times = [[] for _ in commands]
    for _ in range(repeats):
        for command, found in zip(commands, times, strict=True):
            start = time.perf_counter()
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
            found.append(time.perf_counter() - start)
    return [statistics.median(found) for found in times]


def duration(seconds):
    return (
        f"{seconds:.3g} s"
        if seconds >= 0.1
        else f"{seconds * 1e3:.3g} ms"
        if seconds >= 1e-4
        else f"{seconds * 1e6:.3g} µs"
    )


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells):
    print()
    row(*cells)
    print("|" + "---|" * len(cells))


def compare(work, peer, theirs, ours, target):
    """`target` is the least ratio of their time to ours that we aim for."""
    met = "" if target is None else f"{target:.3g}: {'met' if theirs / ours >= target else 'MISSED'}"
    row(work, peer, duration(theirs), duration(ours), f"{theirs / ours:.3g}", met)


def median_seconds(*arguments, **options):
    return in_fresh_process(*arguments, repeats=REPEATS, **options)["seconds"]
