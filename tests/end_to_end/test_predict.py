"""`sotto train --model` and `sotto predict`, as a user or a script runs them."""

import numpy as np
import pytest
from test_train import write_session

PROMPTS = ["goose", "p", "trap", "v"]


def rounds(count, seed):
    random = np.random.default_rng(seed)
    return [str(label) for _ in range(count) for label in random.permutation(PROMPTS)]


def train(sotto, session, model, *words):
    return sotto.json("train", session, "--model", model, "--permutations", 0, *words)


def labels_of(result):
    return [prediction["label"] for prediction in result["predictions"]]


@pytest.fixture(scope="module")
def folder(tmp_path_factory, sotto):
    """Holds old.csv, a model of it, and new.csv, which shares no trial with it."""
    folder = tmp_path_factory.mktemp("predict")
    lines = write_session(folder / "all.csv", rounds(13, 1), 10).read_text().splitlines(True)
    (folder / "old.csv").write_text("".join(lines[: 1 + 40 * 128]))
    (folder / "new.csv").write_text("".join(lines[:1] + lines[1 + 40 * 128 :]))
    assert train(sotto, folder / "old.csv", folder / "a.model")["model"] == str(folder / "a.model")
    return folder


def test_new_trials_are_decoded_and_scored(sotto, folder):
    result = sotto.json("predict", folder / "a.model", folder / "new.csv")
    assert labels_of(result) == rounds(13, 1)[40:]
    assert (result["balanced_accuracy"], result["warnings"]) == (1, [])
    for number, prediction in enumerate(result["predictions"]):
        scores = prediction["scores"]
        assert (prediction["trial"], list(scores)) == (number, PROMPTS)
        assert sum(scores.values()) == pytest.approx(1)
        assert prediction["confidence"] == scores[prediction["label"]] == max(scores.values())
    text = sotto.run("predict", folder / "a.model", folder / "new.csv").stdout
    assert text.count("right") == 12
    assert "balanced accuracy of 100%" in text


def test_labels_and_trials_are_not_needed(sotto, folder, tmp_path):
    rows = [line.split(",") for line in (folder / "new.csv").read_text().splitlines()]
    for columns in ([0, 1, 5, 4, 3, 2], [2, 3, 4, 5]):
        path = tmp_path / "bare.csv"
        path.write_text("".join(",".join(row[c] for c in columns) + "\n" for row in rows))
        result = sotto.json("predict", folder / "a.model", path, "--rate", 128)
        assert labels_of(result) == rounds(13, 1)[40:]
        assert "balanced_accuracy" not in result


def test_a_converted_copy_of_the_training_trials_is_caught(sotto, folder, tmp_path):
    sotto.run("convert", folder / "old.csv", tmp_path / "renamed.edf")
    result = sotto.json("predict", folder / "a.model", tmp_path / "renamed.edf", folder / "new.csv")
    assert result["trained_trials"] == 40
    assert any("trained on 40 of these 52" in warning for warning in result["warnings"])


def test_the_training_trials_earn_no_score_in_the_text(sotto, folder):
    words = "predict", folder / "a.model", folder / "old.csv"
    text = sotto.run(*words).stdout
    assert "no fair score" in text
    assert "with a balanced accuracy" not in text
    assert "on the 12 that did not train it" in sotto.run(*words, folder / "new.csv").stdout


def test_a_score_over_some_of_the_labels_says_so(sotto, folder):
    result = sotto.json("predict", folder / "a.model", folder / "new.csv", "--labels", "p")
    assert any("only 1 of the model's 4 labels" in warning for warning in result["warnings"])


@pytest.mark.parametrize(
    ("task", "truths"),
    [("consonant-vowel", {"consonant", "vowel"}), ("vowels", {"goose", "trap", None})],
)
def test_a_task_groups_new_labels_too(sotto, folder, tmp_path, task, truths):
    train(sotto, folder / "old.csv", tmp_path / "m", "--task", task, "--features", "bandpower")
    result = sotto.json("predict", tmp_path / "m", folder / "new.csv")
    assert {prediction["truth"] for prediction in result["predictions"]} == truths
    assert result["balanced_accuracy"] > 0.8


def test_a_model_at_chance_says_so_everywhere(sotto, tmp_path):
    session, model = write_session(tmp_path / "noise.csv", rounds(6, 2)), tmp_path / "m"
    results = train(sotto, session, model), sotto.json("predict", model, session)
    for result in (*results, sotto.json("info", model)):
        assert any("did not beat chance" in warning for warning in result["warnings"])
    assert "did not beat chance" in sotto.run("info", model).stdout


def test_confounded_trials_give_no_model(sotto, tmp_path):
    result = train(sotto, write_session(tmp_path / "s.csv", sorted(rounds(6, 2))), tmp_path / "m")
    assert (result["verdict"], result["model"]) == ("confounded", None)
    assert [path.name for path in tmp_path.iterdir()] == ["s.csv"]


def test_mistakes_are_refused(sotto, folder):
    model, new = folder / "a.model", folder / "new.csv"
    assert "is not a Sotto model" in sotto.refusal("predict", new, model)
    assert "lacks: O1, O2" in sotto.refusal("predict", model, new, "--channels", "F3,F4")
    assert "needs trials of 1 s" in sotto.refusal("predict", model, new, "--window", "0:0.5")
    assert "not replaced" in sotto.refusal("train", new, "--model", new)
    assert "MODEL PATH" in sotto.refusal("predict", model, status=2)


def test_the_model_carries_its_cleaning_to_new_recordings(sotto, tmp_path):
    for name, seed in (("01", 1), ("02", 2)):
        words = "--paradigm", "calibration", "--source", f"sim:seed={seed}", "--seed", seed
        words += "--repetitions", 10, "--unattended", "--speed", 1000, "--out", tmp_path
        sotto.run("record", "--participant", name, *words)
    flags = "--remove-blinks", "--bad-channels", "T8", "--notch", 50, "--resample", 128
    flags += "--reject", "1,2", "--preprocess", "shishkin", "--task", "phase"
    readout = train(sotto, tmp_path / "sub-01", tmp_path / "m", *flags)
    assert readout["trials"] == 36
    result = sotto.json("predict", tmp_path / "m", tmp_path / "sub-02")
    assert [p["phase"] for p in result["predictions"]] == ["imagine", "rest"] * 20
    assert (result["model"]["rate"], result["trained_trials"]) == (128, 0)
    assert result["balanced_accuracy"] >= readout["interval"][0]
    assert "This model was trained on simulated data." in result["warnings"]


def test_a_real_run_is_decoded_by_a_model_of_the_others(sotto, data, tmp_path):
    held_out, *others = sorted((data / "muse" / "ssvep").glob("*.csv"))
    train(sotto, others[0], tmp_path / "m", *others[1:], "--window", "0:3")
    result = sotto.json("predict", tmp_path / "m", held_out)
    assert result["balanced_accuracy"] >= 0.95
    assert result["trained_trials"] == 0
