"""Cleaning whole recordings, through `sotto convert`, against SciPy, MNE and known truth."""

import ctypes
import zipfile

import mne
import numpy as np
import pytest
from conftest import BUILD
from scipy import signal
from signal_bridge import EPOC, call, electrode, generated

RATE = 256


@pytest.fixture
def clean(sotto, tmp_path):
    """Takes channels × samples, cut into unjoined epochs if `epoch` is given."""

    def run(samples, *flags, epoch=None):
        source, out = tmp_path / "in.csv", tmp_path / "out.csv"
        index = np.arange(samples.shape[1])
        columns = [index / RATE + index // epoch * 9, index // epoch] if epoch else [index / RATE]
        header = ",".join([f"Time:{RATE}Hz", *["Epoch"] * bool(epoch), *EPOC])
        table = np.vstack([*columns, samples]).T
        np.savetxt(source, table, "%.10g", ",", header=header, comments="")
        sotto.run("convert", source, out, *flags)
        return np.loadtxt(out, delimiter=",", skiprows=1, usecols=range(2, 16)).T

    return run


@pytest.fixture(scope="module")
def samples():
    return generated(1, 14, 20 * RATE, RATE, offset=4200)[0].astype(float)


def test_filters_and_reference_match_scipy(clean, samples):
    band = signal.butter(4, [1, 40], "bandpass", fs=RATE, output="sos")
    sections = np.vstack([band, signal.tf2sos(*signal.iirnotch(50, 30, RATE))])
    expected = signal.sosfiltfilt(sections, samples - samples.mean(0))
    flags = "--high-pass", 1, "--low-pass", 40, "--notch", 50, "--reference", "average"
    np.testing.assert_allclose(clean(samples, *flags), expected, atol=0.01)


def test_resampling_matches_scipy(clean, samples):
    expected = signal.resample_poly(samples, 1, 2, axis=1, padtype="edge")
    np.testing.assert_allclose(clean(samples, "--resample", 128), expected, atol=0.01)


def test_interpolation_matches_mne(clean, samples):
    raw = mne.io.RawArray(samples, mne.create_info(EPOC, RATE, "eeg"))
    places = {name: 0.09 * electrode(name)[:3] for name in EPOC}
    raw.set_montage(mne.channels.make_dig_montage(places, coord_frame="head"))
    raw.info["bads"] = ["F3", "P8"]
    expected = raw.interpolate_bads(origin=(0, 0, 0)).get_data()
    np.testing.assert_allclose(clean(samples, "--bad-channels", "F3,p8"), expected, atol=0.01)


def test_ica_recovers_mixed_sources():
    random = np.random.default_rng(1)
    time = np.arange(10000) / RATE
    waves = [np.sin(63 * time), signal.sawtooth(17 * time), signal.square(5 * time)]
    sources = np.vstack([*waves, random.laplace(size=(3, len(time)))])
    found = np.float32(random.normal(size=(8, 6)) @ sources + 100)
    library = ctypes.CDLL(BUILD / "tests" / "peers" / "bridge_review.so")
    call("ica", found, *found.shape, library=library)
    assert np.abs(np.corrcoef(sources, found[:6])[:6, 6:]).max(1).min() > 0.995


@pytest.mark.parametrize("participant", ["01", "02", "03", "12"])
def test_added_blinks_go_and_alpha_stays(clean, data, participant):
    with zipfile.ZipFile(data / "feis" / participant / "articulators.zip") as archive:
        table = archive.open(archive.namelist()[0])
        real = np.loadtxt(table, delimiter=",", skiprows=1, usecols=range(2, 16)).T
    random = np.random.default_rng(0)
    course = np.zeros(real.shape[1])
    for start in range(0, len(course), 3 * RATE):
        at = start + random.integers(40, 130)
        course[at : at + 80] = random.uniform(120, 220) * np.hanning(80)
    front_to_back = [1, 0.55, 0.45, 0.25, 0.1, 0.04, 0.02]
    blinks = np.outer(front_to_back + front_to_back[::-1], course)
    cleaned = clean(real + blinks, "--remove-blinks", epoch=RATE)

    def by_epoch(rows):
        return signal.detrend(rows.reshape(len(rows), -1, RATE), type="constant")

    shape = by_epoch(blinks[[0, 13]])
    left = np.sum(by_epoch((cleaned - real)[[0, 13]]) * shape) / np.sum(shape**2)
    before, after = (signal.welch(by_epoch(x[6:8]), RATE)[1][..., 8:14] for x in (real, cleaned))
    change = after.sum((1, 2)) / before.sum((1, 2)) - 1
    print(f"blink left {left:.3f}, alpha change {change}")
    assert abs(left) < 0.1
    assert np.abs(change).max() < 0.05
