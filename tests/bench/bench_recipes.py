"""Each recipe from file to table, beside the same steps in scikit-learn, on one thread each.

The file is a made-up session of 16 prompts × 10 rounds, of 3 s at 256 Hz. Where the peer would take
minutes, a part is timed and scaled: one fold, a twentieth of AdaBoost's stumps, and a tenth of the
trials for Clayton's features. Starting Python and importing are not counted.
"""

import sys
import tempfile
import warnings
from pathlib import Path

import signal_bridge
import trainer_bridge as ours
import trainer_peers as peers
from conftest import BUILD, Program
from threadpoolctl import threadpool_limits
from timing import Table, Timing, measure

SLOW = "shishkin", "clayton"


def once(work, scale=1):
    return measure(work, 1, warm_up=False).scaled(scale)


def time_features(name, trials, rate, features):
    recipe = peers.RECIPES[name]
    recipe.features(trials[:2], rate)  # AntroPy and librosa compile on their first call
    if name != "clayton":
        return once(lambda: features.update(recipe.features(trials, rate)))
    features[name] = signal_bridge.features(peers.centred(trials), rate, name, name).astype(float)
    return once(lambda: recipe.features(trials[::10], rate), 10)


def time_fold(recipe, features, labels, fold):
    cells, steps = [], []
    steps.append(once(lambda: cells.extend(peers.fold_cells(recipe, features, labels, fold))))
    for (_, kind), model, training, known, test in cells:
        if kind == "adaboost":
            model.set_params(n_estimators=10)
        work = once(lambda m=model, x=training, y=known, t=test: m.fit(x, y).predict(t))
        steps.append(work.scaled(20 if kind == "adaboost" else 1))
    return steps


def time_peer(name, path):
    recipe, features = peers.RECIPES[name], {}
    trials, labels, rate = peers.read(path)
    steps = [measure(lambda: peers.read(path), 2), time_features(name, trials, rate, features)]
    folds = 1 if name in SLOW else recipe.folds
    for fold in range(folds):
        parts = time_fold(recipe, features, labels, fold)
        steps += [part.scaled(recipe.folds / folds) for part in parts]
    return Timing(*map(sum, zip(*steps, strict=True)))


def main():
    warnings.simplefilter("ignore")  # some of Clayton's deltas are constant
    table, sotto = Table(), Program(BUILD)
    with tempfile.TemporaryDirectory() as folder, threadpool_limits(1):
        path = ours.save(Path(folder, "session.csv"), *ours.session(16, 10, 3, 256, effect=4), 256)
        for name in sys.argv[1:] or peers.RECIPES:
            words = "train", path, "--recipe", name, "--threads", 1
            if name == "shishkin":  # bench_networks.py has EEGNet
                words += "--classifier", "knn,nb,lda,svm-rbf,svm-poly,svm-sigmoid,adaboost"
            mine = measure(lambda words=words: sotto.run(*words), 1 if name in SLOW else 3, False)
            table.add(name, mine, time_peer(name, path), 10)
    table.finish()


main()
