"""Sleeps, outages and weak links: no kept label is on the wrong sample, and Sotto says why."""

import subprocess
from contextlib import ExitStack, closing, contextmanager

import numpy as np
import pytest
from desktop import Desktop, wait_until
from recorded import dongle, finish, record_words, runs_in, start, wait_for_marks

BUS = """<busconfig><listen>unix:path={}</listen><policy context="default">
<allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy></busconfig>"""


@contextmanager
def running(*command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def fake_logind(sotto, folder, *refused):
    """The environment that leads to it, and a function that gives what it has said."""
    (folder / "bus.conf").write_text(BUS.format(folder / "bus"))
    daemon = ["dbus-daemon", "--config-file", folder / "bus.conf", "--print-address"]
    said = folder / "logind.txt"
    with running(*daemon, stdout=subprocess.PIPE, text=True) as bus, said.open("w") as output:
        address = bus.stdout.readline().strip()
        program = sotto.build / "tests/end_to_end/fake_logind"
        with running(program, address, *refused, stdout=output):
            wait_until(said.read_text, "the fake logind")
            yield {"DBUS_SYSTEM_BUS_ADDRESS": address}, lambda: said.read_text().splitlines()[1:]


@pytest.mark.parametrize("lid", ["", ":handle-lid-switch"])
def test_sleep_is_held_off_until_sotto_is_killed(sotto, tmp_path, lid):
    with fake_logind(sotto, tmp_path, *([] if lid else ["lid"])) as (env, said):
        with start(sotto, *record_words(tmp_path / "out", "--source", "sim"), env=env) as process:
            try:
                wait_for_marks(tmp_path, b'"blank"')
                assert said() == [f"block sleep:idle{lid} for Sotto"]
            finally:
                process.kill()
        wait_until(lambda: said()[1:] == ["released"], "the lock's release")


@pytest.mark.slow
def test_each_run_takes_its_own_lock_and_a_refusal_does_no_harm(sotto, tmp_path, quick):
    for refused, locks in ((), 2), (("sleep",), 0):
        folder = tmp_path / str(locks)
        folder.mkdir()
        with fake_logind(sotto, folder, *refused) as (env, said):
            words = record_words(folder / "out", "--source", "sim", "--paradigm", quick)
            finish(start(sotto, *words, env=env))
            wait_until(lambda n=locks: said()[1::2] == ["released"] * n, "each lock's release")


def check_no_kept_trial_lost_much(run):
    for first, length, _ in run.marks("prompt/") + run.marks("imagine/"):
        assert run.lost[first : first + length].mean() < 0.5


def one_run(quick):
    quick.write_text(quick.read_text().replace("runs = 2, 1", "runs = 20"))
    return quick


def test_a_trial_with_a_short_outage_is_repeated(sotto, tmp_path, quick):
    source = ["--source", "sim:outage_at=6,outage=0.9", "--speed", 1e5]
    words = record_words(
        tmp_path / "out", "--paradigm", one_run(quick), "--repetitions", 6, *source
    )
    assert sotto.json(*words)["warnings"] == []
    assert b'"samples lost"' in next(tmp_path.rglob("*_journal.bin")).read_bytes()
    (run,) = runs_in(sotto, tmp_path / "out")
    assert len(run.labels()) == 12
    assert run.summary["spoiled_trials"] >= 1
    check_no_kept_trial_lost_much(run)


@pytest.mark.parametrize("loss", [0.05, 0.15])
def test_a_run_that_lost_much_ends_with_a_warning(sotto, tmp_path, quick, loss):
    source = ["--source", f"sim:loss={loss}", "--speed", 1e5]
    words = record_words(tmp_path, "--paradigm", one_run(quick), "--repetitions", 4, *source)
    result = sotto.json(*words)
    (run,) = result["runs"]
    expected = f"lost {run['lost_samples'] / run['samples']:.0%} of its samples"
    assert [expected in text for text in result["warnings"]] == [True] * (loss > 0.1)
    assert run["trials"] == 8


def start_with_gaps(sotto, stack, folder, paradigm, gaps, **settings):
    folder.mkdir()
    desktop = stack.enter_context(closing(Desktop(folder, (1024, 640))))
    words = ["--paradigm", paradigm, "--repetitions", len(gaps) + 1, "--sync-patch"]
    env = {
        "DISPLAY": desktop.display,
        "SDL_VIDEODRIVER": "x11",
        "PHOTODIODE_SCREEN": str(desktop.framebuffer),
        "PHOTODIODE_EDGES": str(folder / "edges"),
    }
    libraries = [f"{sotto.build}/tests/end_to_end/lib{n}.so" for n in ("fake_sleep", "photodiode")]
    lengths = {f"gap{i + 1}": round(1000 * seconds) for i, seconds in enumerate(gaps)}
    fake = dongle(sotto, drift=-900, **lengths, **settings)
    wrapper = ["nice", "-n", "-15", "env", "LD_PRELOAD=" + ":".join(libraries), *fake]
    process = start(sotto, *record_words(folder / "out", *words), wrapper=wrapper, env=env)
    stack.callback(process.kill)
    return process


def worst_marker(run):
    """Samples from a kept marker to the nearest edge of its kind that the photodiode saw."""
    steps = np.diff((run.codes[0] - run.codes[2] > 1000).astype(int))
    rises, falls = np.flatnonzero(steps > 0) + 0.5, np.flatnonzero(steps < 0) + 0.5
    return max(
        max(abs(rises - first).min(), abs(falls - first - length).min())
        for first, length, _ in run.marks("imagine/")
    )


def messages_of(process):
    errors = process.communicate(timeout=200)[1]
    assert process.returncode == 0, errors
    return errors


@pytest.mark.slow
def test_markers_meet_a_photodiode_after_sleeps_and_outages(sotto, tmp_path, quick):
    outages, sleeps = [5, 1.7, 1.2, 0.9, 0.3], [10, 30, 10.4]
    cases = [(gaps, restart) for gaps in (outages, sleeps) for restart in (0, 1)]
    paradigm = one_run(quick)
    with ExitStack() as stack:
        processes = [
            start_with_gaps(
                sotto,
                stack,
                tmp_path / str(i),
                paradigm,
                gaps,
                restart=r,
                sleep=int(gaps is sleeps),
            )
            for i, (gaps, r) in enumerate(cases)
        ]
        messages = [messages_of(process) for process in processes]
    for i, (gaps, restart) in enumerate(cases):
        runs = runs_in(sotto, tmp_path / str(i) / "out")
        worst = max(worst_marker(run) for run in runs)
        print(f"gaps of {gaps} s, restart {restart}: worst marker {worst} samples")
        assert worst <= 2
        assert sum(len(run.labels()) for run in runs) == 2 * (len(gaps) + 1)
        found = np.array([n / run.rate for run in runs for _, n, _ in run.marks("BAD_gap")])
        assert all(abs(found - seconds).min() < 0.15 for seconds in gaps), found
        assert ("The computer went to sleep" in messages[i]) == (gaps is sleeps)
        for run in runs:
            check_no_kept_trial_lost_much(run)


@pytest.mark.slow
def test_a_weak_link_and_a_nights_sleep_lose_no_kept_trial(sotto, tmp_path, quick):
    paradigm = one_run(quick)
    with ExitStack() as stack:
        weak = start_with_gaps(sotto, stack, tmp_path / "weak", paradigm, [0, 0], weak_at=5, weak=8)
        night = start_with_gaps(sotto, stack, tmp_path / "night", paradigm, [8 * 3600, 0], sleep=1)
        assert "The radio link is weak" in messages_of(weak)
        assert "The computer went to sleep" in messages_of(night)
    (run,) = runs_in(sotto, tmp_path / "weak" / "out")
    assert len(run.labels()) == 6
    check_no_kept_trial_lost_much(run)
    (run,) = runs_in(sotto, tmp_path / "night" / "out")
    assert run.summary["ending"] == "stopped"
    assert run.length < 200 * run.rate
    assert worst_marker(run) <= 2
