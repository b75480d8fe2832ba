"""From a trial's last sample to its prediction, for every recipe and network.

Each must take under 20 ms. The models are of a whole simulated `bath` session: 320 trials of 3 s,
on 14 channels at 256 Hz. Forty trials are timed, the first included, each with the processor's
cache cleared. The target applies to the 95th percentile. Training uses two folds and one pass for a
network, which have no bearing on a model's size.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from conftest import BUILD, Program

TARGET_MS = 20
NETWORKS = "eegnet", "deep4net", "video-cnn"
ROW = "{:<10} {:>8} {:>8} {:>8} {:>8} {:>10}  {}"


def every_recipe(sotto):
    refusal = sotto.refusal("train", "none", "--recipe", "?", status=2)
    return re.search(r"Choose from: (.*)\.", refusal)[1].split(", ")


def time_recipe(sotto, name, folder):
    model, session = folder / f"{name}.model", folder / "sub-01"
    flag = "--classifier" if name in NETWORKS else "--recipe"
    words = flag, name, "--folds", 2, "--permutations", 0, "--model", model
    hurry = ("--set", "epochs=1") if name in ("shishkin", *NETWORKS) else ()
    sotto.run("train", session, *words, *hurry, timeout=3600)
    command = [BUILD / "tests" / "peers" / "decoding_times", model, session]
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    wall, cpu = 1000 * np.loadtxt(output.splitlines()).T
    figures = np.median(wall), np.percentile(wall, 95), wall.max(), np.percentile(cpu, 95)
    met = figures[1] < TARGET_MS
    size = f"{model.stat().st_size / 1e6:.1f} MB"
    print(ROW.format(name, *(f"{ms:.1f} ms" for ms in figures), size, "met" if met else "MISSED"))
    return met


def main():
    sotto = Program(BUILD)
    print(ROW.format("Recipe", "Median", "95%", "Worst", "CPU 95%", "File", f"{TARGET_MS} ms"))
    with tempfile.TemporaryDirectory() as folder:
        words = "--source", "sim", "--unattended", "--speed", 1000, "--seed", 1, "--out", folder
        sotto.run("record", "--participant", "01", *words)
        names = sys.argv[1:] or [*every_recipe(sotto), *NETWORKS]
        sys.exit(sum(not time_recipe(sotto, name, Path(folder)) for name in names) > 0)


main()
