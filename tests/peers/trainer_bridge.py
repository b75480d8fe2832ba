"""Sotto's classifiers as a function on NumPy arrays, and made-up data to train on."""

import ctypes

import numpy as np
import pandas as pd
from conftest import BUILD
from signal_bridge import EPOC, call, generated

LIBRARY = ctypes.CDLL(BUILD / "tests" / "peers" / "bridge_models.so")
LIBRARY.bridge_message.restype = ctypes.c_char_p
PHONES = ["f", "fleece", "goose", "k", "m", "n", "ng", "p"]
PHONES += ["s", "sh", "t", "thought", "trap", "v", "z", "zh"]


def scores(rows, labels, classifier, settings="", reductions="", seed=0):
    """Fits on as many rows as there are labels, and scores the rest. Each row's mean is 0."""
    classes = int(labels.max()) + 1
    out = np.zeros((len(rows) - len(labels), classes))
    data = np.ascontiguousarray(rows, float), *rows.shape, labels.astype(np.intc), len(labels)
    call("classify", out, *data, classes, reductions, classifier, settings, seed, library=LIBRARY)
    return out


def clusters(count, columns, shares, seed=0):
    """Overlapping classes with correlated features, in these proportions."""
    random = np.random.default_rng(seed)
    pattern = np.repeat(np.arange(len(shares)), shares)
    labels = np.concatenate([random.permutation(pattern) for _ in range(count)])[:count]
    centres = random.normal(0, 1.5 * columns**-0.35, (len(shares), columns))
    shared = random.normal(size=(count, 5)) @ random.normal(0, 0.3, (5, columns))
    return centres[labels] + shared + random.normal(size=(count, columns)), labels


def session(classes, rounds, seconds, rate, effect=0.0, drift=0.0, seed=0, channels=14):
    """Trials in shuffled rounds. Each class has its own rhythm of `effect` µV on two channels.

    `drift` makes each channel's gain and offset wander from trial to trial.
    """
    random = np.random.default_rng([seed, 1])
    labels = np.concatenate([random.permutation(classes) for _ in range(rounds)])
    trials = generated(len(labels), channels, round(seconds * rate), rate, seed=seed)
    time = np.arange(trials.shape[-1]) / rate
    for trial, label in zip(trials, labels, strict=True):
        wave = np.sin(2 * np.pi * ((14 + label) * time + random.uniform()))
        trial[[label % channels, (3 * label + 5) % channels]] += effect * wave
    gain, offset = drift * random.normal(size=(2, len(labels), channels, 1)).cumsum(1)
    return trials * np.exp(gain) + 100 * offset + 4200, labels


def save(path, trials, labels, rate):
    """As a labelled CSV of separate epochs, like those of FEIS."""
    count, channels, length = trials.shape
    table = pd.DataFrame(trials.swapaxes(1, 2).reshape(-1, channels), columns=EPOC[:channels])
    table = table.astype(float).round(4)
    epochs = np.repeat(np.arange(count), length)
    table.insert(0, "Epoch", epochs)
    table.insert(0, f"Time:{rate}Hz", np.arange(len(table)) / rate + 10 * epochs)
    table.assign(Label=np.array(PHONES)[labels][epochs], Stage="thinking", Flag="").to_csv(
        path, index=False
    )
    return path
