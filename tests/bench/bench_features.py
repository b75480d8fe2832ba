"""Feature sets beside their Python peers, on one thread each, per epoch of 14 channels at 256 Hz.

Each side gets all the epochs in one call, which is the peers' fastest way.
"""

import os

import feature_peers as peers
import numpy as np
import signal_bridge as ours
from pyriemann.spatialfilters import CSP
from pyriemann.tangentspace import TangentSpace
from threadpoolctl import threadpool_limits
from timing import Table, measure

RATE = 256


def feature_set(table, name, scheme, seconds, count, target):
    trials = ours.generated(count, 14, seconds * RATE, RATE)
    peer = getattr(peers, name)
    mine, theirs = [], []
    # In turns, so that both sides meet the same load. Some peers are faster in single precision.
    for x in [trials, trials.astype(float)] * 8:
        theirs.append(measure(lambda x=x: peer(peers.windows(x, RATE, scheme), RATE), repeats=1))
        mine.append(measure(lambda: ours.features(trials, RATE, name, scheme)))
    mine, theirs = min(mine), min(theirs)
    table.add(
        f"{name}, a {seconds} s epoch", mine.scaled(1 / count), theirs.scaled(1 / count), target
    )


def fitted_sets(table, channels, count):
    matrices = ours.covariances(ours.generated(count, channels, 3 * RATE, RATE))
    training = count * 4 // 5
    labels = np.arange(training) % 2
    size = f"{count} trials, {channels} channels"
    table.add(
        f"tangent space, {size}",
        measure(lambda: ours.tangent_space(matrices, training)),
        measure(lambda: TangentSpace().fit(matrices[:training]).transform(matrices), repeats=3),
    )
    table.add(
        f"csp, {size}",
        measure(lambda: ours.csp(matrices, labels, 6), repeats=30),
        measure(lambda: CSP(6).fit(matrices[:training], labels).transform(matrices), repeats=30),
    )


def main():
    print("Vector instructions:", os.environ.get("SOTTO_VECTORS", "the best that are here"))
    table = Table()
    with threadpool_limits(1):
        feature_set(table, "clayton", "clayton", 5, 1, 80)
        feature_set(table, "nonlinear", "shishkin", 3, 160, 20)
        feature_set(table, "mfcc", "shishkin", 3, 160, 20)
        feature_set(table, "dwt", "whole", 4, 160, 20)
        feature_set(table, "linear", "shishkin", 3, 160, None)
        fitted_sets(table, 14, 320)
        fitted_sets(table, 64, 45)
    table.finish()


main()
