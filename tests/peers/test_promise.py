"""What calibration promises, against what live decoding then delivers."""

import numpy as np


def record(sotto, out, seed, *words):
    source = f"sim:rate=128,effect=0.8,seed={seed}"
    common = ["--participant", "01", "--unattended", "--speed", 1e5, "--seed", seed]
    return sotto.json("record", *common, "--out", out, "--source", source, *words)


def test_live_scores_keep_to_the_readouts_interval_on_a_weak_effect(sotto, tmp_path):
    promised, delivered, inside = [], [], 0
    for seed in range(12):
        out, model = tmp_path / str(seed), tmp_path / f"{seed}.model"
        record(sotto, out, seed, "--paradigm", "calibration")
        readout = sotto.json("train", out, "--model", model, "--permutations", 0)
        live = record(sotto, out, 100 + seed, "--model", model, "--repetitions", 30)
        promised.append(readout["balanced_accuracy"])
        delivered.append(live["balanced_accuracy"])
        inside += readout["interval"][0] <= delivered[-1] <= readout["interval"][1]
    print(f"promised {np.mean(promised):.3f}, delivered {np.mean(delivered):.3f}, inside {inside}")
    assert 0.6 < np.mean(promised) < 0.95, "the effect must be neither absent nor plain"
    assert inside >= 10
    assert np.mean(delivered) > np.mean(promised) - 0.05
