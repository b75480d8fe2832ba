"""Sotto's signal and feature code as functions on NumPy arrays, and signals to try it on."""

import ctypes

import numpy as np
from conftest import BUILD
from scipy import signal

LIBRARY = ctypes.CDLL(BUILD / "tests" / "peers" / "bridge_signal.so")
LIBRARY.bridge_message.restype = ctypes.c_char_p
EPOC = ["AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"]


def call(name, *values, library=LIBRARY):
    """Python's int, float and bool stand for size_t, double and bool."""
    kinds = {
        int: ctypes.c_size_t,
        float: ctypes.c_double,
        bool: ctypes.c_bool,
        str: str.encode,
        np.ndarray: lambda array: array.ctypes.data_as(ctypes.c_void_p),
    }
    function = getattr(library, f"bridge_{name}")
    function.restype = ctypes.c_bool
    if not function(*(kinds.get(type(value), lambda same: same)(value) for value in values)):
        raise ValueError(library.bridge_message().decode())


def floats(array):
    return np.ascontiguousarray(array, np.float32)


def shape_of(array):
    return np.array(array.shape, np.uintp)


def filtered(samples, rate, order=0, low=0, high=0, notch=0, causal=False):
    out = np.array(samples, np.float64)
    call("filter", out, len(out), float(rate), order, float(low), float(high), float(notch), causal)
    return out


def welch(samples, rate, segment):
    power = np.zeros(segment // 2 + 1)
    call("welch", power, floats(samples), len(samples), segment, float(rate))
    return power


def electrode(name):
    """x, y, z, then the map's x and y."""
    position = np.zeros(5)
    call("electrode", position, name)
    return position


def epochs(recording, rate, channels, starts, length, preprocessing):
    out = np.zeros(len(starts) * len(channels) * length, np.float32)
    shape = np.zeros(3, np.uintp)
    source = floats(recording), recording.shape[1], float(rate), ",".join(channels)
    trials = np.array(starts, np.int64), len(starts), length
    call("epochs", out, shape, *source, *trials, preprocessing)
    return out[: shape.prod()].reshape(shape)


def features(trials, rate, sets, windows="whole", mel_filters=0, relative_energy=False):
    """Valid until the next call."""
    values, columns = ctypes.POINTER(ctypes.c_float)(), ctypes.c_size_t()
    results = ctypes.byref(values), ctypes.byref(columns)
    settings = sets, windows, mel_filters, relative_energy
    call("features", *results, floats(trials), shape_of(trials), float(rate), *settings)
    return np.ctypeslib.as_array(values, (len(trials), columns.value))


def covariances(trials):
    out = np.zeros((len(trials), trials.shape[1], trials.shape[1]))
    call("covariances", out, floats(trials), shape_of(trials))
    return out


def tangent_space(matrices, training):
    count, size, _ = matrices.shape
    out = np.zeros((count, size * (size + 1) // 2), np.float32)
    call("fitted", out, out.shape[1], matrices, count, size, training, None, 0)
    return out


def csp(matrices, labels, filters):
    """Fitted on as many matrices as there are labels."""
    count, size, _ = matrices.shape
    out = np.zeros((count, filters), np.float32)
    fit = len(labels), np.array(labels, np.intc), int(max(labels)) + 1
    call("fitted", out, filters, matrices, count, size, *fit)
    return out


def generated(trials, channels, length, rate, offset=0, seed=0):
    """Mixed sources with a falling spectrum and an alpha rhythm, of about 20 µV."""
    random = np.random.default_rng(seed)
    shape = trials, channels, length
    sources = signal.lfilter([1], [1, -0.95], random.normal(0, 4, shape))
    phases = random.uniform(0, 2 * np.pi, (trials, channels, 1))
    sources += 8 * np.sin(2 * np.pi * 10 * np.arange(length) / rate + phases)
    mixing = np.eye(channels) + random.normal(0, channels**-0.5, (channels, channels))
    return floats(mixing @ sources + random.normal(0, 1, shape) + offset)
