#include "analysis/questions/inquiry.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

void inquiry_advance(const struct inquiry *inquiry, double done)
{
    if (inquiry->progress) {
        inquiry->progress->overall =
            MIN(inquiry->progress_start + done * inquiry->progress_share, 1);
    }
}

bool inquiry_warn(struct inquiry *inquiry, const char *participant, const char *text,
                  struct error *error)
{
    size_t at = 0;
    while (at < inquiry->warning_count && strcmp(inquiry->warnings[at].text, text) != 0) {
        at++;
    }
    if (at == inquiry->warning_count) {
        char *copy = text_duplicate(text, error);
        if (!copy || !RESERVE(inquiry->warnings, inquiry->warning_capacity, at + 1, error)) {
            free(copy);
            return false;
        }
        inquiry->warnings[inquiry->warning_count++] = (struct inquiry_warning){copy};
    }
    return string_list_intern(&inquiry->warnings[at].participants, participant, error) >= 0;
}

bool inquiry_excuse(struct inquiry *inquiry, const struct subject *subject, struct error *error)
{
    struct error cause = *error;
    return cause.kind != ERROR_CANCELLED && cause.kind != ERROR_USAGE &&
           scoreboard_remark(&inquiry->board, subject->name, cause.message, error);
}

bool inquiry_record(struct inquiry *inquiry, const struct subject *subject, const char *condition,
                    double x, const struct readout *readout, struct error *error)
{
    if (!readout) {
        return inquiry_excuse(inquiry, subject, error);
    }
    for (size_t i = 0; i < readout->warnings.count; i++) {
        if (!inquiry_warn(inquiry, subject->name, readout->warnings.items[i], error)) {
            return false;
        }
    }
    if (readout->score.verdict == VERDICT_CONFOUNDED) {
        inquiry->finding.confounded = true;
        return scoreboard_remark(&inquiry->board, subject->name, readout->headline, error) &&
               inquiry_warn(inquiry, subject->name, readout->explanation, error);
    }
    if (!*inquiry->scoring) {
        text_copy(inquiry->scoring, sizeof inquiry->scoring, readout->method);
    }
    struct look look = {
        .x = x, .trials = readout->trials, .chance = readout->chance, .score = readout->score};
    return scoreboard_add(&inquiry->board, subject->name, condition, look, error);
}

bool inquiry_look(struct inquiry *inquiry, struct subject *subject, const char *condition, double x,
                  const struct variation *variation, struct error *error)
{
    struct readout own = {0};
    bool ok = inquiry_record(inquiry, subject, condition, x,
                             subject_train(subject, variation, &own, error), error);
    readout_destroy(&own);
    return ok;
}

static bool has_remarked_row(const struct finding *finding, const char *participant)
{
    for (size_t i = 0; i < finding->row_count; i++) {
        if (*finding->rows[i].remark && strcmp(finding->rows[i].name, participant) == 0) {
            return true;
        }
    }
    return false;
}

bool inquiry_write_notes(struct inquiry *inquiry, struct error *error)
{
    const struct scoreboard *board = &inquiry->board;
    struct finding *finding = &inquiry->finding;
    bool ok = true;
    for (size_t p = 0; ok && p < board->participants.count; p++) {
        const char *name = board->participants.items[p];
        const char *remark = board->remarks.items[p];
        ok = !*remark || has_remarked_row(finding, name) || strcmp(remark, finding->answer) == 0 ||
             inquiry_warn(inquiry, name, remark, error);
    }
    for (size_t i = 0; ok && i < inquiry->warning_count; i++) {
        const struct inquiry_warning *warning = &inquiry->warnings[i];
        size_t count = warning->participants.count;
        char names[160];
        ok = count >= board->participants.count || !*warning->participants.items[0]
                 ? string_list_add(&finding->notes, error, "%s", warning->text)
                 : string_list_add(&finding->notes, error, "Participant%s %s: %s", plural(count),
                                   string_list_join(&warning->participants, names, sizeof names),
                                   warning->text);
    }
    return ok;
}

void inquiry_destroy(struct inquiry *inquiry)
{
    for (size_t i = 0; i < inquiry->warning_count; i++) {
        free(inquiry->warnings[i].text);
        string_list_destroy(&inquiry->warnings[i].participants);
    }
    free(inquiry->warnings);
    finding_destroy(&inquiry->finding);
    scoreboard_destroy(&inquiry->board);
    scoreboard_destroy(&inquiry->held_out);
    dataset_destroy(&inquiry->pool);
    string_list_destroy(&inquiry->shared_labels);
    correlations_destroy(&inquiry->correlations);
}
