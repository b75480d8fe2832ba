"""Sotto's networks on NumPy arrays. Inputs are [trial][step][channel], where the steps of the video
CNN run by window and then by band."""

import ctypes
from ctypes import POINTER, c_bool, c_char_p, c_double, c_float, c_size_t, c_void_p

import numpy as np
from conftest import BUILD
from signal_bridge import EPOC

LIBRARY = ctypes.CDLL(BUILD / "tests" / "peers" / "bridge_networks.so")
LIBRARY.bridge_message.restype = c_char_p
LIBRARY.open_network.restype = c_void_p
LIBRARY.state_of.restype = LIBRARY.gradients_of.restype = POINTER(c_float)
LIBRARY.train_passes.restype = c_bool
CHANNELS = [*EPOC, "Cz", "Pz", "Fz", "C3", "C4"]
BANDS = 3


def address(array):
    return None if array is None else array.ctypes.data_as(c_void_p)


class Network:
    """`weights`, `statistics` and `gradients` are views of the network's own memory."""

    def __init__(self, name, channels, length, classes, rate, batch, dropout=0.0, seed=0):
        self.name, self.channels, self.length, self.classes = name, channels, length, classes
        self.batch, self.dropout = batch, dropout
        sizes = np.zeros(12, np.uintp)
        sizes[:4] = channels, length, BANDS if name == "video-cnn" else 1, classes
        names = (c_char_p * channels)(*[name.encode() for name in CHANNELS[:channels]])
        rest = c_double(rate), names, c_size_t(batch), c_double(dropout), c_size_t(seed)
        self.rig = c_void_p(LIBRARY.open_network(name.encode(), address(sizes), *rest))
        assert self.rig, LIBRARY.bridge_message()
        self.kernel, self.pool, self.stride, *self.filters = map(int, sizes[4:11])
        counts = np.zeros(2, np.uintp)
        state = LIBRARY.state_of(self.rig, address(counts))
        state = np.ctypeslib.as_array(state, (int(counts.sum()),))
        self.weights, self.statistics = np.split(state, [int(counts[0])])
        self.gradients = np.ctypeslib.as_array(LIBRARY.gradients_of(self.rig), self.weights.shape)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        LIBRARY.close_network(self.rig)

    def outputs(self, inputs, labels=None):
        """With labels, in training mode, which also leaves the gradients."""
        outputs = np.zeros((len(inputs), self.classes), np.float32)
        arrays = map(address, (outputs, inputs, labels))
        LIBRARY.run_trials(self.rig, *arrays, c_size_t(len(inputs)))
        return outputs

    def train(self, inputs, labels, passes=1, rate=1e-3, decay=0.0, sgd=False):
        counts = map(c_size_t, (len(inputs), passes, self.batch))
        settings = c_double(rate), c_double(decay), c_size_t(sgd)
        done = LIBRARY.train_passes(self.rig, address(inputs), address(labels), *counts, *settings)
        assert done, LIBRARY.bridge_message()

    def made_up(self, trials, seed=0):
        """Inputs with drift and an offset, and labels in equal shares."""
        random = np.random.default_rng(seed)
        inputs = random.standard_normal((trials, self.length, self.channels), np.float32)
        inputs += inputs.cumsum(1) / self.length**0.5 + 0.3
        return inputs, (np.arange(trials) % self.classes).astype(np.intc)
