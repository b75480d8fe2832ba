"""No command destroys a file, records into a copy, or passes over a killed run in silence."""

import csv
import io
import json
import os
import shlex
import shutil
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from recorded import dongle, finish, record_words, simulate, start, wait_for_marks

QUICK = ("--features", "bandpower", "--classifier", "lda", "--permutations", 0)
STUDY = (*QUICK, "--question", "participants")
# What each command is given after its input, and the file at stake.
WRITERS = {
    "edf": (("convert", "out.edf"), "out.edf"),
    "csv": (("convert", "out.csv"), "out.csv"),
    "feis": (("convert", ".", "--layout", "feis"), "thinking.csv"),
    "npy": (("features", "--features", "dwt", "--out", "out.npy"), "out.npy"),
    "features": (("features", "--features", "dwt", "--out", "out.csv"), "out.csv"),
    "model": (("train", *QUICK, "--model", "out.model"), "out.model"),
    "page": (("train", *QUICK, "--report", "out.html"), "out.html"),
    "table": (("train", *QUICK, "--report", "out.html"), "out_table-result.csv"),
    "study": (("study", *STUDY, "--report", "out.html"), "out.html"),
}
KINDS = ["foreign", "edited", "copied", "read-only", "link", "dangling", "hard", "folder", "pipe"]


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    """Two small recordings that differ."""
    paths = [tmp_path_factory.mktemp("in") / name for name in ("a.csv", "b.csv")]
    for seed, path in enumerate(paths):
        random = np.random.default_rng(seed)
        labels = [label for _ in range(8 + seed) for label in random.permutation(["p", "t"])]
        rows = [
            f"{i / 128},{i // 128},{x:.2f},{y:.2f},{labels[i // 128]},imagine"
            for i, (x, y) in enumerate(random.normal(0, 10, (128 * len(labels), 2)))
        ]
        path.write_text("\n".join(["Time:128Hz,Epoch,O1,O2,Label,Stage", *rows, ""]))
    return paths


def contents(folder):
    """By path: each file's bytes, and each link's target."""
    return {
        path: os.readlink(path) if path.is_symlink() else path.read_bytes()
        for path in folder.rglob("*")
        if (path.is_symlink() or path.is_file()) and not path.name.endswith(".sotto-note")
    }


def backups(folder):
    return sorted(folder.rglob("*.backup-*"))


def plant(kind, path):
    """Turns an earlier output into something that the command did not derive."""
    other = path.with_name("elsewhere")
    derived = path.read_bytes()
    if kind == "edited":
        status = path.stat()
        path.write_bytes(derived[:-2] + bytes([derived[-2] ^ 1]) + derived[-1:])
        os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    elif kind == "read-only":
        path.chmod(0o444)
    else:
        path.unlink()
        other.write_bytes(derived)
        {
            "foreign": lambda: path.write_text("A year of notes\n"),
            "copied": lambda: path.write_bytes(derived),
            "link": lambda: path.symlink_to(other.name),
            "dangling": lambda: path.symlink_to("unplugged"),
            "hard": lambda: os.link(other, path),
            "folder": lambda: (path.mkdir(), other.rename(path / "inside")),
            "pipe": lambda: os.mkfifo(path),
        }[kind]()


@pytest.mark.parametrize("writer", WRITERS)
def test_no_writer_loses_a_byte_that_it_did_not_derive(sotto, inputs, tmp_path, writer):
    (command, *words), name = WRITERS[writer]

    def aim(kind):
        folder = tmp_path / kind
        folder.mkdir()
        path = folder / name
        sotto.run(command, inputs[0], *words, cwd=folder)
        if kind != "derived":
            plant(kind, path)
        before = contents(folder)
        refused = kind in ("folder", "pipe") or (
            kind == "foreign" and writer in ("npy", "features", "model")
        )
        result = sotto.run(command, inputs[1], *words, "--json", cwd=folder, status=int(refused))
        after = contents(folder)
        assert not list(folder.glob(".*.part"))
        for kept in set(before) & {folder / "elsewhere", path / "inside"}:
            assert after[kept] == before[kept]
        if refused:
            assert name in result.stderr
            assert path.exists() and after.get(path) == before.get(path)
            return
        assert after[path] != before[path]
        if kind == "derived":
            assert (backups(folder), result.stderr) == ([], "")
            return
        (backup,) = backups(folder)
        assert after[backup] == before[path]
        (warning,) = (text for text in json.loads(result.stdout)["warnings"] if "backup" in text)
        assert backup.name in warning and warning in result.stderr

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(aim, ["derived", *KINDS]))


@pytest.mark.slow
def test_a_capture_replaces_nothing(sotto, tmp_path):
    (tmp_path / "old.txt").write_text("notes")
    (tmp_path / "link.txt").symlink_to("unplugged")
    for name, status in ("old.txt", 1), ("link.txt", 0):
        words = "devices", "--seconds", 1, "--capture", tmp_path / name
        finish(start(sotto, *words, wrapper=dongle(sotto)), status)
    assert (tmp_path / "old.txt").read_text() == "notes"
    assert os.readlink(tmp_path / "link.txt.backup-1") == "unplugged"


@pytest.mark.slow
def test_the_doctors_zip_follows_the_rule(sotto, tmp_path):
    path = tmp_path / "out.zip"
    path.write_text("mine")
    words = "doctor", "--source", "sim", "--save", path
    assert "out.zip.backup-1" in str(sotto.json(*words, cwd=tmp_path)["warnings"])
    sotto.run(*words, cwd=tmp_path)
    assert [backup.read_text() for backup in backups(tmp_path)] == ["mine"]


def test_backups_pile_up_and_are_no_recordings(sotto, inputs, tmp_path):
    first, second = (Path(shutil.copy(path, tmp_path)) for path in inputs)
    sotto.run("convert", first, second)
    found = str(sotto.json("info", tmp_path))
    assert "b.csv" in found and "b.csv.backup-1" not in found
    # The conversion is now all that is left of its recording.
    converted = second.read_bytes()
    first.unlink()
    assert "recording that is gone" in sotto.run("convert", inputs[1], second).stderr
    assert [path.read_bytes() for path in backups(tmp_path)] == [inputs[1].read_bytes(), converted]


def test_the_same_bytes_need_no_backup(sotto, inputs, tmp_path):
    sotto.run("convert", inputs[0], tmp_path / "a.edf")
    shutil.copyfile(tmp_path / "a.edf", tmp_path / "b.edf")
    sotto.run("convert", inputs[0], tmp_path / "b.edf")
    assert backups(tmp_path) == []


def test_a_disk_without_extended_attributes(sotto, inputs, tmp_path):
    env = {"LD_PRELOAD": str(sotto.build / "tests/end_to_end/libno_attributes.so")}
    out = tmp_path / "out.edf"
    for path in inputs:
        sotto.run("convert", path, out, env=env)
    assert sorted(path.name for path in tmp_path.iterdir()) == [".out.edf.sotto-note", "out.edf"]
    out.write_text("mine")
    sotto.run("convert", inputs[0], out, env=env)
    assert [path.read_text() for path in backups(tmp_path)] == ["mine"]


def test_a_report_deletes_only_its_own_stale_tables(sotto, inputs, tmp_path):
    words = "train", inputs[0], *QUICK, "--report", tmp_path / "r.html"
    sotto.run(*words, "--permutations", 20)
    assert (tmp_path / "r_table-shuffles.csv").exists()
    (tmp_path / "r_table-mine.csv").write_text("mine")
    sotto.run(*words)
    assert not (tmp_path / "r_table-shuffles.csv").exists()
    assert [path.read_text() for path in backups(tmp_path)] == ["mine"]


@pytest.mark.parametrize("model", ["r.html", "r_table-result.csv", "r_table-model.csv"])
def test_two_outputs_at_one_path_lose_neither(sotto, inputs, tmp_path, model):
    words = "train", inputs[0], *QUICK, "--model", model, "--report", "./r.html"
    result = sotto.json(*words, cwd=tmp_path)
    (backup,) = backups(tmp_path)
    assert result["model"] == backup.name
    assert len(sotto.json("predict", backup, inputs[1])["predictions"]) == 18
    assert "</html>" in (tmp_path / "r.html").read_text()


@pytest.mark.parametrize(
    "place", ["backup/sub-01/ses-01", "sub-01/ses-01 copy", "sub-01_old/ses-01"]
)
def test_a_copy_is_never_resumed(sotto, tmp_path, quick, place):
    simulate(sotto, tmp_path, "--paradigm", quick)
    for path in tmp_path.rglob("*_run-2_*"):
        path.unlink()
    copy = shutil.copytree(tmp_path / "sub-01/ses-01", tmp_path / place, copy_function=shutil.copy)
    before = contents(copy)
    words = record_words(tmp_path, "--resume", "--speed", 1e5)
    (run,) = sotto.json(*words)["runs"]
    assert Path(run["edf"]).parent == tmp_path / "sub-01/ses-01/eeg"
    assert f"{place}/eeg' is taken for a copy" in sotto.refusal(*words)
    assert contents(copy) == before


def unfinished(sotto, study, quick, seed=1):
    words = "--participant", "01", "--source", "sim", "--paradigm", quick, "--seed", seed
    sotto.run("record", *words, "--out", study, "--unattended", "--speed", 1e5)
    for path in study.rglob("*_run-2_*"):
        path.unlink()


@pytest.mark.parametrize("out", [".", "all", "all/study/sub-01", "all/study/sub-01/ses-01/eeg"])
def test_a_session_resumes_from_above_or_inside_its_study(sotto, tmp_path, quick, out):
    study = tmp_path / "all/study"
    unfinished(sotto, study, quick)
    shutil.copytree(study / "sub-01/ses-01", study / "sub-01/ses-01 copy")
    shutil.copytree(study / "sub-01", study / "backup/sub-01")
    (run,) = sotto.json(*record_words(".", "--resume", "--speed", 1e5), cwd=tmp_path / out)["runs"]
    assert (tmp_path / out / run["edf"]).parent == study / "sub-01/ses-01/eeg"


def test_resuming_does_not_choose_between_studies(sotto, tmp_path, quick):
    words = record_words(tmp_path, "--resume", "--speed", 1e5)
    unfinished(sotto, tmp_path / "study", quick)
    shutil.copytree(tmp_path / "study", tmp_path / "backup")
    assert "is taken for a copy" in sotto.refusal(*words)
    sotto.run(*record_words(tmp_path / "study", "--resume", "--speed", 1e5))
    assert "is taken for a copy" in sotto.refusal(*words)
    shutil.rmtree(tmp_path / "backup")
    unfinished(sotto, tmp_path / "pilot", quick, seed=2)
    unfinished(sotto, tmp_path / "other", quick, seed=3)
    assert "in two studies" in sotto.refusal(*words)
    shutil.rmtree(tmp_path / "other")
    (run,) = sotto.json(*words)["runs"]
    assert Path(run["edf"]).is_relative_to(tmp_path / "pilot")


SHEET = [
    ["participant_id", "handedness", "age", "Notes, if any"],
    ["sub-01", "right", "24", 'said "ça va"; tired'],
    ["sub-02", "left", "31,5", "two\nlines"],
]


def saved(rows, encoding="utf-8", **dialect):
    text = io.StringIO()
    csv.writer(text, **{"delimiter": "\t"} | dialect).writerows(rows)
    return text.getvalue().encode(encoding)


@pytest.mark.parametrize(
    ("rows", "options", "is_rewritten"),
    [
        (SHEET, {}, False),
        (SHEET, {"quoting": csv.QUOTE_ALL, "encoding": "utf-8-sig"}, False),
        ([row[::-1] for row in SHEET], {"lineterminator": "\n"}, False),
        ([[cell.upper() for cell in row] for row in SHEET], {}, False),
        ([SHEET[0], ["1", *SHEET[1][1:]], SHEET[2]], {}, False),
        (SHEET, {"delimiter": ";", "encoding": "cp1252"}, True),
        ([row[::-1] for row in SHEET], {"delimiter": ","}, True),
        (SHEET, {"encoding": "utf-16"}, True),
        ([*SHEET, ["sub-01"], ["sub-01", "n/a"]], {"delimiter": ";"}, True),
        ([*SHEET, [""] * 4, []], {}, True),
        ([*(row[::-1] for row in SHEET), ["sub-01", "n/a", "right", "n/a"]], {}, True),
        ([*(row[::-1] for row in SHEET), ["sub-01"]], {"delimiter": ","}, True),
    ],
)
def test_a_spreadsheets_participants(sotto, tmp_path, quick, rows, options, is_rewritten):
    path = tmp_path / "participants.tsv"
    original = saved(rows, **options)
    path.write_bytes(original)
    for participant in "01", "03":
        words = "--participant", participant, "--handedness", "left", "--repetitions", 1
        simulate(sotto, tmp_path, "--paradigm", quick, *words)
    with open(path, encoding="utf-8-sig", newline="") as file:
        found = list(csv.reader(file, delimiter="\t"))
    new = {"participant_id": "sub-03", "handedness": "left"}
    assert found == [*rows[:3], [new.get(name.lower(), "n/a") for name in rows[0]]]
    assert [backup.read_bytes() for backup in backups(tmp_path)] == [original] * is_rewritten


def test_participants_saved_as_one_column(sotto, tmp_path, quick):
    path = tmp_path / "participants.tsv"
    path.write_bytes(saved([["participant_id\tage"], ["sub-01\t24"]]))
    for participant in "01", "03":
        simulate(sotto, tmp_path, "--paradigm", quick, "--participant", participant)
    assert path.read_text() == "participant_id\tage\nsub-01\t24\nsub-03\tn/a\n"


def test_the_command_to_recover_can_be_pasted(sotto, tmp_path, quick):
    out = tmp_path / "Ann's study"
    simulate(sotto, out, "--paradigm", quick)
    for path in out.rglob("*_run-*"):
        if path.suffix != ".bin":
            path.unlink()
    command = sotto.refusal("info", out).rpartition("run: sotto ")[2]
    sotto.run(*shlex.split(command))
    assert "interrupted" not in sotto.run("info", out).stdout


@pytest.mark.slow
def test_a_killed_run_is_named_until_it_is_recovered(sotto, desktop, tmp_path, quick):
    out = tmp_path / "study"
    name = "sub-01_ses-01_task-imagined_run-1"
    process = start(sotto, *record_words(out, "--source", "sim", "--paradigm", quick))
    try:
        wait_for_marks(out)
        process.send_signal(signal.SIGSTOP)
        message = sotto.refusal("info", out)
        assert f"{name} is still being recorded" in message and "recover" not in message
    finally:
        process.kill()
    finish(process, status=-signal.SIGKILL)

    def is_named(text):
        return name in text and f"sotto recover '{out}/sub-01/ses-01/eeg'" in text

    for command in "info", "train", "study", "review":
        assert is_named(sotto.refusal(command, out))
    assert is_named(sotto.refusal("info", next(out.rglob("*_journal.bin"))))
    simulate(sotto, out, "--paradigm", quick, "--repetitions", 8)
    for words in ["info"], ["train", *QUICK], ["study", *STUDY]:
        assert is_named(" ".join(sotto.run(*words, out).stdout.split()))
        assert is_named(json.dumps(sotto.json(*words, out)))
    assert is_named(sotto.refusal("train", out, "--labels", "p"))
    assert is_named(sotto.refusal("review", out))
    desktop.launch(sotto, "review", out).sees("A run was interrupted")
    sotto.run("recover", out)
    assert "sotto recover" not in sotto.run("info", out).stdout
