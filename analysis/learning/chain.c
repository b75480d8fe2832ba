#include "analysis/learning/chain.h"

#include <assert.h>
#include <string.h>

struct chain_step *chain_add(struct chain *chain, const struct stage *stages, size_t count)
{
    assert(chain->count + count <= CHAIN_STEPS_MAX);
    for (const struct stage *stage = stages; stage < stages + count; stage++) {
        struct chain_step *step = &chain->steps[chain->count++];
        step->stage = stage;
        for (size_t i = 0; i < STAGE_PARAMETERS_MAX; i++) {
            step->settings[i] = (struct setting){{stage->parameters[i].fallback}, 1};
        }
    }
    return &chain->steps[chain->count - 1];
}

void chain_add_classifier(struct chain *chain, const struct classifier *classifier)
{
    bool labels_used = false;
    for (size_t i = 0; i < chain->count; i++) {
        labels_used |= chain->steps[i].stage->uses_labels;
    }
    for (size_t i = 0; i < CLASSIFIER_STAGES_MAX && classifier->stages[i]; i++) {
        if (!labels_used || !classifier->stages[i]->only_saves_time) {
            chain_add(chain, classifier->stages[i], 1);
        }
    }
}

size_t grid_size(const struct chain_step *steps, size_t count)
{
    size_t size = 1;
    for (const struct chain_step *step = steps; step < steps + count; step++) {
        for (size_t i = 0; i < STAGE_PARAMETERS_MAX; i++) {
            size *= step->settings[i].count;
        }
    }
    return size;
}

static void pick_values(double *values, const struct chain_step *step, size_t point)
{
    for (size_t i = STAGE_PARAMETERS_MAX; i-- > 0;) {
        values[i] = step->settings[i].values[point % step->settings[i].count];
        point /= step->settings[i].count;
    }
}

static struct matrix borrow(const struct matrix *rows)
{
    return (struct matrix){rows->values, rows->rows, rows->columns, .borrowed = true};
}

/* Replaces `rows` with `next` if the stage has made any. */
static void advance(struct matrix *rows, struct matrix next)
{
    if (next.values) {
        matrix_destroy(rows);
        *rows = next;
    }
}

bool segment_fit(struct segment *segment, const struct chain_step *steps, size_t count,
                 size_t point, struct training_set *training, struct matrix *output,
                 struct error *error)
{
    *segment = (struct segment){.steps = steps, .count = count};
    double values[STAGE_PARAMETERS_MAX];
    struct matrix rows = borrow(training->rows);
    struct training_set given = *training;
    given.rows = &rows;
    given.values = values;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        const struct stage *stage = steps[i].stage;
        struct fitted *fitted = &segment->fitted[i];
        struct matrix next = {0};
        pick_values(values, &steps[i], point / grid_size(steps + i + 1, count - i - 1));
        given.labels = stage->uses_labels ? training->labels : NULL;
        ok = progress_continue(training->progress, error) &&
             stage->fit(&given, fitted, &next, error);
        if (ok && stage->apply && !next.values && (output || i + 1 < count)) {
            ok = stage->apply(fitted, &rows, &next, error);
        }
        advance(&rows, next);
        given.notes = fitted->notes;
    }
    training->notes = given.notes;
    if (output) {
        *output = rows;
    } else {
        matrix_destroy(&rows);
    }
    return ok;
}

bool segment_apply(const struct segment *segment, const struct matrix *rows, struct matrix *output,
                   struct error *error)
{
    *output = borrow(rows);
    bool ok = true;
    for (size_t i = 0; ok && i < segment->count; i++) {
        const struct stage *stage = segment->steps[i].stage;
        struct matrix next = {0};
        ok = !stage->apply || stage->apply(&segment->fitted[i], output, &next, error);
        advance(output, next);
    }
    return ok;
}

uint64_t segment_fingerprint(const struct segment *segment)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < segment->count * FITTED_PARTS_MAX; i++) {
        const struct matrix *part =
            &segment->fitted[i / FITTED_PARTS_MAX].parts[i % FITTED_PARTS_MAX];
        for (size_t j = 0; j < part->rows * part->columns; j++) {
            uint64_t bits;
            memcpy(&bits, &part->values[j], sizeof bits);
            hash = ((hash << 23 | hash >> 41) ^ bits) * UINT64_C(0x9e3779b97f4a7c15);
        }
    }
    return hash;
}

void segment_destroy(struct segment *segment)
{
    for (size_t i = 0; i < segment->count; i++) {
        fitted_destroy(&segment->fitted[i]);
    }
    segment->count = 0;
}
