"""`sotto doctor` and its screen, against the fake dongle, and the file that they save."""

import json
import zipfile

import pytest
from recorded import dongle, finish, start

CHECKS = ["dongle", "permissions", "stream", "displays", "frame_timing", "sound", "disk"]
NO_DONGLE = ["umockdev-run", "--"]


def findings(report):
    assert [check["name"] for check in report["checks"]] == CHECKS
    for check in report["checks"]:
        assert bool(check["remedy"]) == (check["status"] in ("warning", "failed")), check
    return {check["name"]: check["finding"] for check in report["checks"]}


def members(path):
    with zipfile.ZipFile(path) as archive:
        assert archive.testzip() is None
        return {name: archive.read(name).decode() for name in archive.namelist()}


def test_each_fault_is_blamed_on_its_check_and_can_be_told_from_the_file(sotto, tmp_path):
    skip = "not_checked"
    cases = {
        "healthy": (dongle(sotto, variant=1), ["fine", "fine", "fine"], "premium dongle"),
        "off": (dongle(sotto, off=1), ["fine", "fine", "silent"], "Switch the headset on"),
        "key": (dongle(sotto, noise=1), ["fine", "fine", "noise"], "no known EPOC key"),
        "lossy": (dongle(sotto, lose_every=20), ["fine", "fine", "losing_samples"], "samples lost"),
        "forbidden": (dongle(sotto, forbidden=1), ["fine", "no_permission", skip], "/dev/hidraw"),
        "cable": (dongle(sotto, cable=1), ["on_cable", skip, skip], "charging cable"),
        "none": (NO_DONGLE, ["no_dongle", skip, skip], "No Emotiv dongle"),
    }
    processes = {
        name: start(
            sotto,
            *["doctor", "--json", "--out", tmp_path, "--save", tmp_path / f"{name}.zip"],
            wrapper=wrapper,
            env={"XDG_STATE_HOME": str(tmp_path / name)},
        )
        for name, (wrapper, _, _) in cases.items()
    }
    for name, (_, expected, words) in cases.items():
        report = json.loads(finish(processes[name]))
        found = list(findings(report).values())
        assert found[:6] == [*expected, "no_display", skip, "no_speaker"], name
        assert (report["ready"], report["saved_eeg"]) == (False, False)
        saved = members(tmp_path / f"{name}.zip")
        assert sorted(saved) == ["checks.json", "sotto.log"]
        assert findings(json.loads(saved["checks.json"])) == findings(report)
        assert words in saved["checks.json"]
        assert f"start: Sotto {report['version']} on {report['system']}" in saved["sotto.log"]


def test_other_sources_a_display_and_a_bad_folder(sotto, desktop, tmp_path):
    words = ["doctor", "--json", "--source"]
    x11 = {"DISPLAY": desktop.display, "SDL_VIDEODRIVER": "x11"}
    shown = start(sotto, *words, "sim:battery=10", env=x11)
    missing = start(sotto, *words, f"replay:{tmp_path}/gone.edf", "--out", "/dev/null/study")
    plain = sotto.run("doctor", "--source", "sim", "--out", tmp_path / "new/study").stdout
    assert "at 256 Hz" in plain
    assert "Not ready to record: 1 problem" in plain
    report = json.loads(finish(shown))
    found = findings(report)
    assert [found[name] for name in CHECKS[:4]] == [*["not_checked"] * 2, "low_battery", "fine"]
    assert "{} × {}".format(*desktop.size) in report["checks"][3]["detail"]
    assert found["frame_timing"] in ("no_vsync", "uneven_frames", "slow_frames")  # Xvfb has none
    found = findings(json.loads(finish(missing)))
    assert (found["stream"], found["disk"]) == ("bad_source", "not_writable")
    assert not (tmp_path / "new").exists()
    assert "Unknown source" in sotto.refusal("doctor", "--source", "usb", status=2)
    assert ".zip" in sotto.refusal("doctor", "--save", tmp_path / "run_eeg.edf", status=2)
    assert "--save" in sotto.refusal("doctor", "--with-eeg", status=2)


@pytest.mark.slow
def test_eeg_is_added_on_request_even_when_no_key_fits(sotto, tmp_path):
    cases = {"healthy": {}, "noise": {"noise": 1}, "off": {"off": 1}}
    words = ["doctor", "--json", "--with-eeg", "--save"]
    processes = {
        name: start(sotto, *words, tmp_path / f"{name}.zip", wrapper=dongle(sotto, **settings))
        for name, settings in cases.items()
    }
    saved = {name: json.loads(finish(process))["saved_eeg"] for name, process in processes.items()}
    assert saved == {"healthy": True, "noise": True, "off": False}
    assert list(members(tmp_path / "off.zip")) == ["checks.json"]  # and the log has no folder
    assert members(tmp_path / "noise.zip")["capture.txt"].count("\n") > 640
    capture = tmp_path / "capture.txt"
    capture.write_text(members(tmp_path / "healthy.zip")["capture.txt"])
    info = sotto.json("info", capture)
    assert (info["rate"], info["lost_samples"]) == (256, 0)
    assert info["samples"] > 5 * 256


def test_home_runs_the_checks_and_saves_them(sotto, desktop):
    window = desktop.launch(sotto, wrapper=NO_DONGLE)
    window.screenshot("home-doctor")
    window.click("Run the doctor")
    window.sees("No dongle found")
    window.sees("Plug it into a USB port")
    window.screenshot("doctor")
    window.click("Save")
    window.sees("It holds no EEG")
    window.click("Close")
    window.click("Back")
    window.sees("No sessions yet")
    window.quit()
    saved = json.loads(members(desktop.folder / "sotto-doctor.zip")["checks.json"])
    assert (findings(saved)["dongle"], findings(saved)["displays"]) == ("no_dongle", "fine")


@pytest.mark.slow
def test_the_headset_screen_checks_its_own_stream_and_the_tick_adds_eeg(sotto, desktop, quick):
    words = ["record", "--participant", "Zebedee", "--paradigm", quick]
    window = desktop.launch(sotto, *words, wrapper=dongle(sotto))
    window.sees("good contact")
    window.screenshot("headset-doctor")
    window.click("Run the doctor")
    window.sees("You may read the dongle")
    window.sees("at 256 Hz")
    window.click("Add 10 s of the wearer's EEG")
    window.screenshot("doctor-healthy")
    window.click("Save")
    window.sees("a short capture of EEG")
    window.click("Close")
    window.press("Escape")
    window.sees("Participant Zebedee")
    window.quit()
    assert members(desktop.folder / "sotto-doctor.zip")["capture.txt"].startswith("serial ")
