"""`sotto train`, as a user or a script runs it."""

import numpy as np
import pytest

KEYS = {"trials", "classes", "chance", "accuracy", "balanced_accuracy", "interval", "p_value"}
KEYS |= {"split", "confusion", "warnings", "verdict"}
RATE = 128


def write_session(path, labels, effect=0, seed=0):
    """One second a trial. With an effect, a label's own channel carries an 11 Hz rhythm."""
    random, names = np.random.default_rng(seed), sorted(set(labels))
    lines = [f"Time:{RATE}Hz,Epoch,F3,F4,O1,O2,Label,Stage,Flag"]
    for trial, label in enumerate(labels):
        samples = random.normal(4200, 5, (RATE, 4))
        phase = 11 * np.arange(RATE) / RATE + random.uniform()
        samples[:, names.index(label)] += effect * np.sin(2 * np.pi * phase)
        for i, row in enumerate(samples):
            values = ",".join(f"{value:.3f}" for value in row)
            lines.append(f"{trial * 2 + i / RATE},{trial},{values},{label},thinking,")
    path.write_text("\n".join(lines) + "\n")
    return path


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    random = np.random.default_rng(1)
    labels = np.concatenate([random.permutation(["p", "v", "goose", "trap"]) for _ in range(10)])
    return write_session(tmp_path_factory.mktemp("train") / "session.csv", list(labels), 10)


def test_an_effect_is_found(sotto, session):
    result = sotto.json("train", session, "--permutations", 99)
    assert result.keys() >= KEYS
    assert (result["verdict"], result["split"], result["p_value"]) == (
        "above_chance",
        "rounds",
        0.01,
    )
    assert result["classes"] == ["goose", "p", "trap", "v"]
    confusion = np.array(result["confusion"])
    assert list(confusion.sum(1)) == [10] * 4
    assert result["accuracy"] == pytest.approx(np.trace(confusion) / 40)
    assert result["chance"] < result["interval"][0] <= result["balanced_accuracy"]
    assert len(result["null_scores"]) == 99
    assert sum(share["share"] for share in result["shares"]) == pytest.approx(1)


def test_the_text_leads_with_a_sentence_and_names_the_test(sotto, session):
    text = sotto.run("train", session, "--recipe", "alsaleh", "--compare-leaky").stdout
    assert "on 4 prompts, where guessing gives 25%. With 40 trials" in text.splitlines()[0]
    assert "binomial test" in " ".join(text.split())
    assert text.index("Each pipeline") < text.index("Each fold") < text.index("LEAKY, NOT VALID")


def test_a_recipe_lists_each_cell(sotto, session):
    results = sotto.json("train", session, "--recipe", "cooney")["results"]
    assert [(cell["features"], cell["classifier"]) for cell in results] == [
        (features, classifier)
        for features in ("linear", "nonlinear", "mfcc")
        for classifier in ("tree", "svm-linear")
    ]
    assert all(cell.keys() >= KEYS for cell in results)


@pytest.mark.parametrize(
    ("task", "classes", "trials"),
    [
        ("consonant-vowel", ["consonant", "vowel"], 40),
        ("voicing", ["voiced", "voiceless"], 20),
        ("u", ["not u", "u"], 40),
        ("vowels", ["goose", "trap"], 20),
    ],
)
def test_tasks_group_the_labels(sotto, session, task, classes, trials):
    result = sotto.json("train", session, "--task", task, "--features", "csp")
    assert (result["classes"], result["trials"]) == (classes, trials)
    assert result["verdict"] == "above_chance"


def test_settings_and_seeds_reach_the_model(sotto, session):
    def fingerprint(*flags):
        result = sotto.json("train", session, "--classifier", "forest", *flags)
        return result["folds"][0]["fingerprint"]

    assert fingerprint() == fingerprint("--set", "trees=50", "--threads", 3)
    assert len({fingerprint(), fingerprint("--set", "trees=5"), fingerprint("--seed", 1)}) == 3


def test_one_block_a_label_is_confounded(sotto, tmp_path):
    path = write_session(tmp_path / "blocks.csv", ["left"] * 12 + ["right"] * 12, 10)
    result = sotto.json("train", path)
    assert result.keys() >= KEYS
    assert (result["verdict"], result["balanced_accuracy"]) == ("confounded", None)
    text = sotto.run("train", path).stdout
    assert "one block" in text and "calibration" in text and "%" not in text


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--recipe", "best"], "Choose from: auto, shishkin"),
        (["--classifier", "svm"], "svm-linear"),
        (["--features", "bands"], "bandpower"),
        (["--features", "csp,dwt"], "Give it alone"),
        (["--task", "words"], "consonant-vowel"),
        (["--split", "random"], "participants"),
        (["--reduce", "ica"], "zscore"),
        (["--folds", "1"], "from 2"),
        (["--classifier", "knn", "--set", "C=1"], "Choose from: k."),
        (["--classifier", "knn", "--set", "k=2.5"], "whole number"),
        (["--classifier", "knn", "--set", "k=3.0000001"], "k cannot be 3.0000001."),
        (["--set", "shrinkage"], "NAME=NUMBER"),
    ],
)
def test_wrong_usage_is_refused_before_any_file_is_read(sotto, flags, words):
    assert words in sotto.refusal("train", "missing.csv", *flags, status=2)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--labels", "p"], "nothing to tell apart"),
        (["--task", "tone"], "fewer than two classes"),
        (["--task", "phase"], "'rest' phase"),
        (["--split", "participants"], "at least two participants"),
    ],
)
def test_what_the_recording_cannot_give_is_explained(sotto, session, flags, words):
    assert words in sotto.refusal("train", session, *flags)


def test_real_trials_without_an_effect(sotto, data):
    result = sotto.json("train", data / "feis" / "01" / "articulators.zip")
    assert (result["trials"], result["chance"], result["verdict"]) == (160, 0.0625, "chance")
    assert [fold["test_trials"] for fold in result["folds"]] == [32] * 5
