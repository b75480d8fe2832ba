"""What `sotto record` leaves in its folder, as other tools and other locales see it."""

import json
import subprocess
import sys
from pathlib import Path

import mne
import mne_bids
import numpy as np
import pytest
from test_formats import EPOC, events_of, read_rows, samples_of

RUN = "sub-07/ses-01/eeg/sub-07_ses-01_task-imagined_run-1"
LABELS = {"p": 2, "fleece": 2}


def record(sotto, folder, **options):
    flags = "--participant 07 --source sim --unattended --speed 50 --seed 1"
    flags += " --prompts p,fleece --repetitions 2 --mains 60"
    sotto.run("record", *flags.split(), "--out", folder, **options)
    return folder


@pytest.fixture(scope="module")
def german(tmp_path_factory):
    """The environment of a locale with decimal commas, compiled here as few systems have one."""
    folder = tmp_path_factory.mktemp("locales")
    subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", folder / "de_DE.UTF-8"], check=True)
    env = {"LOCPATH": str(folder), "LC_ALL": "de_DE.UTF-8"}
    assert subprocess.check_output(["/usr/bin/printf", "%.1f", "1"], env=env) == b"1,0"
    return env


@pytest.fixture(scope="module")
def dataset(sotto, german, tmp_path_factory):
    """Recorded under that locale, so that every test here also shows that it changes nothing."""
    return record(sotto, tmp_path_factory.mktemp("recordings"), env=german)


def test_it_passes_the_bids_validator(dataset):
    validator = Path(sys.executable).parent / "bids-validator-deno"
    result = subprocess.run([validator, dataset, "--json"], capture_output=True, text=True)
    issues = json.loads(result.stdout)["issues"]["issues"]
    assert [issue for issue in issues if issue["severity"] == "error"] == []
    assert result.returncode == 0


def test_mne_bids_mne_and_the_csv_agree(dataset):
    path = mne_bids.BIDSPath("07", "01", "imagined", run="1", datatype="eeg", root=dataset)
    raw = mne_bids.read_raw_bids(path)
    assert (raw.ch_names, raw.info["line_freq"]) == (EPOC, 60)
    plain = mne.io.read_raw_edf(dataset / f"{RUN}_eeg.edf")
    assert events_of(raw) == events_of(plain)

    rows = read_rows(dataset / f"{RUN}_eeg.csv")
    samples = samples_of(rows)
    np.testing.assert_allclose(raw.get_data(units="uV")[:, : len(rows) - 1], samples, atol=1e-3)
    imagined = [event for event in events_of(raw) if event[2].startswith("imagine/")]
    assert len(imagined) == sum(LABELS.values())
    for onset, _, text in imagined:
        first = 1 + round(onset * raw.info["sfreq"])
        assert "/".join(rows[first][-2:-4:-1]) == text
        assert rows[first - 1][-2] != "imagine"


def test_every_route_gives_the_same_trials(sotto, dataset, tmp_path):
    written = read_rows(dataset / f"{RUN}_eeg.csv")
    routes = [dataset, dataset / "sub-07", dataset / "sub-07/ses-01"]
    for suffix in ("edf", "csv"):
        alone = tmp_path / f"alone-{suffix}.{suffix}"
        alone.write_bytes((dataset / f"{RUN}_eeg.{suffix}").read_bytes())
        routes += [dataset / f"{RUN}_eeg.{suffix}", alone]
    for route in routes:
        info = sotto.json("info", route)
        assert (info["labels"], info["origin"], info["warnings"]) == (LABELS, "simulated", [])
        sotto.run("convert", route, tmp_path / "again.csv")
        assert read_rows(tmp_path / "again.csv") == written

    sotto.run("convert", dataset, tmp_path / "feis", "--layout", "feis")
    info = sotto.json("info", tmp_path / "feis")
    assert (info["labels"], info["origin"]) == (LABELS, "simulated")
    assert len(read_rows(tmp_path / "feis/thinking.csv")) - 1 == 4 * 3 * info["rate"]


@pytest.mark.parametrize("suffix", ["edf", "csv"])
def test_files_are_the_same_in_any_locale(sotto, dataset, tmp_path, suffix):
    original = dataset / f"{RUN}_eeg.{suffix}"
    sotto.run("convert", original, tmp_path / f"plain.{suffix}", env={"LC_ALL": "C"})
    assert (tmp_path / f"plain.{suffix}").read_bytes() == original.read_bytes()


def test_a_recorded_run_is_never_replaced(sotto, dataset):
    run = dataset / RUN
    assert "replace the original" in sotto.refusal("convert", f"{run}_eeg.edf", f"{run}_eeg.csv")
