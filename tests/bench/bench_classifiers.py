"""Each classifier's fit and predict beside scikit-learn's, on one thread each."""

import trainer_bridge as ours
import trainer_peers as peers
from threadpoolctl import threadpool_limits
from timing import Table, measure

NAMES = ["lda", "nb", "knn", "svm-linear", "svm-rbf", "svm-poly", "svm-sigmoid"]
NAMES += ["tree", "forest", "adaboost", "logistic", "ridge"]


def compare(table, name, count, columns, classes):
    rows, labels = ours.clusters(count, columns, [1] * classes)
    labels = labels[: count * 4 // 5]
    training, test = rows[: len(labels)], rows[len(labels) :]
    model = peers.classifier(name, training)
    repeats = 1 if name == "adaboost" else 7
    table.add(
        f"{name}, {count} × {columns}, {classes} classes",
        measure(lambda: ours.scores(rows, labels, name), repeats),
        measure(lambda: model.fit(training, labels).predict(test), repeats, warm_up=repeats > 1),
        None if name == "ridge" else 1,  # its principal axes pay only over many shuffles
    )


def main():
    table = Table()
    with threadpool_limits(1):
        for shape in ((320, 770, 16), (1000, 100, 2)):
            for name in NAMES:
                compare(table, name, *shape)
    table.finish()


main()
