/* What the questions share: training on one participant, recording the scores, and common
 * sentences. */
#pragma once

#include "analysis/evaluation/experiment.h"
#include "analysis/evaluation/wording.h"
#include "analysis/questions/cohort.h"
#include "analysis/questions/scoreboard.h"
#include "base/text.h"

/* One participant of a study. */
struct participant_trials {
    const char *name;
    const struct dataset *dataset;
    const struct cohort_request *request;
    struct progress *progress;

    struct experiment design; /* the trials and folds of its task, under the default recipe */
    struct readout usual;     /* see participant_train */
};

/* A change to what the request trains on. A zeroed struct changes nothing. */
struct variation {
    const struct trial_filter *filter;
    const char *recipe; /* with its own settings throughout */
    enum split split;
    size_t folds;
    double training_share;
    bool is_minor; /* a lesser point of a curve, which gets fewer shuffles */
};

/* Trains into `own`, which the caller destroys, and returns it. With no variation it returns the
 * participant's usual readout instead, which several questions share. NULL after a failure. */
const struct readout *participant_train(struct participant_trials *participant,
                                        const struct variation *variation, struct readout *own,
                                        struct error *error);

struct question_warning {
    char *text;
    struct string_list participants;
};

/* Electrodes, or features. */
struct correlation_groups {
    struct string_list names;
    double *sums; /* [name × (labellings + 1) + labelling]; the last counts the participants */
    size_t capacity;
};

/* Correlations of features with the labels, as Fisher's z, summed over the participants. */
struct correlations {
    size_t labellings; /* the true one, then the shuffles */
    size_t participants;
    struct correlation_groups electrodes, features;
};

/* What a question has gathered from the participants so far. */
struct question_state {
    const struct cohort_request *request;
    struct progress *progress;
    double progress_start, progress_share; /* of the whole study, for the present step */

    struct finding finding;
    struct scoreboard board;
    struct question_warning *warnings;
    size_t warning_count, warning_capacity;
    char scoring[READOUT_SENTENCE_SIZE]; /* the first readout's method, or the features of a map */

    struct scoreboard held_out; /* the first participant's folds, each in a participant's place */
    struct dataset pool;        /* every participant's recordings, for `transfer` */
    struct string_list shared_labels;
    bool labels_differ;
    struct correlations correlations;
};

/* Reports that this share of the present participant's work is done. */
void question_advance(const struct question_state *question, double done);

/* Notes a warning about the participant called `name`, or "" for all. Each text is kept once. */
bool question_warn(struct question_state *question, const char *name, const char *text,
                   struct error *error);

/* Keeps `error` as the reason why the participant has no score, so that the study goes on. Returns
 * false for Cancel and wrong usage, which must end it. */
bool question_skip(struct question_state *question, const struct participant_trials *participant,
                   struct error *error);

/* Puts a readout's score on the board, or the reason why it has none. If training failed, pass NULL
 * and its error. */
bool question_record(struct question_state *question, const struct participant_trials *participant,
                     const char *condition, double x, const struct readout *readout,
                     struct error *error);

/* Trains, and records the result. */
bool question_score(struct question_state *question, struct participant_trials *participant,
                    const char *condition, double x, const struct variation *variation,
                    struct error *error);

/* Turns the warnings, and the remarks that no row shows, into the finding's notes. */
bool question_write_notes(struct question_state *question, struct error *error);

void question_destroy(struct question_state *question);

/* Sentences that several questions share. Each adds to the finding's answer or method. */

/* "<lead> 82% (63% to 94%), where guessing gives 50%. That is unlikely to be luck (p = 0.01)." */
void answer_score(struct finding *finding, const char *lead, const struct score *score);

/* How many rows other than a summary are above chance. `noun` names them, in the plural. */
void answer_rows_above(struct finding *finding, const char *noun);

/* Whether any of the contrasts shows a difference, and the clearest. */
void answer_contrasts(struct finding *finding);

/* Completes the method, after what the question itself has said, from the finished finding. */
void answer_method(struct question_state *question);

/* Each question's two steps, for the table in cohort.c. `gather` scores one participant. `conclude`
 * completes the finding, and leaves its shape at none if there is nothing to go on. */
typedef bool question_gather(struct question_state *question,
                             struct participant_trials *participant, struct error *error);
typedef bool question_conclude(struct question_state *question, struct error *error);

/* curves.c */
question_gather trials_gather, window_gather;
question_conclude trials_conclude, window_conclude;

/* held_out.c */
question_gather runs_gather, sessions_gather, transfer_gather;
question_conclude runs_conclude, sessions_conclude, transfer_conclude;

/* conditions.c */
question_gather phases_gather, modality_gather, participants_gather;
question_conclude phases_conclude, modality_conclude, participants_conclude;

/* electrodes.c */
question_gather electrodes_gather;
question_conclude electrodes_conclude;
