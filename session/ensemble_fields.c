#include <float.h>
#include <string.h>

#include "base/memory.h"
#include "session/model_fields.h"
#include "storage/import_limits.h"

enum {
    HIGHEST_ORDER = 8,
    NODES_MAX = RECIPE_ROWS_MAX * BRANCH_HEADS_MAX * CHAIN_STEPS_MAX * 2,
    ARRAYS_MAX = NODES_MAX * FITTED_PARTS_MAX,
};

static const double longest_baseline = 60; /* seconds */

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

static void preprocessing_fields(struct slot object, struct preprocessing *steps,
                                 struct ensemble *ensemble)
{
    codec_number(slot_key(object, "low_hz"), &steps->low_hz, 0, RATE_MAX);
    codec_number(slot_key(object, "high_hz"), &steps->high_hz, 0, RATE_MAX);
    codec_number(slot_key(object, "notch_hz"), &steps->notch_hz, 0, RATE_MAX);
    steps->order = (int)codec_integer(slot_key(object, "order"), steps->order, 0, HIGHEST_ORDER);
    codec_number(slot_key(object, "baseline_seconds"), &steps->baseline_seconds, 0,
                 longest_baseline);
    frequency_field(slot_key(object, "highest_rate"), &steps->highest_rate);
    text_field(slot_key(object, "dropped"), &steps->dropped, ensemble);
    text_field(slot_key(object, "reference"), &steps->reference, ensemble);
    codec_flag(slot_key(object, "centre"), &steps->centre);
    codec_flag(slot_key(object, "repair_bad_channels"), &steps->repair_bad_channels);
    codec_flag(slot_key(object, "remove_blinks"), &steps->remove_blinks);
    codec_flag(slot_key(object, "laplacian"), &steps->laplacian);
}

static void feature_fields(struct slot object, struct ensemble_view *view,
                           struct ensemble *ensemble)
{
    struct feature_settings *features = &view->source.features;
    text_field(slot_key(object, "sets"), &features->sets, ensemble);
    codec_require(slot_key(object, "sets"), features->sets || view->source.covariances);
    text_field(slot_key(object, "omit"), &features->omit, ensemble);
    features->mel_filters = (int)codec_integer(slot_key(object, "mel_filters"),
                                               features->mel_filters, 0, MEL_FILTERS_MAX);
    codec_flag(slot_key(object, "relative_energy"), &features->relative_energy);
    frequency_field(slot_key(object, "highest_hz"), &features->highest_hz);
    codec_flag(slot_key(object, "has_windows"), &view->has_windows);
    codec_number(slot_key(object, "window_seconds"), &view->windows.seconds, 0, DBL_MAX);
    codec_number(slot_key(object, "step_seconds"), &view->windows.step_seconds, 0, DBL_MAX);
    codec_flag(slot_key(object, "drops_ends"), &view->windows.drops_ends);
}

static void view_fields(struct slot object, struct ensemble_view *view, struct ensemble *ensemble)
{
    struct row_source *source = &view->source;
    preprocessing_fields(codec_object(slot_key(object, "preprocessing")), &source->preprocessing,
                         ensemble);
    codec_flag(slot_key(object, "covariances"), &source->covariances);
    struct slot bands =
        codec_array(slot_key(object, "bands"), &source->band_count, 0, SOURCE_BANDS_MAX);
    for (size_t i = 0; i < source->band_count; i++) {
        struct slot band = codec_object(slot_index(bands, i));
        codec_number(slot_key(band, "low_hz"), &source->bands[i].low_hz, 0, RATE_MAX);
        codec_number(slot_key(band, "high_hz"), &source->bands[i].high_hz, 0, RATE_MAX);
    }
    feature_fields(codec_object(slot_key(object, "features")), view, ensemble);
    codec_size(slot_key(object, "columns"), &view->columns, 1, INT32_MAX);
}

/* Returns the node, as the one given must not be written to. */
static struct ensemble_node node_fields(struct slot object, struct ensemble_node node,
                                        size_t array_count)
{
    struct codec *codec = object.codec;
    const char *name =
        codec_string(slot_key(object, "stage"), node.stage ? node.stage->name : NULL);
    node.stage = ensemble_find_stage(name);
    if (!node.stage && !codec->failed) {
        codec->failed = true;
        error_set(codec->error, ERROR_FAILED,
                  "It has a step, '%.40s', that this Sotto does not know.", name);
    }
    codec_size(slot_key(object, "input"), &node.input, 0, INT32_MAX);
    size_t count = codec->reading ? 0 : FITTED_PARTS_MAX;
    struct slot arrays = codec_array(slot_key(object, "arrays"), &count, 0, FITTED_PARTS_MAX);
    for (size_t i = 0; i < FITTED_PARTS_MAX; i++) {
        node.arrays[i] = i < count ? (int)codec_integer(slot_index(arrays, i), node.arrays[i],
                                                        NO_ARRAY, (int64_t)array_count - 1)
                                   : NO_ARRAY;
    }
    return node;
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

static void step_fields(struct slot root, struct ensemble *ensemble)
{
    void *items = ensemble->arrays;
    struct slot list = open_list(slot_key(root, "arrays"), &ensemble->array_count, ARRAYS_MAX,
                                 sizeof *ensemble->arrays, &items);
    ensemble->arrays = items;
    for (size_t i = 0; i < ensemble->array_count; i++) {
        codec_matrix(slot_index(list, i), &ensemble->arrays[i]);
    }
    items = ensemble->nodes;
    list = open_list(slot_key(root, "steps"), &ensemble->node_count, NODES_MAX,
                     sizeof *ensemble->nodes, &items);
    ensemble->nodes = items;
    for (size_t i = 0; i < ensemble->node_count; i++) {
        struct ensemble_node node = node_fields(codec_object(slot_index(list, i)),
                                                ensemble->nodes[i], ensemble->array_count);
        if (root.codec->reading) {
            ensemble->nodes[i] = node;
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
    codec_matrix(slot_key(root, "repairs"), &ensemble->repairs);
    struct slot list =
        codec_array(slot_key(root, "views"), &ensemble->view_count, 1, RECIPE_ROWS_MAX);
    for (size_t i = 0; i < ensemble->view_count; i++) {
        view_fields(codec_object(slot_index(list, i)), &ensemble->views[i], ensemble);
    }
    step_fields(root, ensemble);
    blend_field(slot_key(root, "blend"), &ensemble->blend);
    list = codec_array(slot_key(root, "pipelines"), &ensemble->voice_count, 1,
                       COUNT_OF(ensemble->voices));
    for (size_t i = 0; i < ensemble->voice_count; i++) {
        struct slot object = codec_object(slot_index(list, i));
        struct ensemble_voice *voice = &ensemble->voices[i];
        codec_size(slot_key(object, "output"), &voice->row, 0, INT32_MAX);
        codec_number(slot_key(object, "weight"), &voice->say.weight, 1e-9, 1e9);
        codec_number(slot_key(object, "spread"), &voice->say.spread, DBL_MIN, DBL_MAX);
    }
}
