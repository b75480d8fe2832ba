"""Cues that nobody got: accidents in real time, after which no trial that they touched is kept."""

import json
import os
import shutil
import subprocess
import time
import wave
from collections import Counter
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
import pytest
from desk import Desk, SoundServer
from desktop import Desktop, wait_until
from recorded import finish, record_words, runs_in, simulate, start

# With no rest, any accident falls within a trial.
PARADIGM = """
[paradigm]
runs = 9
sounds = phones
[prompts]
p = p
sh = ʃ
[phase prompt]
seconds = 0.5
show = symbol
sound = yes
[phase imagine]
seconds = 0.3
[phase speak]
seconds = 0.4
"""


class Session:
    """An unattended session, and when the test knows that its cues reached nobody."""

    def __init__(self, sotto, folder, env, rounds, paradigm=PARADIGM, flags=()):
        self.sotto, self.out, self.rounds, self.outages = sotto, folder / "out", rounds, []
        (folder / "cues.ini").write_text(paradigm)
        words = ["--source", "sim", "--paradigm", folder / "cues.ini", "--repetitions", rounds]
        self.process = start(sotto, *record_words(self.out, *words, *flags), env=env)
        os.set_blocking(self.process.stderr.fileno(), False)
        self.said = b""

    def says(self, words):
        def found():
            self.said += self.process.stderr.buffer.read() or b""
            assert words.encode() in self.said or self.process.poll() is None, self.said
            return words.encode() in self.said

        wait_until(found, lambda: f"'{words}' in {self.said}")
        self.said = self.said.partition(words.encode())[2]

    def marks(self, kind):
        journals = b"".join(path.read_bytes() for path in sorted(self.out.rglob("*_journal.bin")))
        return [json_at(part) for part in journals.split(b'{"kind":"%s",' % kind.encode())[1:]]

    def wait_for_trial(self):
        now = time.monotonic_ns()
        wait_until(lambda: any(m["time"] > now for m in self.marks("phase")), "a trial")

    @contextmanager
    def accident(self, cause, message):
        """The body of the `with` puts it right."""
        self.wait_for_trial()
        cause()
        began = time.monotonic_ns()
        self.says(message)
        self.outages.append((began, time.monotonic_ns()))
        yield

    def check(self, *reasons):
        finish(self.process)
        (run,) = runs_in(self.sotto, self.out)
        run.check_files_agree()
        assert Counter(run.labels()) == {"p": self.rounds, "sh": self.rounds}
        assert run.summary["ending"] == "complete"
        spoiled = {mark["attempt"]: mark["text"] for mark in self.marks("spoiled")}
        assert set(reasons) <= {mark["text"] for mark in self.marks("pause")}
        starts = {mark["attempt"]: mark["time"] for mark in reversed(self.marks("phase"))}
        # A late first cue is spoiled as it appears, and then spans no sample to annotate.
        ends = {mark["attempt"]: mark["time"] for mark in self.marks("spoiled")}
        lasting = [n for n, end in ends.items() if end - starts.get(n, end) > 1e9 / 256]
        assert spoiled
        assert len(lasting) <= len(run.marks("BAD_spoiled/")) <= len(spoiled)
        for end in self.marks("complete"):
            touched = any(starts[end["attempt"]] < b and end["time"] > a for a, b in self.outages)
            assert end["attempt"] in spoiled or not touched
        return run


def json_at(data):
    return json.JSONDecoder().raw_decode("{" + data[:400].decode(errors="replace"))[0]


@pytest.fixture
def desk(tmp_path):
    with closing(Desk(tmp_path)) as desk:
        yield desk


@pytest.fixture
def sound():
    with closing(SoundServer()) as server:
        yield server


@pytest.fixture
def record(sotto):
    sessions = []

    def begin(*arguments):
        sessions.append(Session(sotto, *arguments))
        return sessions[-1]

    yield begin
    for session in sessions:
        session.process.kill()


def on(desktop):
    return {"DISPLAY": desktop.display, "SDL_VIDEODRIVER": "x11"}


def display_of(desk, name):
    left = desk.xdotool("getwindowgeometry", "--shell", desk.find(name)).split()[1]
    return (int(left.removeprefix("X=")) + 640) // 1280


@pytest.mark.slow
def test_no_trial_is_kept_that_a_display_did_not_show(record, desk):
    session = record(desk.folder, on(desk), 6)
    session.wait_for_trial()
    cues, console = desk.find("participant"), desk.find("^Sotto$")
    with session.accident(lambda: desk.xdotool("windowminimize", "--sync", cues), "minimised"):
        desk.xdotool("windowactivate", cues)

    def cover():
        desk.xdotool("windowactivate", "--sync", console, "windowmove", "--sync", console, 1280, 0)

    with session.accident(cover, "Another window covers the cues"):
        desk.xdotool("windowmove", console, 0, 0)
    with session.accident(desk.unplug, "A display is gone"):
        desk.extend()
    session.says("the cues have one again")
    assert (display_of(desk, "^Sotto$"), display_of(desk, "participant")) == (0, 1)
    with session.accident(desk.mirror, "The displays have changed"):
        session.wait_for_trial()
    assert len(desk.xdotool("search", "--onlyvisible", "--name", "^Sotto").split()) == 1
    desk.extend()
    assert (display_of(desk, "participant"), display_of(desk, "^Sotto$")) == (1, 0)
    run = session.check("window hidden", "window covered", "display lost", "displays changed")
    assert run.summary["onset_method"] == "no vsync"


@pytest.mark.slow
def test_mirrored_displays_get_one_window_and_the_console_offers_remedies(sotto, desk, quick):
    desk.mirror()
    words = ["--source", "sim", "--paradigm", quick, "--repetitions", 2, "--windows", 2]
    env = {"DISPLAY": desk.display}
    assert (
        "The displays are mirrored"
        in sotto.run("doctor", "--source", "sim", env=env, cwd=desk.folder).stdout
    )
    window = desk.launch(sotto, "record", "--participant", "01", *words)
    window.sees("Every sensor has good contact")
    assert desk.xdotool("search", "--onlyvisible", "--name", "^Sotto").split() == [window.id]
    desk.extend()
    wait_until(lambda: display_of(desk, "participant") == 1, "a window on the second display")
    desk.xdotool("windowminimize", "--sync", desk.find("participant"))
    desk.xdotool("windowactivate", "--sync", window.id)
    window.press("Return")
    window.click("Begin")
    window.sees("minimised or hidden")
    window.press("space")
    assert not window.control("Go on")["enabled"]
    window.screenshot("hidden")
    window.click("Open the window again")
    window.click("Go on")
    window.sees("imagine")
    desk.unplug()
    window.sees("A display is gone")
    window.click("Do without it")
    window.sees("the cues have one again")
    window.click("Go on")
    window.sees("Session complete")
    window.quit()
    (run,) = runs_in(sotto, desk.folder)
    assert Counter(run.labels()) == {"p": 2, "sh": 2}
    assert run.summary["refresh_hz"] == 60


@pytest.mark.slow
def test_no_trial_is_kept_that_was_not_heard(record, sound, tmp_path):
    session = record(tmp_path, sound.env, 4)
    with session.accident(lambda: sound.unplug("microphone"), "The microphone is gone"):
        sound.pactl("load-module", *sound.MICROPHONE.split())
    with session.accident(lambda: sound.unplug("headphones"), "headphones are gone"):
        time.sleep(1.5)  # the speakers are there, and must not be taken instead
        unheard_until = time.monotonic_ns()
        sound.pactl("set-default-sink", "speakers")
        sound.pactl("load-module", *sound.sink("headphones").split())
    session.says("is back")
    sinks = sound.pactl("list", "short", "sinks").splitlines()
    playing = [line.split()[1] for line in sound.pactl("list", "short", "sink-inputs").splitlines()]
    assert next(line.split()[0] for line in sinks if "headphones" in line) in playing
    with session.accident(sound.stop, "Paused."):
        sound.start()
    run = session.check("speaker lost", "microphone lost")
    assert not [
        m for m in session.marks("sound") if session.outages[1][1] < m["time"] < unheard_until
    ]
    speech = [row["audio"] for row in run.events if row["trial_type"].startswith("speak/")]
    assert len(speech) == 8
    for name in speech:
        with wave.open(str(next(session.out.rglob(name.split("/")[-1])))) as file:
            frames = np.frombuffer(file.readframes(file.getnframes()), np.int16)
        assert np.abs(frames[: len(frames) // 2].astype(float)).mean() > 1000


@pytest.mark.slow
def test_one_frame_a_second_is_told_of_and_given_up_after_a_minute(sotto, record, tmp_path):
    """Side by side: one window recovers, and the other never does. Their cues are far enough apart
    for a queue of frames to hide the delay."""
    paradigm = PARADIGM.split("[phase")[0] + "[phase imagine]\nseconds=1\n[phase rest]\nseconds=1\n"
    preload = {"LD_PRELOAD": f"{sotto.build}/tests/end_to_end/libslow_frames.so"}

    def begin(desktop):
        flag = desktop.folder / "slow"
        env = on(desktop) | preload | {"SLOW_FRAMES": str(flag)}
        return record(desktop.folder, env, 2, paradigm), flag

    (tmp_path / "b").mkdir()
    with closing(Desktop(tmp_path)) as first, closing(Desktop(tmp_path / "b")) as second:
        stuck, flag = begin(first)
        with stuck.accident(flag.touch, "The cues cannot be shown on time"):
            session, flag = begin(second)
        with session.accident(flag.touch, "The cues cannot be shown on time"):
            flag.unlink()
        assert session.check("window stalled").summary["onset_method"] == "vsync"
        stuck.process.wait(200)
        assert time.monotonic_ns() - stuck.outages[0][0] > 60e9
        stuck.says("given up after 60 s")
        assert stuck.process.returncode == 1
    (run,) = runs_in(sotto, stuck.out)
    assert run.summary["ending"] == "stopped"


def test_a_single_window_that_is_hidden_pauses_the_run(record, desktop):
    session = record(desktop.folder, on(desktop), 3)
    session.wait_for_trial()
    window = desktop.xdotool("search", "--onlyvisible", "--name", "^Sotto$").split()[-1]
    with session.accident(lambda: desktop.xdotool("windowunmap", "--sync", window), "or hidden"):
        desktop.xdotool("windowmap", window)
    session.check("window hidden")


def test_two_windows_on_one_display_show_the_cues_in_front(record, desktop):
    session = record(desktop.folder, on(desktop), 2, PARADIGM, ["--windows", 2])
    session.wait_for_trial()
    console = desktop.xdotool("search", "--onlyvisible", "--name", "^Sotto$").split()[-1]
    with session.accident(lambda: desktop.xdotool("windowraise", console), "covers the cues"):
        pass  # Sotto brings the cues back by itself
    session.check("window covered")


@pytest.mark.slow
def test_the_operator_can_do_without_a_device_or_a_window(sotto, desk, sound):
    (desk.folder / "cues.ini").write_text(PARADIGM)
    words = ["--source", "sim", "--paradigm", "cues.ini", "--repetitions", 4]
    window = desk.launch(sotto, "record", "--participant", "01", *words, env=sound.env)
    window.sees("Every sensor has good contact")
    window.press("Return")
    window.click("Begin")
    for device, title in [("headphones", "headphones are gone"), ("microphone", "is gone")]:
        window.sees("imagine")
        sound.unplug(device)
        window.sees(title)
        window.screenshot(device)
        window.click("Use the default device")
        window.sees("is back")
        window.screenshot(f"{device}-back")
        window.click("Go on")
    desk.xdotool("windowminimize", "--sync", desk.find("participant"))
    window.sees("minimised or hidden")
    window.screenshot("minimised")
    window.click("Use one window")
    window.sees("is back")
    window.screenshot("one-window")
    window.press("space")
    window.sees("Session complete")
    window.quit()
    (run,) = runs_in(sotto, desk.folder)
    assert Counter(run.labels()) == {"p": 4, "sh": 4}


def test_a_stored_journal_keeps_its_onset_method(sotto, tmp_path):
    folder = tmp_path / "sub-01/ses-01/eeg"
    shutil.copytree(Path(__file__).parents[1] / "released/2/display", folder)
    sotto.run("recover", tmp_path)
    (run,) = runs_in(sotto, tmp_path)
    assert (run.summary["onset_method"], run.summary["refresh_hz"]) == ("no vsync", 60)
    assert run.labels() == ["p"]


def test_fast_forwarded_cues_say_that_they_were_not_shown(sotto, tmp_path, quick):
    simulate(sotto, tmp_path / "out", "--paradigm", quick, "--repetitions", 1)
    (run,) = runs_in(sotto, tmp_path / "out")
    assert (run.summary["onset_method"], run.summary["refresh_hz"]) == ("planned", None)


@pytest.mark.parametrize("layout", ["ru", "gr"])
def test_letter_shortcuts_work_in_a_layout_with_no_latin_letters(sotto, desktop, layout):
    subprocess.run(["setxkbmap", "-display", desktop.display, layout], check=True)
    window = desktop.launch(sotto)
    control, q = 37, 24  # X's keycodes, which name places on the keyboard
    desktop.xdotool("keydown", control, "key", q, "keyup", control)
    window.ends(seconds=30)
