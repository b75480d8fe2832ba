"""A recorded run, read by MNE, EDFlib and Python's own readers, and the fake dongle that fed it."""

import csv
import json
import subprocess
from collections import Counter
from pathlib import Path

import mne
import numpy as np
from desktop import wait_until

CHANNELS = ["AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"]
STEP = 5 / 39


def table(path, **options):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, **options))


class Run:
    def __init__(self, sotto, edf):
        self.stem = str(edf).removesuffix("_eeg.edf")
        self.raw = mne.io.read_raw_edf(edf, preload=True, verbose="error")
        self.rate = self.raw.info["sfreq"]
        self.summary = json.loads(Path(self.stem + "_sotto.json").read_text())
        self.length = self.summary["samples"]
        self.events = table(self.stem + "_events.tsv", delimiter="\t")
        tool = sotto.build / "tests/end_to_end/edflib_dump"
        lines = subprocess.check_output([tool, edf], text=True).splitlines()
        count = int(lines[0])
        digital = np.array([line.split() for line in lines[1 : count + 1]], dtype=int)
        self.codes = digital[:, : self.length] + 32768
        self.edflib_marks = [line.split("\t") for line in lines[count + 1 :]]
        self.lost = np.zeros(self.length, bool)
        for start, length, _ in self.marks("BAD_gap"):
            self.lost[start : start + length] = True

    def marks(self, prefix=""):
        """(first sample, length, text) of the EDF's annotations, as MNE reads them."""
        return [
            (round(mark["onset"] * self.rate), round(mark["duration"] * self.rate), text)
            for mark in self.raw.annotations
            if (text := str(mark["description"])).startswith(prefix)
        ]

    def labels(self):
        return [text.split("/")[1] for _, _, text in self.marks("imagine/")]

    def check_files_agree(self):
        marks = sorted(mark for mark in self.marks() if mark[2] != "BAD_ACQ_SKIP")
        events = [
            (int(row["sample"]), round(float(row["duration"]) * self.rate), row["trial_type"])
            for row in self.events
        ]
        assert sorted(events) == marks
        onsets = [(round(int(at) * 1e-7 * self.rate), text) for at, text in self.edflib_marks]
        assert Counter(onsets) == Counter((start, text) for start, _, text in self.marks())

        rows = table(self.stem + "_eeg.csv")
        time = f"Time:{self.rate:g}Hz"
        assert list(rows[0]) == [time, "Epoch", *CHANNELS, "Label", "Stage", "Flag"]
        assert [float(row[time]) * self.rate for row in rows] == list(range(self.length))
        assert [row["Flag"] == "lost" for row in rows] == list(self.lost)
        microvolts = np.array([[row[name] for row in rows] for name in CHANNELS], dtype=float)
        tolerance = np.where(self.lost, STEP, 1e-3)
        assert np.all(abs(microvolts - self.codes * STEP) < tolerance)
        assert np.all(abs(self.raw.get_data()[:, : self.length] * 1e6 - microvolts) < tolerance)

        expected = [("", "", "")] * self.length
        for event, (start, length, _) in zip(self.events, events, strict=True):
            if event["phase"] != "n/a":
                cells = (event[key].replace("n/a", "") for key in ("trial", "label", "phase"))
                expected[start : start + length] = [tuple(cells)] * length
        assert [(row["Epoch"], row["Label"], row["Stage"]) for row in rows] == expected

    def first_number(self):
        """The fake headset spells each sample's number in its last three channels."""
        digits = (self.codes[11:, 0] - self.codes[2, 0]) // 4 - 16 * np.arange(9, 12)
        return int(digits @ [1, 32, 1024])

    def check_samples_are_those_sent(self, bits=16):
        """Bit for bit and each in its place, but for AF3, which carries the photodiode."""
        numbers = self.first_number() + np.arange(self.length)
        wave = np.round(60 * np.sin(numbers % 64 * np.pi / 32)).astype(int)
        sent = 4 * (8000 + 16 * np.arange(14)[:, None] + wave)
        sent[11:] += 4 * (numbers >> 5 * np.arange(3)[:, None] & 31)
        sent[1] += numbers % 4 if bits == 16 else 0
        assert np.array_equal(self.codes[1:, ~self.lost], sent[1:, ~self.lost])
        return numbers


def runs_in(sotto, folder):
    return [Run(sotto, edf) for edf in sorted(Path(folder).rglob("*_eeg.edf"))]


def dongle(sotto, **settings):
    """The start of a command line that runs the rest with a fake dongle plugged in."""
    program = sotto.build / "tests/end_to_end/fake_dongle"
    fake = ["umockdev-wrapper", program, *(f"{k}={v}" for k, v in settings.items()), "--"]
    preload = program.with_name("libdirect_read.so")
    return [*fake, "sh", "-c", 'LD_PRELOAD="$0:$LD_PRELOAD" exec "$@"', preload]


def start(sotto, *words, wrapper=(), env=None, **options):
    return subprocess.Popen(
        [*map(str, [*wrapper, sotto.path, *words])],
        env=sotto.env | {"SDL_VIDEODRIVER": "dummy"} | (env or {}),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        **options,
    )


def finish(process, status=0):
    """Standard output, or standard error where a failure is expected."""
    try:
        output, errors = process.communicate(timeout=200)
    finally:
        process.kill()
    assert process.returncode == status, errors
    return errors if status else output


def record_words(out, *words):
    return ["record", "--participant", "01", "--out", out, "--unattended", "--seed", 1, *words]


def simulate(sotto, out, *words, source="sim"):
    """The runs of a simulated session, made as fast as they can be."""
    return sotto.json(*record_words(out, "--source", source, "--speed", 1e5, *words))["runs"]


def wait_for_marks(folder, text=b'"complete"', count=1):
    """By default, until a journal has a finished trial, and the samples that it needs."""

    def found():
        journals = [path.read_bytes() for path in folder.rglob("*_journal.bin")]
        parts = b"".join(journals).split(text, count)
        return len(parts) > count and b"SJS" in parts[-1][2000:]

    wait_until(found, f"{count} of {text} in the journal")
