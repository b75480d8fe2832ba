"""Where Sotto has its own version of what a library offers, how long users would wait without it.

Times are CPU times on one thread, for a study of 21 people with 160 trials each, of 5 s on 14
channels at 256 Hz. A part of the work is timed, and scaled up. A row misses its target when the
library has caught up, and Sotto's version should then go.
"""

import ctypes
import ctypes.util

import numpy as np
import signal_bridge as ours
from conftest import BUILD
from threadpoolctl import threadpool_limits
from timing import Table, Timing, measure

RATE, CHANNELS, SAMPLES, TRIALS, PEOPLE, FOLDS = 256, 14, 1280, 160, 21, 5
TWINS = ctypes.CDLL(BUILD / "tests" / "peers" / "bridge_twins.so")
TWINS.bridge_message.restype = ctypes.c_char_p


def cpu(work, times):
    seconds = measure(work).cpu * times
    return Timing(seconds, seconds)


def call(name, *values):
    return lambda: ours.call(name, *values, library=TWINS)


def fftw_transforms(length, count, and_back):
    """FFTW at its best: single precision, a measured plan, and a batch that stays in the cache."""
    fftw = ctypes.CDLL(ctypes.util.find_library("fftw3f"))
    batch, bins = 32, length // 2 + 1
    fftw.fftwf_malloc.restype = ctypes.c_void_p
    real, spectra = (ctypes.c_void_p(fftw.fftwf_malloc(8 * batch * length)) for _ in range(2))
    sides = [(real, None, 1, length), (spectra, None, 1, bins)]
    planners = [fftw.fftwf_plan_many_dft_r2c, fftw.fftwf_plan_many_dft_c2r][: 1 + and_back]
    plans = []
    for planner, (source, target) in zip(planners, [sides, sides[::-1]], strict=False):
        planner.restype = ctypes.c_void_p
        size = ctypes.byref(ctypes.c_int(length))
        plans.append(ctypes.c_void_p(planner(1, size, batch, *source, *target, 0)))
    ctypes.memset(real, 0, 8 * batch * length)
    return lambda: [fftw.fftwf_execute(plan) for _ in range(count // batch) for plan in plans]


def fourier(table, trials):
    """Sotto's figure is the whole feature set, and the library's only the transforms within it."""
    length = round(0.6 * RATE)
    windows = TRIALS * CHANNELS * (SAMPLES // length)
    for name, and_back, target in ("mfcc", False, 1.5), ("nonlinear", True, None):
        table.add(
            f"all of {name}; FFTW's transforms alone",
            cpu(lambda name=name: ours.features(trials, RATE, name, "shishkin"), PEOPLE),
            cpu(fftw_transforms(length, windows, and_back), PEOPLE),
            target,
        )


def singular_values(table):
    """Each of clayton's 19 windows has a 3 × 3 eigenproblem, for its SVD entropy."""
    trials = ours.generated(16, CHANNELS, SAMPLES, RATE)
    products = ours.covariances(trials[:, :3].copy()).repeat(19 * CHANNELS, axis=0)
    times = PEOPLE * TRIALS / len(trials)
    table.add(
        "all of clayton; LAPACK's 3 × 3 alone",
        cpu(lambda: ours.features(trials, RATE, "clayton", "clayton"), times),
        cpu(lambda: np.linalg.eigvalsh(products), times),
    )


def logarithms(table, trials):
    """`auto` has six bands, and a fold costs each about 4.5 logarithms of every trial."""
    matrices = ours.covariances(trials)
    sizes, whitener = (TRIALS, CHANNELS), np.eye(CHANNELS) / 20
    triangles = np.array([matrix[np.triu_indices(CHANNELS)] for matrix in matrices])
    times = PEOPLE * FOLDS * 6 * 4.5
    table.add(
        "auto's matrix logarithms; LAPACK",
        cpu(call("own_logs", triangles, whitener, *sizes), times),
        cpu(call("lapack_logs", np.zeros(2 * CHANNELS**2), matrices, whitener, *sizes), times),
        2,
    )


def sorting(table):
    """The trees of `shishkin` sort every raw sample's column in every fold, with and without
    preprocessing."""
    values = np.random.default_rng(0).normal(size=(2000, TRIALS - TRIALS // FOLDS))
    times = PEOPLE * FOLDS * 2 * CHANNELS * SAMPLES / len(values)
    arguments = np.zeros(4 * values.shape[1]), values, *values.shape
    table.add(
        "sorting columns for trees; qsort",
        cpu(call("sort_rows", *arguments, False), times),
        cpu(call("sort_rows", *arguments, True), times),
        1.5,
    )


def main():
    table = Table()
    trials = ours.generated(TRIALS, CHANNELS, SAMPLES, RATE)
    with threadpool_limits(1):
        fourier(table, trials)
        singular_values(table)
        logarithms(table, trials)
        sorting(table)
    table.finish()


main()
