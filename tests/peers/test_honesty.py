"""Slow statistical checks of the trainer: it finds real effects, and only those."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import trainer_bridge as ours

FEIS = ["01", "02", "03", "12"]
CONTROLS = [
    ("eegmmidb", ["S001R06.edf", "S001R10.edf", "S001R14.edf"], "T1,T2", "0.5:4", 0.955),
    ("eegmmidb", ["S001R04.edf", "S001R08.edf", "S001R12.edf"], "T1,T2", "0.5:4", 0.781),
    ("muse", ["ssvep"], "1,2", "0:3", 1.000),
    ("muse", ["p300"], "1,2", "0:0.8", 0.641),
]


def train_each(sotto, paths, *flags):
    with ThreadPoolExecutor(4) as pool:
        return list(pool.map(lambda path: sotto.json("train", path, "--threads", 1, *flags), paths))


def mean(results, key="balanced_accuracy"):
    return np.mean([result[key] for result in results])


def test_auto_matches_hand_picked_pipelines(sotto, data):
    results = []
    for folder, names, labels, window, _ in CONTROLS:
        flags = "--labels", labels, "--window", window, "--permutations", 50
        results.append(sotto.json("train", *(data / folder / name for name in names), *flags))
    print([round(result["balanced_accuracy"], 3) for result in results])
    assert all(result["split"] == "files" for result in results)
    assert all(result["verdict"] == "above_chance" for result in results)
    assert mean(results) >= np.mean([control[-1] for control in CONTROLS]) - 0.05


@pytest.fixture(scope="module")
def drifting(tmp_path_factory):
    """200 sessions with drift and no effect. A quarter have a random order instead of rounds."""
    folder, paths = tmp_path_factory.mktemp("drifting"), []
    for seed in range(200):
        classes, rounds = [(2, 15), (4, 10), (3, 8), (2, 20)][seed % 4]
        trials, labels = ours.session(classes, rounds, 1, 128, drift=0.1, seed=seed, channels=6)
        if seed % 4 == 3:
            np.random.default_rng(seed).shuffle(labels)
        paths.append(ours.save(folder / f"{seed}.csv", trials, labels, 128))
    return paths


@pytest.mark.parametrize(
    "flags",
    [["--permutations", 99], ["--permutations", 0], ["--recipe", "alsaleh"]],
    ids=["shuffles", "binomial", "table"],
)
def test_drift_without_an_effect_is_chance(sotto, drifting, flags):
    results = train_each(sotto, drifting, *flags)
    found = np.mean([result["verdict"] == "above_chance" for result in results])
    cells = [result.get("results", []) for result in results]
    any_cell = np.mean([any(c["verdict"] == "above_chance" for c in table) for table in cells])
    excess = [result["balanced_accuracy"] - result["chance"] for result in results]
    print(f"above chance {found:.3f}, any cell {any_cell:.3f}, mean excess {np.mean(excess):.4f}")
    assert max(found, any_cell) <= 0.08
    assert abs(np.mean(excess)) < 0.02
    for result in results:
        assert (result["interval"][0] > result["chance"]) == (result["verdict"] == "above_chance")


def test_intervals_cover_the_accuracy_of_many_sessions(sotto, tmp_path):
    trials, labels = ours.session(2, 2000, 1, 128, effect=3, channels=6)
    parts = zip(np.split(trials, 100), np.split(labels, 100), strict=True)
    paths = [ours.save(tmp_path / f"{i}.csv", *part, 128) for i, part in enumerate(parts)]
    results = train_each(sotto, paths, "--features", "bandpower")
    truth = mean(results)
    covered = np.mean([low <= truth <= high for low, high in (r["interval"] for r in results)])
    print(f"accuracy {truth:.3f}, covered {covered:.2f}")
    assert 0.6 < truth < 0.9
    assert covered >= 0.93


def leaks(results, shortcut):
    rows = [row for result in results for row in result["leaky"] if row["shortcut"] == shortcut]
    return [row for row in rows if not row["pipeline"].startswith("preprocessed")]


@pytest.mark.parametrize(
    ("recipe", "task", "shortcut", "inflated"),
    [
        ("auto", "all", "samples", 0.84),
        ("shishkin", "all", "samples", 0.84),
        ("cooney", "all", None, None),
        ("clayton", "consonant-vowel", "selection", 0.68),
        ("alsaleh", "all", "blocks", 0.5),
    ],
)
def test_feis_is_chance_unless_a_shortcut_is_taken(sotto, data, recipe, task, shortcut, inflated):
    paths = [data / "feis" / name / "articulators.zip" for name in FEIS]
    results = train_each(sotto, paths, "--recipe", recipe, "--task", task, "--compare-leaky")
    chance, trials = results[0]["chance"], sum(result["trials"] for result in results)
    print(f"{mean(results):.3f}", shortcut and f"leaky {mean(leaks(results, shortcut)):.3f}")
    assert abs(mean(results) - chance) < 3 * np.sqrt(chance * (1 - chance) / trials)
    assert not shortcut or mean(leaks(results, shortcut)) >= inflated


def test_windows_split_at_random_leak(sotto, tmp_path):
    """The FEIS epochs hold only one window, so this shortcut needs longer trials."""
    path = ours.save(tmp_path / "long.csv", *ours.session(4, 10, 3, 128, drift=0.3), 128)
    flags = "--recipe", "shishkin", "--features", "linear", "--classifier", "knn", "--set", "k=1"
    result = sotto.json("train", path, *flags, "--compare-leaky")
    assert result["verdict"] == "chance"
    assert mean(leaks([result], "windows")) > result["chance"] + 0.15
