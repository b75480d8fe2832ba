"""Times Sotto beside a peer, and prints the two as a row of a table."""

import resource
import sys
import time
from typing import NamedTuple


class Timing(NamedTuple):
    """Seconds. `cpu` covers every thread and every finished child process."""

    wall: float
    cpu: float

    def scaled(self, factor):
        return Timing(self.wall * factor, self.cpu * factor)


def cpu_seconds():
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def measure(work, repeats=5, warm_up=True):
    """The best of several calls. The warm-up keeps imports and compilation out of the figure."""
    if warm_up:
        work()
    runs = []
    for _ in range(repeats):
        wall, cpu = time.perf_counter(), cpu_seconds()
        work()
        runs.append(Timing(time.perf_counter() - wall, cpu_seconds() - cpu))
    return Timing(min(run.wall for run in runs), min(run.cpu for run in runs))


def duration(seconds):
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e6:.3g} µs"


class Table:
    """Call `finish` last: it exits with status 1 if a row missed its target."""

    ROW = "{:<44} {:>9} {:>9} {:>8} {:>8}  {}"

    def __init__(self):
        self.missed = False
        print(self.ROW.format("Work", "Sotto", "Peer", "Wall", "CPU", "Target"), flush=True)

    def add(self, work, ours, peer, target=None):
        """`target` is the least ratio of the peer's wall time to Sotto's."""
        ratio = peer.wall / ours.wall
        met = target is None or ratio >= target
        self.missed |= not met
        verdict = "" if target is None else f"{target:g}× {'met' if met else 'MISSED'}"
        times = duration(ours.wall), duration(peer.wall)
        ratios = f"{ratio:.1f}×", f"{peer.cpu / ours.cpu:.1f}×"
        print(self.ROW.format(work, *times, *ratios, verdict), flush=True)

    def finish(self):
        sys.exit(int(self.missed))
