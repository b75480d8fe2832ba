"""Recording through the real hidapi, in real time, from a dongle that umockdev fakes."""

import json
import signal
import time
from pathlib import Path

import numpy as np
import pytest
from recorded import Run, dongle, finish, record_words, runs_in, start, table, wait_for_marks


def check_motion(run, numbers, variant):
    """The fake sends the bytes 1, 2, 3, 4 after each odd sample, unless it is a 14-bit headset."""
    path = Path(run.stem + "_headmotion.tsv")
    assert path.exists() == (variant != 3)
    if path.exists():
        rows = table(path, delimiter="\t")
        samples = np.array([int(row["sample"]) for row in rows])
        assert [float(row["onset"]) * run.rate for row in rows] == list(samples)
        assert np.all((numbers[samples] % 2 == 0) | run.lost[samples - 1])
        assert len(rows) > 0.45 * run.length
        values = ("258", "772") if variant == 5 else ("513", "1027")
        assert {tuple(row.values())[2:4] for row in rows} == {values}


def test_files_hold_exactly_what_the_dongle_sent(sotto, tmp_path, quick):
    cases = [
        ({"lose_every": 97}, 16),
        ({"variant": 5, "rate": 128, "report_id": 1}, 16),
        ({"variant": 3, "rate": 128, "interface": 0}, 14),
    ]
    words = ["--paradigm", quick, "--json"]
    processes = [
        start(sotto, *record_words(tmp_path / str(i), *words), wrapper=dongle(sotto, **settings))
        for i, (settings, _) in enumerate(cases)
    ]
    for process, (settings, bits) in zip(processes, cases, strict=True):
        reported = json.loads(finish(process))["runs"]
        assert [run["trials"] for run in reported] == [4, 2]
        for entry in reported:
            run = Run(sotto, entry["edf"])
            run.check_files_agree()
            numbers = run.check_samples_are_those_sent(bits)
            dropped = numbers % 97 == 96 if "lose_every" in settings else numbers < 0
            assert np.array_equal(run.lost, dropped)
            assert (entry["samples"], entry["lost_samples"]) == (run.length, dropped.sum())
            assert (run.rate, run.summary["origin"]) == (settings.get("rate", 256), "measured")
            check_motion(run, numbers, settings.get("variant", 0))
            sidecar = json.loads(Path(run.stem + "_eeg.json").read_text())
            assert (sidecar["Manufacturer"], run.summary["device_delay_ms"]) == ("Emotiv", 60)


def test_each_obstacle_has_its_own_message_and_records_nothing(sotto, tmp_path):
    remedies = {
        "off": "Switch the headset on",
        "cable": "Unplug the cable",
        "forbidden": "70-sotto.rules' /etc/udev/rules.d/",
        "second": "--source auto:SERIAL",
        "noise": "An EPOC X with newer firmware",
        "weak": "weak link. Put the dongle on an extension cable",
    }
    processes = {
        key: start(
            sotto,
            *record_words(tmp_path / key),
            wrapper=dongle(sotto, **{key: 1000 if key == "weak" else 1}),
        )
        for key in remedies
    }
    empty_bus = start(sotto, *record_words(tmp_path / "none"), wrapper=["umockdev-run", "--"])
    assert "No Emotiv dongle is plugged in" in finish(empty_bus, status=1)
    for key, process in processes.items():
        message = finish(process, status=1)
        assert remedies[key] in message
        assert message.count("\n") == 1
    assert not list(tmp_path.rglob("sub-*"))


def test_devices_lists_what_each_dongle_streams_and_captures_it(sotto, tmp_path):
    capture = tmp_path / "capture.txt"
    listing = start(sotto, "devices", "--json", wrapper=dongle(sotto, second=1, variant=1))
    words = ["devices", "--capture", capture, "--seconds", 3]
    finish(start(sotto, *words, wrapper=dongle(sotto, variant=2, rate=128)))
    streaming, silent = sorted(json.loads(finish(listing))["devices"], key=lambda d: d["serial"])
    assert streaming["model"] == "EPOC+ 16-bit, premium dongle"
    assert (streaming["rate"], streaming["battery"], silent["state"]) == (256, 100, "silent")
    info = sotto.json("info", capture)
    assert (info["rate"], info["lost_samples"]) == (128, 0)
    assert info["samples"] > 256


@pytest.mark.parametrize("fault", [signal.SIGUSR1, signal.SIGUSR2], ids=["unplugged", "noise"])
def test_a_fault_pauses_the_cues_and_the_trial_is_repeated(sotto, desktop, quick, fault):
    words = ["--participant", "01", "--paradigm", quick, "--repetitions", 2]
    window = desktop.launch(sotto, "record", *words, wrapper=dongle(sotto))
    window.sees("good contact")
    window.click("Start run 1 of 1")
    window.click("Begin")
    time.sleep(2)
    window.process.send_signal(fault)
    window.sees("No dongle found" if fault == signal.SIGUSR1 else "noise, not EEG")
    window.screenshot("fault")
    time.sleep(2)
    window.process.send_signal(fault)
    window.sees("The signal is back")
    window.press("space")
    window.sees("Session complete")
    window.quit()
    (run,) = runs_in(sotto, desktop.folder)
    run.check_files_agree()
    run.check_samples_are_those_sent()
    assert sorted(run.labels()) == ["p", "p", "sh", "sh"]
    assert run.marks("BAD_pause")
    assert run.lost.sum() > 2 * run.rate
    for first, length, _ in run.marks("prompt/") + run.marks("imagine/"):
        assert not run.lost[first : first + length].any()


def test_a_stalled_disk_and_a_stalled_window_lose_no_sample(sotto, desktop, quick):
    words = record_words(desktop.folder / "out", "--paradigm", quick, "--repetitions", 2)
    preload = ["env", f"LD_PRELOAD={sotto.build}/tests/end_to_end/libslow_disk.so"]
    process = start(
        sotto,
        *words,
        wrapper=[*preload, *dongle(sotto)],
        env={"DISPLAY": desktop.display, "SDL_VIDEODRIVER": "x11"},
    )
    wait_for_marks(desktop.folder, b'"baseline"')
    desktop.server.send_signal(signal.SIGSTOP)
    time.sleep(5)
    desktop.server.send_signal(signal.SIGCONT)
    finish(process)
    (run,) = runs_in(sotto, desktop.folder / "out")
    run.check_samples_are_those_sent()
    assert not run.lost.any()
    assert run.summary["worst_frame_ms"] > 3000
    assert len(run.labels()) == 4
    for _, length, _ in run.marks("prompt/") + run.marks("imagine/"):
        assert length < run.rate, "a stretched trial must be spoiled, not kept"


def photodiode_errors(run):
    """Samples from the edges that the photodiode saw to the EDF's markers, a pair a trial."""
    lit = run.codes[0] - run.codes[2] > 1000
    # An edge happened somewhere between its sample and the one before.
    flashes = (np.flatnonzero(np.diff(lit, prepend=False, append=False)) - 0.5).reshape(-1, 2)
    markers = [(first, first + length) for first, length, _ in run.marks("imagine/")]
    # A trial that the host stalls is spoiled and repeated, and may leave a flash with no marker.
    assert 0 <= len(flashes) - len(markers) <= run.summary["spoiled_trials"]
    return [pair - flashes[abs(flashes[:, 0] - pair[0]).argmin()] for pair in markers]


def test_markers_meet_a_photodiode(sotto, desktop, quick):
    out = desktop.folder / "out"
    words = record_words(out, "--paradigm", quick, "--repetitions", 2, "--sync-patch")
    env = {
        "DISPLAY": desktop.display,
        "SDL_VIDEODRIVER": "x11",
        "PHOTODIODE_SCREEN": str(desktop.framebuffer),
        "PHOTODIODE_EDGES": str(desktop.folder / "edges"),
    }
    preload = ["env", f"LD_PRELOAD={sotto.build}/tests/end_to_end/libphotodiode.so"]
    # A real dongle keeps time whatever the host does, so the fake one gets priority where it may.
    wrapper = ["nice", "-n", "-15", *preload, *dongle(sotto, drift=-900)]
    finish(start(sotto, *words, wrapper=wrapper, env=env))
    errors = np.ravel([pair for run in runs_in(sotto, out) for pair in photodiode_errors(run)])
    print("marker - photodiode, in samples:", errors)
    assert len(errors) == 8
    assert abs(errors).max() <= 1.5


def test_the_udev_rule_gives_access_without_its_lines_that_name_a_group():
    text = (Path(__file__).resolve().parents[2] / "assets/70-sotto.rules").read_text()
    rules = [line for line in text.splitlines() if line.startswith("SUBSYSTEM")]
    granting = [line for line in rules if 'TAG+="uaccess"' in line and "GROUP" not in line]
    for match in '"ed02"', '"21a1"', '"*Emotiv*"':
        assert any(match in line for line in granting)
