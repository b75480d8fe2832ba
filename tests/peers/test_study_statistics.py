"""The study's statistics beside SciPy's, and its rate of false findings."""

import ctypes
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import trainer_bridge as ours
from conftest import BUILD
from numpy.testing import assert_allclose
from scipy import stats
from signal_bridge import call

LIBRARY = ctypes.CDLL(BUILD / "tests" / "peers" / "bridge_comparisons.so")


def bridged(name, size, *values):
    out = np.zeros(size)
    call(name, out, *values, library=LIBRARY)
    return out


def as_ours(mean, test):
    return [mean, *test.confidence_interval(), test.statistic, test.pvalue]


@pytest.mark.parametrize("count", [2, 3, 5, 14, 21, 50, 51, 300])
def test_t_tests_and_wilcoxon(count):
    random = np.random.default_rng(count)
    for shift in (0, 0.02, 0.2):
        a, b = random.normal(shift, 0.05, count), random.normal(0, 0.1, count + 3)
        expected = [*as_ours(a.mean(), stats.ttest_1samp(a, 0)), stats.wilcoxon(a).pvalue]
        assert_allclose(bridged("paired", 6, a, len(a)), expected, 1e-8)
        expected = as_ours(a.mean() - b.mean(), stats.ttest_ind(a, b, equal_var=False))
        assert_allclose(bridged("welch", 5, a, len(a), b, len(b)), expected, 1e-8)


@pytest.mark.parametrize("count", [6, 10, 80])
def test_wilcoxon_with_ties_and_zeros(count):
    steps = np.random.default_rng(count).integers(-3, 6, count)
    method = stats.PermutationMethod() if count <= 50 else "approx"
    expected = stats.wilcoxon(steps[steps != 0], method=method).pvalue
    rounded = (0.7 + steps / 40) - 0.7
    assert_allclose(bridged("paired", 6, rounded, count)[5], expected, 1e-9)


def test_equal_differences_get_the_sign_test():
    assert_allclose(bridged("paired", 6, np.full(4, 0.05), 4)[4], stats.binomtest(4, 4).pvalue)


def test_two_rates():
    expected = stats.chi2_contingency([[30, 10], [33, 27]], correction=False).pvalue
    assert_allclose(bridged("rates", 5, 30 / 40, 40.0, 33 / 60, 60.0)[4], expected, 1e-9)


@pytest.mark.parametrize("count", [1, 2, 21, 2000])
def test_fishers_combination(count):
    for power in (0, 1, 1.1):
        p = np.random.default_rng(count).uniform(size=count) ** power
        ours_ = bridged("combined", 1, float(np.log(p).sum()), count)
        assert_allclose(ours_, stats.combine_pvalues(p).pvalue, 1e-8)


def holm(p):
    order = np.argsort(p)
    steps = np.maximum.accumulate(np.array(p)[order] * np.arange(len(p), 0, -1))
    return np.minimum(steps, 1)[np.argsort(order)]


@pytest.fixture(scope="module")
def cohort(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cohort")
    for seed in range(9):
        made = ours.session(3, 12, 1, 128, effect=4 + seed / 2, seed=seed, channels=6)
        ours.save(folder / f"sub-{seed}.csv", *made, 128)
    return folder


def test_a_tables_contrasts_follow_from_its_scores(sotto, cohort):
    flags = "--features", "spectrum", "--classifier", "lda,nb,tree", "--permutations", 0
    table = sotto.json("study", cohort, "--question", "participants", *flags)["findings"][0]
    rows = [[score["balanced_accuracy"] for score in row["scores"]] for row in table["rows"]]
    scores = pd.DataFrame(rows[:-1], columns=table["columns"])
    assert_allclose(rows[-1], scores.mean())
    contrasts = pd.DataFrame(table["contrasts"])
    pairs = [(scores[row["first"]], scores[row["second"]]) for row in table["contrasts"]]
    assert len(pairs) == 6
    assert_allclose(contrasts.p_value, holm([stats.ttest_rel(*p).pvalue for p in pairs]), 1e-8)
    exact = stats.PermutationMethod()
    ranked = [stats.wilcoxon((a - b).round(9), method=exact).pvalue for a, b in pairs]
    assert_allclose(contrasts.wilcoxon_p_value, holm(ranked), 1e-8)
    assert contrasts.differs.any()


def test_the_map_is_the_fisher_average_of_scipys_correlations(sotto, cohort, tmp_path):
    paths, sizes = sorted(cohort.iterdir())[:3], []
    for path in paths:
        out = tmp_path / path.name
        sotto.run("features", path, "--features", "bandpower", "--out", out)
        table = pd.read_csv(out)
        for column in table.filter(like="bandpower/"):
            for label in table.label.unique():
                r = stats.pointbiserialr(table.label == label, table[column]).statistic
                sizes.append((*column.split("/")[1:], np.arctanh(abs(r))))
    sizes = pd.DataFrame(sizes, columns=["electrodes", "features", "z"])
    found = sotto.json("study", *paths, "--question", "electrodes")["findings"][0]
    for key in ("electrodes", "features"):
        ranking = pd.DataFrame(found[key]["ranking"])
        expected = np.tanh(sizes.groupby(key).z.mean()).sort_values(ascending=False)
        assert list(ranking.name) == list(expected.index)
        assert_allclose(ranking.correlation, expected, atol=1e-5)


def test_a_model_transfers_between_rates_and_montages(sotto, tmp_path):
    for seed, (rate, channels) in enumerate([(128, 14), (256, 10), (160, 12)]):
        made = ours.session(2, 15, 1, rate, effect=10, seed=seed, channels=channels)
        ours.save(tmp_path / f"sub-{seed}.csv", *made, rate)
    flags = "--question", "transfer", "--features", "spectrum", "--permutations", 0
    found = sotto.json("study", tmp_path, *flags)["findings"][0]
    assert [row["scores"][0]["verdict"] for row in found["rows"]] == ["above_chance"] * 4
    assert "all are taken at 128 Hz" in " ".join(found["warnings"])
    assert "some recordings lack: FC6, F4, F8, AF4" in " ".join(found["warnings"])


def save_null_run(path, seed):
    """Six rounds of two prompts, each heard and then imagined, with drift and no effect."""
    trials, labels = ours.session(2, 6, 2, 64, drift=0.1, seed=seed, channels=4)
    table = pd.read_csv(ours.save(path, trials, labels, 64))
    stages = np.where(table.index // 64 % 2, "thinking", "stimuli")
    table.assign(Stage=stages).to_csv(path, index=False)


@pytest.mark.parametrize(("people", "cohorts"), [(1, 100), (3, 40)])
def test_no_question_finds_an_effect_in_drift(sotto, tmp_path, people, cohorts):
    def study(index):
        folder = tmp_path / str(index)
        folder.mkdir()
        for run in range(4 * people):
            kind = ["imagined", "inner"][run % 2]
            name = f"sub-{run // 4}_ses-{run // 2 % 2}_task-{kind}.csv"
            save_null_run(folder / name, 1000 * people + 12 * index + run)
        flags = "--features", "bandpower", "--classifier", "lda,nb", "--permutations", 199
        return sotto.json("study", folder, *flags, "--threads", 1)["findings"]

    with ThreadPoolExecutor(2) as pool:
        findings = [finding for found in pool.map(study, range(cohorts)) for finding in found]
    outcomes = pd.DataFrame(
        (
            finding["question"],
            finding["verdict"] == "above_chance",
            any(contrast["differs"] for contrast in finding["contrasts"]),
        )
        for finding in findings
        if finding["verdict"] != "unanswered"
    ).groupby(0)
    print(outcomes.sum())
    assert list(outcomes.size()) == [cohorts] * (9 if people > 1 else 8)
    assert outcomes.sum().max(axis=None) <= stats.binom.ppf(0.999, cohorts, 0.05)
    assert outcomes.mean().mean().max() <= 0.06
