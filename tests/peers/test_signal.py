"""Filters, spectra, electrode positions and each study's preprocessing, against SciPy and MNE."""

import mne
import numpy as np
import pytest
import signal_bridge as ours
from numpy.testing import assert_allclose
from scipy import signal

BANDS = [(1, 0), (0, 40), (0.5, 50), (8, 12)]
MONTAGE = mne.channels.make_standard_montage("spherical_1005")


def butter(order, low, high, rate):
    kind = "bandpass" if low and high else "highpass" if low else "lowpass"
    return signal.butter(
        order, (low, high) if low and high else low or high, kind, fs=rate, output="sos"
    )


@pytest.mark.parametrize("rate", [128, 255.9, 1000])
@pytest.mark.parametrize("order", [1, 2, 4, 5, 8])
@pytest.mark.parametrize(("low", "high"), BANDS)
def test_butterworth(low, high, order, rate):
    x = ours.generated(1, 1, 3000, rate, offset=4200)[0, 0].astype(float)
    sos = butter(order, low, high, rate)
    assert_allclose(ours.filtered(x, rate, order, low, high), signal.sosfiltfilt(sos, x), atol=1e-6)
    live, _ = signal.sosfilt(sos, x, zi=signal.sosfilt_zi(sos) * x[0])
    assert_allclose(ours.filtered(x, rate, order, low, high, causal=True), live, atol=1e-6)


def test_notch_after_a_band():
    x = ours.generated(1, 1, 3000, 256, offset=4200)[0, 0].astype(float)
    sos = np.vstack([butter(4, 1, 70, 256), np.hstack(signal.iirnotch(50, 30, 256))])
    assert_allclose(ours.filtered(x, 256, 4, 1, 70, 50), signal.sosfiltfilt(sos, x), atol=1e-6)


@pytest.mark.parametrize("segment", [2, 77, 128, 256, 1000])
def test_welch(segment):
    x = ours.generated(1, 1, 1000, 256, offset=4200)[0, 0].astype(float)
    assert_allclose(ours.welch(x, 256, segment), signal.welch(x, 256, nperseg=segment)[1], 1e-9)


def unit_positions():
    return {name: at / np.linalg.norm(at) for name, at in MONTAGE.get_positions()["ch_pos"].items()}


def test_electrode_positions():
    positions = unit_positions()
    names = mne.channels.make_standard_montage("spherical_1010").ch_names
    names += [row + number for row in ("AF", "PO") for number in "123456"] + ["TP9", "TP10", "AF9"]
    assert len(names) > 80
    for name in names:
        assert_allclose(ours.electrode(name)[:3], positions[name], atol=2e-4, err_msg=name)


@pytest.fixture(params=["generated", "eegmmidb"])
def run(request):
    """A continuous run on the EPOC's channels, and its rate."""
    if request.param == "generated":
        return ours.generated(1, 14, 6000, 256, offset=4200)[0].astype(float), 256
    path = request.getfixturevalue("data") / "eegmmidb" / "S001R04.edf"
    raw = mne.io.read_raw_edf(path, verbose="error")
    mne.datasets.eegbci.standardize(raw)
    return raw.get_data(ours.EPOC, units="uV", stop=6000), 160


STARTS, LENGTH = [100, 1500, 5488], 512


def cut(samples, baseline=0):
    trials = np.stack([samples[:, at : at + LENGTH] for at in STARTS])
    if baseline:
        trials -= np.stack([samples[:, at - baseline : at] for at in STARTS]).mean(2, keepdims=True)
    return trials


def check(samples, rate, preprocessing, expected):
    result = ours.epochs(samples, rate, ours.EPOC, STARTS, LENGTH, preprocessing)
    assert_allclose(result, expected, atol=1e-3)


def test_alsaleh_preprocessing(run, vectors):
    samples, rate = run
    clean = signal.sosfiltfilt(butter(4, 0.5, 50, rate), samples)
    clean -= clean[[ours.EPOC.index("F7"), ours.EPOC.index("F8")]].mean(0)
    kept = [name not in ("AF3", "AF4") for name in ours.EPOC]
    check(samples, rate, "alsaleh", cut(clean[kept], round(0.2 * rate)))


def test_cooney_preprocessing(run, vectors):
    samples, rate = run
    clean = signal.sosfiltfilt(butter(4, 1, 50, rate), samples)
    positions = np.array([unit_positions()[name] for name in ours.EPOC])
    distances = np.linalg.norm(positions[:, None] - positions, axis=2) + 9 * np.eye(14)
    near = distances <= np.sort(distances)[:, [3]] + 1e-3
    check(samples, rate, "cooney", cut(clean - near / near.sum(1, keepdims=True) @ clean))


def test_shishkin_preprocessing_interpolates_as_mne_does(run):
    samples, rate = run
    samples[ours.EPOC.index("F3")] = 4000
    samples[ours.EPOC.index("P8")] += np.random.default_rng(0).normal(0, 900, samples.shape[1])
    clean = signal.sosfiltfilt(butter(4, 1, 0, rate), samples)
    raw = mne.io.RawArray(clean, mne.create_info(ours.EPOC, rate, "eeg"), verbose="error")
    positions = {name: 0.095 * ours.electrode(name)[:3] for name in ours.EPOC}
    raw.set_montage(mne.channels.make_dig_montage(positions, coord_frame="head"))
    raw.info["bads"] = ["F3", "P8"]
    raw.interpolate_bads(origin=(0, 0, 0), verbose="error")
    result = ours.epochs(samples, rate, ours.EPOC, STARTS, LENGTH, "shishkin")
    removed = np.hstack(cut(raw.get_data(), round(0.2 * rate)) - result)
    # Only the real run has blinks, which go as one pattern that is strongest on the forehead.
    if rate == 160:
        pattern = np.linalg.svd(removed, full_matrices=False)[0][:, 0]
        assert ours.EPOC[np.abs(pattern).argmax()] in ("AF3", "AF4")
        removed -= np.outer(pattern, pattern @ removed)
    assert_allclose(removed, 0, atol=1e-3)


@pytest.mark.parametrize(("rate", "tolerance"), [(512, 1e-3), (1000, 0.02), (300, 0.1)])
def test_clayton_preprocessing_resamples(rate, tolerance):
    samples = ours.generated(1, 2, 4 * rate, rate)[0].astype(float)
    expected = signal.resample_poly(samples, 256, rate, axis=1)[:, 256:768]
    result = ours.epochs(samples + 4200, rate, ["O1", "O2"], [rate], 2 * rate, "clayton")[0]
    assert_allclose(result, expected - expected.mean(1, keepdims=True), atol=tolerance)
