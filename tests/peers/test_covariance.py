"""Covariances, tangent space and CSP, against pyRiemann and MNE."""

import mne
import numpy as np
import pytest
import signal_bridge as ours
from numpy.testing import assert_allclose
from pyriemann.estimation import Covariances
from pyriemann.spatialfilters import CSP
from pyriemann.tangentspace import TangentSpace


@pytest.fixture(params=[2, 5, 14, "eegmmidb"], scope="module")
def trials(request):
    if request.param != "eegmmidb":
        return ours.generated(45, request.param, 256, 256, offset=4200)
    path = request.getfixturevalue("data") / "eegmmidb" / "S001R04.edf"
    samples = mne.io.read_raw_edf(path, verbose="error").get_data(units="uV", stop=45 * 400)
    return ours.floats(samples.reshape(64, 45, 400).swapaxes(0, 1))


def test_covariances(trials):
    expected = Covariances("oas").transform(trials.astype(float))
    assert_allclose(ours.covariances(trials), expected, atol=1e-8)


def test_tangent_space(trials, vectors):
    matrices = ours.covariances(trials)
    expected = TangentSpace().fit(matrices[:30]).transform(matrices)
    assert_allclose(ours.tangent_space(matrices, 30), expected, atol=1e-3)


def test_tangent_space_of_widely_spread_trials():
    gains = np.exp(np.random.default_rng(0).normal(0, 1.5, (40, 14, 1)))
    matrices = ours.covariances(ours.generated(40, 14, 2000, 256) * gains)
    expected = TangentSpace().fit(matrices).transform(matrices)
    assert_allclose(ours.tangent_space(matrices, 40), expected, atol=1e-3)


def test_csp_matches_pyriemann(trials):
    matrices = ours.covariances(trials)
    labels, filters = np.arange(31) % 2, min(6, trials.shape[1])
    expected = CSP(filters).fit(matrices[:31], labels).transform(matrices)
    difference = ours.csp(matrices, labels, filters) - expected
    # pyRiemann scales each filter to unit length, which adds a constant to its feature.
    assert_allclose(difference - difference.mean(0), 0, atol=1e-5)


def test_csp_matches_mne(trials):
    centred = trials - trials.mean(2, keepdims=True, dtype=float)
    labels, filters = np.arange(31) % 2, min(6, trials.shape[1])
    with mne.use_log_level("error"):
        peer = mne.decoding.CSP(filters, cov_est="epoch", log=True).fit(centred[:31], labels)
    difference = ours.csp(Covariances("scm").transform(centred), labels, filters)
    difference -= peer.transform(centred)
    assert_allclose(difference - difference.mean(), 0, atol=1e-4)
