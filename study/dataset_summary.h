/* The totals of some recordings, as `sotto info` gives them. */
#pragma once

#include "eeg/trials.h"

struct dataset_summary {
    const struct dataset *dataset;
    size_t samples, trials;
    int64_t lost; /* samples */
    double seconds;
    enum origin origin;
    struct phase_list phases;
    struct string_list labels;   /* one for each labelled trial, sorted */
    struct string_list channels; /* of the first recording */
    struct string_list participants, warnings;
};

/* Fills a summary that has only its dataset, counting the trials that the filter takes. Destroy it
 * whether or not this fails. */
bool dataset_summarise(struct dataset_summary *summary, const struct trial_filter *filter,
                       struct error *error);

void dataset_summary_destroy(struct dataset_summary *summary);
