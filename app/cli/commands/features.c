#include <stdio.h>

#include "analysis/features/features.h"
#include "app/cli/cleaning_flags.h"
#include "app/cli/feature_output.h"
#include "app/cli/inputs.h"
#include "app/cli/meter.h"
#include "base/json.h"
#include "base/text.h"
#include "base/workers.h"

struct job {
    const char *path;
    int threads;
    enum feature_kind kind;
    struct feature_settings settings;
    struct window_scheme windows;
    struct preprocessing preprocessing;
    struct feature_table table;
    struct epochs epochs;
    struct string_list warnings;
};

static const struct flag flags[] = {
    {"features", FLAG_TEXT, "F", "a feature set such as bandpower, or several: dwt,duration"},
    {"out", FLAG_TEXT, "FILE", "the .csv or .npy file to write"},
    {"preprocess", FLAG_TEXT, "P", "none, or a study's cleaning by name (default: the set's own)"},
    {"windows", FLAG_TEXT, "W", "whole, a study's name, or seconds as LENGTH[:STEP]"},
    {"omit", FLAG_TEXT, "A,B", "values to leave out, such as median or katz"},
    {"mel-filters", FLAG_INTEGER, "N", "the size of mfcc's filter bank", 1, MEL_FILTERS_MAX},
    {"relative-energy", FLAG_SWITCH, NULL, "add each dwt band's share of the energy"},
    {"highest-hz", FLAG_NUMBER, "HZ", "the top of spectrum (default: 45) or waveform (16)", 1, 1e6},
    {"threads", FLAG_INTEGER, "N", "how many to use (default: every core)", 0, WORKERS_MAX},
    {0},
};

/* The first set decides the preprocessing, unless that is given. */
static bool check_sets(struct job *job, struct error *error)
{
    struct string_list names = {0};
    bool ok = string_list_split(&names, job->settings.sets, ',', error) &&
              (names.count > 0 || feature_set_find("", error));
    for (size_t i = names.count; ok && i-- > 0;) {
        const struct feature_set *set = feature_set_find(names.items[i], error);
        ok = set != NULL;
        if (ok) {
            job->preprocessing = *set->preprocessing;
            job->kind = names.count == 1 ? set->kind : FEATURES_PER_TRIAL;
        }
    }
    string_list_destroy(&names);
    return ok;
}

static bool read_request(struct job *job, const struct arguments *arguments, struct error *error)
{
    const char *windows = arguments_text(arguments, "windows", NULL);
    const char *cleaning = arguments_text(arguments, "preprocess", NULL);
    job->path = arguments_text(arguments, "out", NULL);
    job->threads = (int)arguments_integer(arguments, "threads", 0);
    job->settings = (struct feature_settings){
        .sets = arguments_text(arguments, "features", NULL),
        .windows = windows ? &job->windows : NULL,
        .omit = arguments_text(arguments, "omit", NULL),
        .mel_filters = (int)arguments_integer(arguments, "mel-filters", 0),
        .relative_energy = arguments_has(arguments, "relative-energy"),
        .highest_hz = arguments_number(arguments, "highest-hz", 0),
    };
    if (!job->settings.sets || !job->path) {
        return FAIL_USAGE(error, "Give both --features and --out, as in: --features bandpower "
                                 "--out features.csv");
    }
    if (!check_sets(job, error) ||
        (windows && !window_scheme_parse(&job->windows, windows, error))) {
        return false;
    }
    if (job->kind != FEATURES_PER_TRIAL && (job->windows.seconds > 0 || job->settings.omit)) {
        return FAIL_USAGE(error, "'%s' describes whole trials. Leave out --windows and --omit.",
                          job->settings.sets);
    }
    const struct preprocessing *named = cleaning ? preprocessing_find(cleaning, error) : NULL;
    if (named) {
        job->preprocessing = *named;
    }
    return (named || !cleaning) && feature_output_check(job->path, error);
}

static bool extract(struct job *job, const struct trial_filter *filter, struct error *error)
{
    struct feature_table *table = &job->table;
    if (!import_warnings(&table->dataset, &job->warnings, error) ||
        !trial_set_select(&table->trials, &table->dataset, filter, error) ||
        !string_list_extend(&job->warnings, &table->trials.warnings, error) ||
        !epochs_extract(&job->epochs, &table->dataset, &table->trials, &job->preprocessing,
                        job->threads, meter(), error) ||
        !string_list_extend(&job->warnings, &job->epochs.warnings, error)) {
        return false;
    }
    if (job->kind != FEATURES_PER_TRIAL) {
        return fitted_features_export(&table->matrix, &table->columns, &job->warnings, job->kind,
                                      &job->epochs, &table->trials, job->threads, error);
    }
    return features_name(&table->columns, &job->epochs, &job->settings, error) &&
           features_extract(&table->matrix, &job->epochs, &job->settings, job->threads, meter(),
                            error);
}

static bool report(const struct job *job, bool as_json, struct error *error)
{
    const struct feature_table *table = &job->table;
    meter_stop();
    if (as_json) {
        json_t *labels = json_array();
        for (size_t i = 0; i < table->trials.count; i++) {
            labels = json_appended(labels, json_text(table->trials.trials[i].event->label));
        }
        return json_print(json_pack("{so sI sI sf so so so}", "file", json_text(job->path),
                                    "trials", (json_int_t)table->matrix.rows, "features",
                                    (json_int_t)table->matrix.columns, "rate", job->epochs.rate,
                                    "columns", json_text_list(&table->columns), "labels", labels,
                                    "warnings", json_text_list(&job->warnings)),
                          error);
    }
    printf("Wrote %s: %zu trial%s by %zu feature%s.\n", job->path, table->matrix.rows,
           plural(table->matrix.rows), table->matrix.columns, plural(table->matrix.columns));
    if (text_ends_with(job->path, ".npy")) {
        puts("Add --json for each row's label and each column's name.");
    }
    for (size_t i = 0; i < job->warnings.count; i++) {
        printf("Warning: %s\n", job->warnings.items[i]);
    }
    return true;
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct job job = {0};
    struct trial_filter filter;
    bool ok = read_request(&job, arguments, error) && inputs_filter(arguments, &filter, error);
    filter.keep_unlabelled = job.kind != FEATURES_CSP;
    ok = ok && inputs_load(arguments, &job.table.dataset, error) &&
         cleaning_flags_apply(arguments, &job.table.dataset, &filter, error) &&
         extract(&job, &filter, error) && feature_output_write(&job.table, job.path, error) &&
         report(&job, arguments_has(arguments, "json"), error);
    if (!ok) {
        import_explain_failure(&job.table.dataset, error);
    }
    string_list_destroy(&job.warnings);
    epochs_destroy(&job.epochs);
    string_list_destroy(&job.table.columns);
    feature_matrix_destroy(&job.table.matrix);
    trial_set_destroy(&job.table.trials);
    dataset_destroy(&job.table.dataset);
    return ok;
}

const struct command features_command = {
    .name = "features",
    .summary = "Export each trial's features, as CSV with named columns or as .npy",
    .operands = "PATH...",
    .fewest_operands = 1,
    .most_operands = ANY_NUMBER,
    .example = "sotto features recordings/sub-01 --features bandpower --out features.csv",
    .flags = {flags, input_flags, cleaning_flags, json_flags},
    .run = run,
};
