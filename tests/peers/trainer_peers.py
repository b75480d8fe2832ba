"""The classifiers and the studies' recipes in scikit-learn, from file to predictions."""

import feature_peers
import numpy as np
import pandas as pd
from scipy import signal
from signal_bridge import EPOC, electrode
from sklearn.decomposition import PCA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import AdaBoostClassifier, RandomForestClassifier
from sklearn.feature_selection import SelectKBest
from sklearn.linear_model import LogisticRegression, RidgeClassifier
from sklearn.model_selection import GridSearchCV, PredefinedSplit
from sklearn.multiclass import OneVsRestClassifier
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier


def svm(kernel, **settings):
    return SVC(kernel=kernel, class_weight="balanced", break_ties=True, **settings)


def lda(rows):
    """On wide rows a lossless PCA comes first, or the covariance alone would take minutes."""
    model = LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto")
    return make_pipeline(PCA(), model) if rows.shape[1] > len(rows) else model


def classifier(name, rows, seed=0):
    """With Sotto's default settings."""
    if name.startswith("svm-"):
        return svm(name.removeprefix("svm-"))
    each_node = int(np.log2(rows.shape[1] + 1))
    return {
        "lda": lda(rows),
        "nb": GaussianNB(),
        "knn": KNeighborsClassifier(),
        "tree": DecisionTreeClassifier(max_leaf_nodes=601, random_state=seed),
        "forest": RandomForestClassifier(50, max_features=each_node, random_state=seed),
        "adaboost": AdaBoostClassifier(n_estimators=200, random_state=seed),
        "logistic": LogisticRegression(class_weight="balanced", max_iter=1000),
        "ridge": RidgeClassifier(class_weight="balanced"),
    }[name]


def read(path):
    """A labelled CSV of equal epochs: trials, labels from 0, and the rate."""
    table = pd.read_csv(path)
    firsts = table.drop_duplicates("Epoch")
    trials = table[EPOC].to_numpy().reshape(len(firsts), -1, len(EPOC)).swapaxes(1, 2)
    return trials, pd.factorize(firsts["Label"], sort=True)[0], int(table.columns[0][5:-2])


def filtered(trials, rate, low, high=None):
    """In place of its future, each trial gets half a second at the mean of its last quarter."""
    kind, edges = ("bandpass", (low, high)) if high else ("highpass", low)
    level = trials[..., -rate // 4 :].mean(-1, keepdims=True)
    padded = np.concatenate([trials, level.repeat(rate // 2, -1)], -1)
    sections = signal.butter(4, edges, kind, fs=rate, output="sos")
    return signal.sosfiltfilt(sections, padded)[..., : trials.shape[-1]]


def centred(trials):
    return trials - trials.mean(-1, keepdims=True)


def round_folds(labels, count):
    """The fold of each trial, for whole rounds in order."""
    rounds = np.arange(len(labels)) // (labels.max() + 1)
    return rounds * count // (rounds[-1] + 1)


def search(model, grid, labels):
    inner = PredefinedSplit(round_folds(labels, 5))
    return GridSearchCV(model, grid, scoring="balanced_accuracy", cv=inner)


class Shishkin:
    folds = 5

    def features(self, trials, rate):
        clean = centred(filtered(trials, rate, 1))
        parts = feature_peers.windows(clean, rate, "shishkin")
        return {
            "raw": trials,
            "preprocessed": clean,
            "linear": feature_peers.linear(parts, rate)[..., :-1],
            "nonlinear": feature_peers.nonlinear(parts, rate),
            "mfcc": feature_peers.mfcc(parts, rate),
        }

    def reduction(self):
        return StandardScaler()

    def classifiers(self, rows, labels):
        names = ["nb", "lda", "svm-rbf", "svm-poly", "svm-sigmoid", "adaboost"]
        sizes = [k for k in (1, 5, 13, 25, 53, 89, 139) if k <= 0.7 * len(rows)]
        knn = search(KNeighborsClassifier(), {"n_neighbors": sizes}, labels)
        return {"knn": knn} | {name: classifier(name, rows) for name in names}


class Cooney:
    folds = 5

    def features(self, trials, rate):
        positions = np.array([electrode(name)[:3] for name in EPOC])
        distances = np.linalg.norm(positions[:, None] - positions, axis=2) + 9 * np.eye(len(EPOC))
        near = distances <= np.sort(distances)[:, [3]] + 1e-3
        clean = filtered(trials, rate, 1, 50)
        clean -= near / near.sum(1, keepdims=True) @ clean
        parts = feature_peers.windows(clean, rate, "cooney")
        nine = feature_peers.mfcc(parts, rate, filters=9)
        return {
            "linear": feature_peers.linear(parts, rate),
            "nonlinear": np.delete(feature_peers.nonlinear(parts, rate), 2, -1),
            "mfcc": np.concatenate([nine, -nine[..., 8:5:-1]], -1),  # the rest mirror these
        }

    def reduction(self):
        return make_pipeline(StandardScaler(), PCA(0.95))

    def classifiers(self, rows, labels):
        return {"tree": classifier("tree", rows), "svm-linear": OneVsRestClassifier(svm("linear"))}


class Clayton:
    folds = 5

    def features(self, trials, rate):
        parts = feature_peers.windows(centred(trials), rate, "clayton")
        return {"clayton": feature_peers.clayton(parts, rate)}

    def reduction(self):
        return StandardScaler()

    def classifiers(self, rows, labels):
        grid = {
            "selectkbest__k": [5, 10, 25, 50, 100],
            "svc__gamma": [1e-3, 1e-4, 1e-5, 1e-6],
            "svc__C": [1, 10, 100, 1000],
        }
        model = make_pipeline(SelectKBest(), SVC(class_weight="balanced"))
        return {"svm-rbf": search(model, grid, labels)}


class AlSaleh:
    folds = 10

    def features(self, trials, rate):
        clean = filtered(trials, rate, 0.5, 50)
        clean -= clean[:, [EPOC.index("F7"), EPOC.index("F8")]].mean(1, keepdims=True)
        kept = [name not in ("AF3", "AF4") for name in EPOC]
        return {"dwt": feature_peers.dwt(centred(clean[:, kept]), rate)}

    def reduction(self):
        return StandardScaler()

    def classifiers(self, rows, labels):
        return {name: classifier(name, rows) for name in ("svm-linear", "nb", "forest", "lda")}


RECIPES = {"shishkin": Shishkin(), "cooney": Cooney(), "clayton": Clayton(), "alsaleh": AlSaleh()}


def fold_cells(recipe, features, labels, fold):
    """Each cell's name, unfitted model, training rows, their labels, and test rows."""
    test = round_folds(labels, recipe.folds) == fold
    for name, values in features.items():
        rows, reduction = values.reshape(len(values), -1), recipe.reduction()
        training = reduction.fit_transform(rows[~test])
        held_out = reduction.transform(rows[test])
        for kind, model in recipe.classifiers(training, labels[~test]).items():
            yield (name, kind), model, training, labels[~test], held_out
