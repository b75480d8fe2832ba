"""Classifiers, reductions and whole recipes, against scikit-learn."""

import numpy as np
import pytest
import trainer_bridge as ours
import trainer_peers as peers
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.covariance import ledoit_wolf_shrinkage
from sklearn.decomposition import PCA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import AdaBoostClassifier
from sklearn.feature_selection import SelectKBest
from sklearn.metrics import balanced_accuracy_score, confusion_matrix
from sklearn.multiclass import OneVsRestClassifier
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.tree import DecisionTreeClassifier
from sklearn.utils.class_weight import compute_sample_weight

FITTED = 120
SHAPES = {"two": (20, [1, 1]), "unequal": (30, [6, 1, 3]), "wide": (300, [1] * 5)}


@pytest.fixture(params=SHAPES, scope="module")
def problem(request):
    """All rows, the training labels and the test labels."""
    rows, labels = ours.clusters(FITTED + 200, *SHAPES[request.param])
    return rows, labels[:FITTED], labels[FITTED:]


def by_class(decisions):
    """Scikit-learn's decision values in Sotto's form."""
    if decisions.ndim == 1:
        return np.column_stack([-decisions, decisions]) / 2
    return decisions - decisions.mean(1, keepdims=True)


def fit(model, problem, **options):
    rows, labels, _ = problem
    return model.fit(rows[:FITTED], labels, **options), rows[FITTED:]


def expected_lda(rows, labels, shrinkage=None):
    training = rows[:FITTED]
    means = np.array([training[labels == k].mean(0) for k in np.unique(labels)])
    shrinkage = shrinkage or ledoit_wolf_shrinkage(training - means[labels])
    model = LinearDiscriminantAnalysis(solver="lsqr", shrinkage=shrinkage).fit(training, labels)
    return by_class(model.predict_log_proba(rows[FITTED:]) - np.log(model.priors_))


@pytest.mark.parametrize("shrinkage", [None, 0.3])
@pytest.mark.parametrize("reductions", ["", "best"])
def test_lda(problem, shrinkage, reductions, vectors):
    """Keeping every column as `best` takes the direct route instead of the principal axes."""
    rows, labels, _ = problem
    settings = f"shrinkage={shrinkage} " * bool(shrinkage) + "best=2000" * bool(reductions)
    scores = ours.scores(rows, labels, "lda", settings, reductions)
    assert_allclose(scores, expected_lda(rows, labels, shrinkage), atol=1e-7)


@pytest.mark.parametrize(
    ("reductions", "settings", "reducer"),
    [
        ("pca", "", PCA(0.95)),
        ("pca", "variance=0.5", PCA(0.5)),
        ("best", "best=7", SelectKBest(k=7)),
    ],
)
def test_reductions(problem, reductions, settings, reducer):
    rows, labels, _ = problem
    reduced = fit(make_pipeline(StandardScaler(), reducer), problem)[0].transform(rows)
    scores = ours.scores(rows, labels, "lda", settings, f"zscore,{reductions}")
    assert_allclose(scores, expected_lda(reduced, labels), atol=1e-7)


def test_naive_bayes(problem):
    rows, labels, _ = problem
    model, test = fit(GaussianNB(), problem)
    expected = by_class(model.predict_joint_log_proba(test) - np.log(model.class_prior_))
    assert_allclose(ours.scores(rows, labels, "nb"), expected, atol=1e-7)


@pytest.mark.parametrize("k", [1, 5, 25])
def test_knn(problem, k):
    rows, labels, _ = problem
    model, test = fit(KNeighborsClassifier(k), problem)
    shares = np.bincount(labels) * len(model.classes_) / FITTED
    expected = by_class(k * model.predict_proba(test) / shares)
    scores = ours.scores(rows, labels, "knn", f"k={k}")
    assert_allclose(scores, expected, atol=1e-9)
    if np.ptp(shares) == 0:
        assert_array_equal(scores.argmax(1), model.predict(test))


@pytest.mark.parametrize("kernel", ["linear", "rbf", "poly", "sigmoid"])
@pytest.mark.parametrize("one_vs_all", [0, 1])
@pytest.mark.parametrize("cost", [0.05, 10])
def test_svm(problem, kernel, one_vs_all, cost):
    """Both stop within LIBSVM's tolerance, so a trial on the boundary may differ."""
    rows, labels, _ = problem
    model = peers.svm(kernel, C=cost)
    model, test = fit(OneVsRestClassifier(model) if one_vs_all else model, problem)
    scores = ours.scores(rows, labels, f"svm-{kernel}", f"C={cost} one-vs-all={one_vs_all}")
    assert np.sum(scores.argmax(1) != model.predict(test)) <= 1


def test_svm_kernel_settings(problem):
    rows, labels, _ = problem
    model, test = fit(peers.svm("poly", gamma=0.01, coef0=1, degree=2), problem)
    scores = ours.scores(rows, labels, "svm-poly", "gamma=0.01 coef0=1 degree=2")
    assert_array_equal(scores.argmax(1), model.predict(test))


@pytest.mark.parametrize("cost", [0.01, 1, 100])
def test_logistic(problem, cost):
    rows, labels, _ = problem
    model = peers.classifier("logistic", rows).set_params(C=cost, tol=1e-10, solver="newton-cg")
    model, test = fit(model, problem)
    expected = by_class(model.decision_function(test))
    scores = ours.scores(rows, labels, "logistic", f"C={cost}")
    assert_allclose(scores, expected, atol=2e-3 * np.abs(expected).max())


@pytest.mark.parametrize("alpha", [0.01, 1, 100])
@pytest.mark.parametrize("reductions", ["", "best"])
def test_ridge(problem, alpha, reductions):
    """For two classes scikit-learn gives only the second's score, which is minus the first's."""
    rows, labels, _ = problem
    model, test = fit(peers.classifier("ridge", rows).set_params(alpha=alpha), problem)
    decisions = model.decision_function(test)
    expected = by_class(decisions * (2 if decisions.ndim == 1 else 1))
    settings = f"alpha={alpha} " + "best=2000" * bool(reductions)
    assert_allclose(ours.scores(rows, labels, "ridge", settings, reductions), expected, atol=1e-7)


@pytest.mark.parametrize(
    ("name", "settings", "model"),
    [
        ("tree", "splits=3", DecisionTreeClassifier(max_leaf_nodes=4)),
        ("tree", "depth=1", DecisionTreeClassifier(max_depth=1)),
        (
            "adaboost",
            "estimators=30 rate=0.5",
            AdaBoostClassifier(n_estimators=30, learning_rate=0.5),
        ),
    ],
)
def test_trees_without_ties(problem, name, settings, model):
    """Large nodes have one best cut, so the order in which columns are tried cannot matter."""
    rows, labels, _ = problem
    weights = compute_sample_weight("balanced", labels)
    fitted, test = fit(model.set_params(random_state=0), problem, sample_weight=weights)
    assert_array_equal(ours.scores(rows, labels, name, settings).argmax(1), fitted.predict(test))


@pytest.mark.parametrize("name", ["tree", "forest", "adaboost"])
def test_randomised_classifiers_score_within_the_spread(name):
    mine, theirs = [], []
    for seed in range(12):
        rows, labels = ours.clusters(FITTED + 400, 30, [1] * 4, seed)
        training, truth = labels[:FITTED], labels[FITTED:]
        predicted = ours.scores(rows, training, name, seed=seed).argmax(1)
        mine.append(balanced_accuracy_score(truth, predicted))
        model, test = fit(peers.classifier(name, rows, seed), (rows, training, truth))
        theirs.append(balanced_accuracy_score(truth, model.predict(test)))
    assert np.mean(mine) > 0.35
    assert abs(np.mean(mine) - np.mean(theirs)) < 0.02


@pytest.mark.parametrize(
    ("recipe", "kinds"),
    [
        ("shishkin", "nb,svm-rbf,svm-poly,svm-sigmoid"),
        ("cooney", "svm-linear"),
        ("alsaleh", "svm-linear,nb"),
    ],
)
def test_recipes_from_file_to_table(sotto, tmp_path, recipe, kinds):
    """Sotto's features are floats, which may move one trial of a cell."""
    path = ours.save(tmp_path / "session.csv", *ours.session(4, 10, 2, 256, effect=6), 256)
    results = sotto.json("train", path, "--recipe", recipe, "--classifier", kinds)["results"]
    trials, labels, rate = peers.read(path)
    peer = peers.RECIPES[recipe]
    features = peer.features(trials, rate)
    predicted = {}
    for fold in range(peer.folds):
        for name, model, training, known, test in peers.fold_cells(peer, features, labels, fold):
            if name[1] in kinds.split(","):
                predicted.setdefault(name, []).extend(model.fit(training, known).predict(test))
    assert len(results) == len(predicted)
    for cell in results:
        name = cell["features"], cell["classifier"]
        expected = confusion_matrix(labels, predicted[name])
        assert np.abs(expected - cell["confusion"]).sum() <= 2, name


def test_a_grid_chooses_as_grid_search_does(sotto, tmp_path):
    path = ours.save(tmp_path / "session.csv", *ours.session(4, 25, 1, 256, effect=5), 256)
    pipeline = "--features", "spectrum", "--classifier", "svm-rbf", "--reduce", "zscore,best"
    grid = "--set", "best=4,16,64", "--set", "gamma=0.1,0.001"
    result = sotto.json("train", path, *pipeline, *grid, "--permutations", 0)
    trials, labels, rate = peers.read(path)
    rows = peers.feature_peers.spectrum(peers.filtered(trials, rate, 1), rate).reshape(100, -1)
    model = make_pipeline(SelectKBest(), peers.svm("rbf"))
    grid = {"selectkbest__k": [4, 16, 64], "svc__gamma": [0.1, 0.001]}
    for fold, reported in enumerate(result["folds"]):
        test = peers.round_folds(labels, 5) == fold
        search = make_pipeline(StandardScaler(), peers.search(model, grid, labels[~test]))
        score = search.fit(rows[~test], labels[~test]).score(rows[test], labels[test])
        assert reported["balanced_accuracy"] == pytest.approx(score)
