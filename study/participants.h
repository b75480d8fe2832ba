/* Puts a study's questions to the participants below some paths, with one in memory at a time. */
#pragma once

#include "analysis/questions/cohort.h"
#include "storage/import.h"
#include "study/reviews.h"

struct participants_request {
    struct cohort_request cohort;
    struct import_options import;
    struct review_changes changes;
    /* If set, it is shown each participant's cleaned recordings before they are freed. */
    bool (*visit)(void *context, const struct dataset *dataset, struct error *error);
    void *context;
};

/* A file or a participant that cannot be read is noted in the findings, and the rest go on. */
bool participants_ask(struct findings *findings, struct file_index *index,
                      const struct participants_request *request, struct progress *progress,
                      struct error *error);
