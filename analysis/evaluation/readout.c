#include "analysis/evaluation/readout.h"

#include <stdlib.h>
#include <string.h>

void readout_destroy(struct readout *readout)
{
    struct result_table *table = &readout->table;
    free(table->confusions);
    free(table->cells);
    string_list_destroy(&table->features);
    string_list_destroy(&table->classifiers);
    string_list_destroy(&readout->warnings);
    string_list_destroy(&readout->labels);
    free(readout->classes);
    free(readout->confusion);
    free(readout->null_scores);
    for (size_t i = 0; i < readout->fold_count; i++) {
        free(readout->folds[i].held_out);
    }
    pipeline_cleaning_destroy(&readout->cleaning);
    free(readout->folds);
    free(readout->shares);
    free(readout->sweeps);
    free(readout->leaks);
    free(readout->controls.evidence.scalp.items);
    *readout = (struct readout){0};
}

const char *verdict_name(enum verdict verdict)
{
    static const char *const names[] = {"chance", "above_chance", "confounded"};
    return names[verdict];
}

const char *significance_test_name(enum significance_test test)
{
    static const char *const names[] = {"none", "permutation", "exact_permutation", "binomial"};
    return names[test];
}

const char *split_name(enum split split)
{
    static const char *const names[] = {"auto",     "rounds",       "runs",     "files",
                                        "sessions", "participants", "stretches"};
    return names[split];
}

const char *control_name(enum control control)
{
    static const char *const names[CONTROL_COUNT] = {"muscle", "eyes",       "motion", "faults",
                                                     "length", "carry_over", "order"};
    return names[control];
}

bool split_from_name(const char *name, enum split *split, struct error *error)
{
    for (*split = SPLIT_AUTO; *split < SPLIT_STRETCHES; (*split)++) {
        if (strcmp(name, split_name(*split)) == 0) {
            return true;
        }
    }
    return FAIL_USAGE(
        error,
        "Unknown split '%s'. Choose from: auto, rounds, runs, files, sessions, participants.",
        name);
}
