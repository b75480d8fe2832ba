/* One question while it is being answered, and the steps that the questions share. */
#pragma once

#include "analysis/evaluation/wording.h"
#include "analysis/questions/correlations.h"
#include "analysis/questions/scoreboard.h"
#include "analysis/questions/subject.h"
#include "base/text.h"

struct inquiry_warning {
    char *text;
    struct string_list participants;
};

struct inquiry {
    const struct cohort_request *request;
    struct progress *progress;
    double progress_start, progress_share; /* of the whole study, for the present step */

    struct finding finding;
    struct scoreboard board;
    struct inquiry_warning *warnings;
    size_t warning_count, warning_capacity;
    char scoring[READOUT_SENTENCE_SIZE]; /* how the first whole score was made */

    struct scoreboard held_out; /* the first participant's folds, as if each were a participant */
    struct dataset pool;        /* for `transfer` */
    struct string_list shared_labels;
    bool labels_differ;
    struct correlations correlations;
};

/* Reports that this share of the present participant's work is done. */
void inquiry_advance(const struct inquiry *inquiry, double done);

bool inquiry_warn(struct inquiry *inquiry, const char *participant, const char *text,
                  struct error *error);

/* Records why the participant has no score. Any error but Cancel and wrong usage becomes that. */
bool inquiry_excuse(struct inquiry *inquiry, const struct subject *subject, struct error *error);

/* Puts a readout's headline on the board, or the reason why it has none. Takes subject_train's NULL
 * along with its error. */
bool inquiry_record(struct inquiry *inquiry, const struct subject *subject, const char *condition,
                    double x, const struct readout *readout, struct error *error);

/* Trains, and records the result. */
bool inquiry_look(struct inquiry *inquiry, struct subject *subject, const char *condition, double x,
                  const struct variation *variation, struct error *error);

/* Turns the warnings, and the remarks that no row shows, into the finding's notes. */
bool inquiry_write_notes(struct inquiry *inquiry, struct error *error);

void inquiry_destroy(struct inquiry *inquiry);
