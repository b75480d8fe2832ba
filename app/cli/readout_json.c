#include <inttypes.h>
#include <stdio.h>

#include "app/cli/result_json.h"

static json_t *confusion_json(const size_t *confusion, size_t classes)
{
    json_t *rows = json_array();
    for (size_t truth = 0; confusion && truth < classes; truth++) {
        json_t *row = json_array();
        for (size_t k = 0; k < classes; k++) {
            row = json_appended(row, json_integer((json_int_t)confusion[truth * classes + k]));
        }
        rows = json_appended(rows, row);
    }
    return rows;
}

/* A confounded result has no numbers, since none would be fair. */
static json_t *measured(const struct readout *readout, double value)
{
    return readout->score.verdict == VERDICT_CONFOUNDED ? json_null() : json_real(value);
}

static json_t *score_json(const struct readout *readout, const struct score *score,
                          const size_t *confusion)
{
    json_t *interval = score->verdict == VERDICT_CONFOUNDED
                           ? json_null()
                           : json_pack("[ff]", score->interval[0], score->interval[1]);
    // clang-format off
    return json_pack("{ss sI so sf so so so so ss ss so so}",
                     "verdict", verdict_name(score->verdict),
                     "trials", (json_int_t)readout->trials,
                     "classes", json_text_list(&readout->labels),
                     "chance", readout->chance,
                     "accuracy", measured(readout, score->accuracy),
                     "balanced_accuracy", measured(readout, score->balanced_accuracy),
                     "interval", interval,
                     "p_value", measured(readout, score->p_value),
                     "test", significance_test_name(readout->test),
                     "split", split_name(readout->split),
                     "confusion", confusion_json(confusion, readout->labels.count),
                     "warnings", json_text_list(&readout->warnings));
    // clang-format on
}

/* Adds the keys of `more` to `object`, releasing both if either is NULL. */
static json_t *merged(json_t *object, json_t *more)
{
    if (json_object_update_new(object, more) != 0) {
        json_decref(object);
        return NULL;
    }
    return object;
}

static json_t *classes_json(const struct readout *readout)
{
    json_t *list = json_array();
    for (size_t k = 0; k < readout->labels.count; k++) {
        const struct class_result *result = &readout->classes[k];
        list = json_appended(
            list, json_pack("{so sI so so}", "label", json_text(readout->labels.items[k]), "trials",
                            (json_int_t)result->trials, "recall", measured(readout, result->recall),
                            "precision", measured(readout, result->precision)));
    }
    return list;
}

static json_t *folds_json(const struct readout *readout)
{
    json_t *list = json_array();
    for (size_t i = 0; i < readout->fold_count; i++) {
        const struct fold_result *fold = &readout->folds[i];
        char fingerprint[17];
        snprintf(fingerprint, sizeof fingerprint, "%016" PRIx64, fold->fingerprint);
        list = json_appended(list, json_pack("{so sI sI sf ss}", "held_out",
                                             json_text(fold->held_out), "training_trials",
                                             (json_int_t)fold->training_trials, "test_trials",
                                             (json_int_t)fold->test_trials, "balanced_accuracy",
                                             fold->balanced_accuracy, "fingerprint", fingerprint));
    }
    return list;
}

static json_t *null_scores_json(const struct readout *readout)
{
    json_t *list = json_array();
    for (size_t i = 0; i < readout->null_count; i++) {
        list = json_appended(list, json_real(readout->null_scores[i]));
    }
    return list;
}

static json_t *table_json(const struct readout *readout)
{
    const struct result_table *table = &readout->table;
    size_t columns = table->classifiers.count;
    size_t size = readout->labels.count * readout->labels.count;
    json_t *list = json_array();
    for (size_t i = 0; i < table->features.count * columns; i++) {
        json_t *names =
            json_pack("{so ss}", "features", json_text(table->features.items[i / columns]),
                      "classifier", table->classifiers.items[i % columns]);
        list = json_appended(list, merged(names, score_json(readout, &table->cells[i],
                                                            table->confusions + i * size)));
    }
    return json_pack("{so}", "results", list);
}

static json_t *shares_json(const struct readout *readout)
{
    json_t *list = json_array();
    for (size_t i = 0; i < readout->share_count; i++) {
        list = json_appended(list, json_pack("{ss sf}", "pipeline", readout->shares[i].name,
                                             "share", readout->shares[i].share));
    }
    return json_pack("{so}", "shares", list);
}

static json_t *sweeps_json(const struct readout *readout)
{
    json_t *list = json_array();
    for (size_t i = 0; i < readout->sweep_count; i++) {
        const struct sweep_result *result = &readout->sweeps[i];
        const struct sweep_choice *choice = &result->choice;
        // clang-format off
        list = json_appended(list, json_pack("{so ss so ss sI sI sI sf}",
                             "features", json_text(result->features),
                             "classifier", result->classifier,
                             "held_out", json_text(readout->folds[result->fold].held_out),
                             "settings", choice->settings,
                             "tried", (json_int_t)choice->tried,
                             "diverged", (json_int_t)choice->diverged,
                             "pass", (json_int_t)choice->pass,
                             "loss", choice->loss));
        // clang-format on
    }
    return json_pack("{so}", "sweep", list);
}

static json_t *leaks_json(const struct readout *readout)
{
    json_t *list = json_array();
    for (size_t i = 0; i < readout->leak_count; i++) {
        const struct leaky_result *leak = &readout->leaks[i];
        list = json_appended(list, json_pack("{ss ss so sf sf}", "shortcut", leak->shortcut,
                                             "description", leak->description, "pipeline",
                                             json_text(leak->pipeline), "balanced_accuracy",
                                             leak->balanced_accuracy, "chance", leak->chance));
    }
    return json_pack("{so}", "leaky", list);
}

static json_t *next_steps_json(const struct readout *readout)
{
    char *const *labels = readout->labels.items;
    json_t *pair = readout->has_best_pair
                       ? json_pack("[oo]", json_text(labels[readout->best_pair[0]]),
                                   json_text(labels[readout->best_pair[1]]))
                       : json_null();
    json_t *more =
        readout->more_trials > 0 ? json_integer((json_int_t)readout->more_trials) : json_null();
    return json_pack("{so so}", "more_trials", more, "best_pair", pair);
}

json_t *readout_json(const struct readout *readout)
{
    // clang-format off
    json_t *details = json_pack("{so so so ss so ss ss sI so so sI so}",
                                "headline", json_text(readout->headline),
                                "explanation", json_text(readout->explanation),
                                "method", json_text(readout->method),
                                "recipe", readout->recipe,
                                "task", json_text(readout->task),
                                "phase", readout->phase.name,
                                "origin", origin_name(readout->origin),
                                "seed", (json_int_t)readout->seed,
                                "per_class", classes_json(readout),
                                "folds", folds_json(readout),
                                "permutations", (json_int_t)readout->null_count,
                                "null_scores", null_scores_json(readout));
    // clang-format on
    json_t *object = merged(score_json(readout, &readout->score, readout->confusion), details);
    object = merged(object, next_steps_json(readout));
    object = readout->table.cells ? merged(object, table_json(readout)) : object;
    object = readout->share_count ? merged(object, shares_json(readout)) : object;
    object = readout->sweep_count ? merged(object, sweeps_json(readout)) : object;
    return readout->leak_count ? merged(object, leaks_json(readout)) : object;
}
