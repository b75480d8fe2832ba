#include <float.h>
#include <string.h>

#include "base/memory.h"
#include "session/model_fields.h"
#include "storage/import_limits.h"

enum {
    STEPS_MAX = RECIPE_ROWS_MAX * PIPELINES_MAX * CHAIN_STEPS_MAX * 2,
    ARRAYS_MAX = STEPS_MAX * FITTED_PARTS_MAX,
};

/* NULL is stored as "". */
static void text_field(struct slot slot, const char **text, struct ensemble *ensemble)
{
    const char *stored = codec_string(slot, *text);
    if (slot.codec->reading && *stored) {
        *text = stored;
        slot.codec->failed |= !ensemble_keep_text(ensemble, text, slot.codec->error);
    }
}

/* 0 stands for none. */
static void frequency_field(struct slot slot, double *hz)
{
    codec_number(slot, hz, 0, 1e6);
    codec_require(slot, *hz == 0 || *hz >= RATE_MIN);
}

static void preprocessing_fields(struct slot object, struct cleaning_steps *steps)
{
    codec_integer(slot_key(object, "order"), 0, 0, 0); /* of the filters; 0 is the usual one */
    codec_steps(object, steps, 1, STEPS_OF_RECIPE);
}

static void feature_fields(struct slot object, struct ensemble_input *input,
                           struct ensemble *ensemble)
{
    struct feature_settings *features = &input->source.features;
    text_field(slot_key(object, "sets"), &features->sets, ensemble);
    codec_require(slot_key(object, "sets"), features->sets || input->source.covariances);
    text_field(slot_key(object, "omit"), &features->omit, ensemble);
    features->mel_filters = (int)codec_integer(slot_key(object, "mel_filters"),
                                               features->mel_filters, 0, MEL_FILTERS_MAX);
    codec_flag(slot_key(object, "relative_energy"), &features->relative_energy);
    frequency_field(slot_key(object, "highest_hz"), &features->highest_hz);
    codec_flag(slot_key(object, "has_windows"), &input->has_windows);
    codec_number(slot_key(object, "window_seconds"), &input->windows.seconds, 0, DBL_MAX);
    codec_number(slot_key(object, "step_seconds"), &input->windows.step_seconds, 0, DBL_MAX);
    codec_flag(slot_key(object, "drops_ends"), &input->windows.drops_ends);
}

static void input_fields(struct slot object, struct ensemble_input *input,
                         struct ensemble *ensemble)
{
    struct row_source *source = &input->source;
    preprocessing_fields(codec_object(slot_key(object, "preprocessing")), &source->preprocessing);
    codec_flag(slot_key(object, "covariances"), &source->covariances);
    struct slot bands =
        codec_array(slot_key(object, "bands"), &source->band_count, 0, SOURCE_BANDS_MAX);
    for (size_t i = 0; i < source->band_count; i++) {
        struct slot band = codec_object(slot_index(bands, i));
        codec_number(slot_key(band, "low_hz"), &source->bands[i].low_hz, 0, RATE_MAX);
        codec_number(slot_key(band, "high_hz"), &source->bands[i].high_hz, 0, RATE_MAX);
    }
    feature_fields(codec_object(slot_key(object, "features")), input, ensemble);
    codec_size(slot_key(object, "columns"), &input->columns, 1, INT32_MAX);
}

/* Returns the step, as the one given must not be written to. */
static struct ensemble_step step_fields(struct slot object, struct ensemble_step step,
                                        size_t array_count)
{
    struct codec *codec = object.codec;
    const char *name =
        codec_string(slot_key(object, "stage"), step.stage ? step.stage->name : NULL);
    step.stage = stage_find(name);
    if (!step.stage && !codec->failed) {
        codec->failed = true;
        error_set(codec->error, ERROR_FAILED,
                  "It has a step, '%.40s', that this Sotto does not know.", name);
    }
    codec_size(slot_key(object, "input"), &step.input, 0, INT32_MAX);
    size_t count = codec->reading ? 0 : FITTED_PARTS_MAX;
    struct slot arrays = codec_array(slot_key(object, "arrays"), &count, 0, FITTED_PARTS_MAX);
    for (size_t i = 0; i < FITTED_PARTS_MAX; i++) {
        step.arrays[i] = i < count ? (int)codec_integer(slot_index(arrays, i), step.arrays[i],
                                                        NO_ARRAY, (int64_t)array_count - 1)
                                   : NO_ARRAY;
    }
    return step;
}

/* Opens a list that the ensemble holds on the heap. When reading, `items` is then a new zeroed
 * array, or the count 0. */
static struct slot open_list(struct slot slot, size_t *count, size_t most, size_t size,
                             void **items)
{
    struct codec *codec = slot.codec;
    struct slot list = codec_array(slot, count, 1, most);
    if (codec->reading && !codec->failed) {
        *items = allocate(*count, size, codec->error);
        codec->failed = *items == NULL;
        *count = codec->failed ? 0 : *count;
    }
    return list;
}

static void graph_fields(struct slot root, struct ensemble *ensemble)
{
    void *items = ensemble->arrays;
    struct slot list = open_list(slot_key(root, "arrays"), &ensemble->array_count, ARRAYS_MAX,
                                 sizeof *ensemble->arrays, &items);
    ensemble->arrays = items;
    for (size_t i = 0; i < ensemble->array_count; i++) {
        codec_matrix(slot_index(list, i), &ensemble->arrays[i]);
    }
    items = ensemble->steps;
    list = open_list(slot_key(root, "steps"), &ensemble->step_count, STEPS_MAX,
                     sizeof *ensemble->steps, &items);
    ensemble->steps = items;
    for (size_t i = 0; i < ensemble->step_count; i++) {
        struct ensemble_step step = step_fields(codec_object(slot_index(list, i)),
                                                ensemble->steps[i], ensemble->array_count);
        if (root.codec->reading) {
            ensemble->steps[i] = step;
        }
    }
}

static void blend_field(struct slot slot, enum blend *blend)
{
    static const char *const names[] = {
        [BLEND_ALONE] = "alone", [BLEND_VOTE] = "vote", [BLEND_WEIGHTS] = "weights"};
    const char *name = codec_string(slot, names[*blend]);
    *blend = BLEND_WEIGHTS;
    while (*blend != BLEND_ALONE && strcmp(names[*blend], name) != 0) {
        (*blend)--;
    }
    codec_require(slot, strcmp(names[*blend], name) == 0);
}

void ensemble_fields(struct slot root, struct ensemble *ensemble)
{
    struct slot list =
        codec_array(slot_key(root, "views"), &ensemble->input_count, 1, RECIPE_ROWS_MAX);
    for (size_t i = 0; i < ensemble->input_count; i++) {
        input_fields(codec_object(slot_index(list, i)), &ensemble->inputs[i], ensemble);
    }
    graph_fields(root, ensemble);
    blend_field(slot_key(root, "blend"), &ensemble->blend);
    list = codec_array(slot_key(root, "pipelines"), &ensemble->member_count, 1,
                       COUNT_OF(ensemble->members));
    for (size_t i = 0; i < ensemble->member_count; i++) {
        struct slot object = codec_object(slot_index(list, i));
        struct ensemble_member *member = &ensemble->members[i];
        codec_size(slot_key(object, "output"), &member->row, 0, INT32_MAX);
        codec_number(slot_key(object, "weight"), &member->weighting.weight, 1e-9, 1e9);
        codec_number(slot_key(object, "spread"), &member->weighting.scale, DBL_MIN, DBL_MAX);
    }
}
