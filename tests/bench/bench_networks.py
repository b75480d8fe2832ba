"""One training pass of each network beside PyTorch's, with Adam, dropout and the default batch.

Each side is timed in a process of its own, and its memory is how far that process's peak rose
from just before the network was made. With two threads Sotto trains two folds at once, as `train`
does, and PyTorch gives both threads to one network, so the time is for each pass completed.
PyTorch's scalp images are made beforehand; Sotto makes its own during the pass.
"""

import ctypes
import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from network_bridge import Network
from timing import Table, Timing, measure

# Trials, length, rate, batch, dropout, target. The video has 11 windows of 3 bands: also 3 s.
WORK = {
    "eegnet": (256, 768, 256, 16, 0.25, 5),
    "deep4net": (256, 768, 256, 16, 0.5, 1),
    "video-cnn": (32, 33, 0, 8, 0.5, 1),
}
CHANNELS, CLASSES, REPEATS = 14, 16, 3


def megabytes(field):
    return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def restart_peak():
    ctypes.CDLL(None).malloc_trim(0)  # or freed memory would be reused, and not counted
    Path("/proc/self/clear_refs").write_text("5")
    return megabytes("VmRSS")


def network(name):
    _, length, rate, batch, dropout, _ = WORK[name]
    return Network(name, CHANNELS, length, CLASSES, rate, batch, dropout)


def time_sotto(name, threads):
    with network(name) as first:
        data = first.made_up(WORK[name][0])
    before = restart_peak()
    networks = [network(name) for _ in range(threads)]
    with ThreadPoolExecutor(threads) as pool:
        timing = measure(lambda: list(pool.map(lambda each: each.train(*data), networks)), REPEATS)
    return timing.scaled(1 / threads), megabytes("VmHWM") - before


def time_pytorch(name, threads):
    import network_peers as peers
    import torch

    torch.set_num_threads(threads)
    ours = network(name)
    inputs, labels = ours.made_up(WORK[name][0])
    data = peers.arranged(ours, inputs), torch.from_numpy(labels).long()
    torch.optim.Adam([torch.zeros(1, requires_grad=True)])  # the first one loads more of PyTorch
    before = restart_peak()
    timings = []
    for layout in torch.contiguous_format, torch.channels_last:
        model = peers.twin(ours).to(memory_format=layout)
        optimiser = torch.optim.Adam(model.parameters(), fused=True)
        work = lambda m=model, o=optimiser: peers.make_pass(m, o, *data, ours.batch)  # noqa: E731
        timings.append((measure(work, REPEATS - 1), megabytes("VmHWM") - before))
    return min(timing for timing, _ in timings), timings[0][1]


def in_own_process(side, name, threads):
    words = sys.executable, "-Wignore", __file__, side, name, str(threads)
    timing, memory = json.loads(subprocess.run(words, check=True, stdout=subprocess.PIPE).stdout)
    return Timing(*timing), memory


def main():
    table = Table()
    memories = []
    for name, (trials, *_, target) in WORK.items():
        for threads in 1, 2:
            ours, our_memory = in_own_process("sotto", name, threads)
            peer, peer_memory = in_own_process("pytorch", name, threads)
            work = f"{name}, {trials} trials, {threads} thread{'s' * (threads > 1)}"
            table.add(work, ours, peer, target)
            if threads == 1:
                memories.append((name, our_memory, peer_memory))
    for name, ours, peer in memories:
        table.missed |= ours >= peer
        verdict = "met" if ours < peer else "MISSED"
        print(f"{name}: {ours:.0f} MB against {peer:.0f} MB; less memory {verdict}")
    table.finish()


if __name__ == "__main__":
    if len(sys.argv) > 1:
        side = time_sotto if sys.argv[1] == "sotto" else time_pytorch
        print(json.dumps(side(sys.argv[2], int(sys.argv[3]))))
    else:
        main()
