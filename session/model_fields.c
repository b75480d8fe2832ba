#include "session/model_fields.h"

#include <float.h>
#include <string.h>

#include "analysis/model/trial_fingerprint.h"
#include "base/memory.h"
#include "storage/import_limits.h"

enum { LONGEST_TRIAL = 1 << 24 }; /* samples */

static const double farthest_seconds = 1e6;
static const double longest_history = 60;        /* seconds, as the longest baseline */
static const int64_t latest_time = 253402300799; /* the end of the year 9999 */

static void score_fields(struct slot object, struct score *score)
{
    struct slot slot = slot_key(object, "verdict");
    const char *verdict = codec_string(slot, verdict_name(score->verdict));
    score->verdict = strcmp(verdict, verdict_name(VERDICT_ABOVE_CHANCE)) == 0 ? VERDICT_ABOVE_CHANCE
                                                                              : VERDICT_CHANCE;
    codec_require(slot, strcmp(verdict, verdict_name(score->verdict)) == 0);
    codec_number(slot_key(object, "balanced_accuracy"), &score->balanced_accuracy, 0, 1);
    codec_number(slot_key(object, "interval_low"), &score->interval[0], 0, 1);
    codec_number(slot_key(object, "interval_high"), &score->interval[1], 0, 1);
    codec_number(slot_key(object, "chance"), &score->chance, 0, 1);
    codec_number(slot_key(object, "p_value"), &score->p_value, 0, 1);
    codec_size(slot_key(object, "trials"), &score->trials, 1, INT32_MAX);
}

static void training_fields(struct slot object, struct model *model)
{
    model->created = codec_integer(slot_key(object, "created"), model->created, 0, latest_time);
    struct slot slot = slot_key(object, "origin");
    const char *origin = codec_string(slot, origin_name(model->origin));
    model->origin = origin_from_name(origin);
    codec_require(slot, strcmp(origin, origin_name(model->origin)) == 0);
    model->seed = (uint64_t)codec_integer(slot_key(object, "seed"), (int64_t)model->seed, INT64_MIN,
                                          INT64_MAX);
    codec_text(slot_key(object, "recipe"), model->recipe, sizeof model->recipe);
    codec_text(slot_key(object, "task"), model->task, sizeof model->task);
    codec_text(slot_key(object, "method"), model->method, sizeof model->method);
    codec_texts(slot_key(object, "prompts"), &model->prompts, 0, SIZE_MAX);
    codec_texts(slot_key(object, "files"), &model->files, 0, SIZE_MAX);
    codec_texts(slot_key(object, "participants"), &model->participants, 0, SIZE_MAX);
    slot = slot_key(object, "sketches");
    codec_matrix(slot, &model->fingerprints);
    codec_require(slot, model->fingerprints.columns == TRIAL_FINGERPRINT_SIZE);
}

static void signal_fields(struct slot object, struct model *model)
{
    codec_texts(slot_key(object, "channels"), &model->channels, 1, CHANNELS_MAX);
    codec_number(slot_key(object, "rate"), &model->rate, RATE_MIN, RATE_MAX);
    struct slot slot = slot_key(object, "phase");
    const char *name = codec_string(slot, model->phase.name);
    struct phase phase = phase_from_name(name);
    codec_require(slot, strcmp(name, phase.name) == 0);
    model->phase = phase;
    codec_flag(slot_key(object, "has_window"), &model->has_window);
    codec_number(slot_key(object, "window_start"), &model->window_start, -farthest_seconds,
                 farthest_seconds);
    codec_number(slot_key(object, "window_end"), &model->window_end, model->window_start,
                 farthest_seconds);
    codec_flag(slot_key(object, "self_paced"), &model->self_paced);
    codec_size(slot_key(object, "length"), &model->length, 1, LONGEST_TRIAL);
    codec_number(slot_key(object, "history_seconds"), &model->history_seconds, 0, longest_history);
}

static void component_fields(struct slot object, struct components *components)
{
    codec_texts(slot_key(object, "channels"), &components->channels, 0, CHANNELS_MAX);
    size_t width = components->channels.count;
    struct matrix filters = {components->filters, components->count, width};
    struct matrix patterns = {components->patterns, components->count, width};
    codec_matrix(slot_key(object, "filters"), &filters);
    codec_matrix(slot_key(object, "patterns"), &patterns);
    components->filters = filters.values;
    components->patterns = patterns.values;
    components->blink = NO_COMPONENT;
    if (codec_require(slot_key(object, "filters"),
                      filters.rows <= COMPONENTS_MAX && filters.columns == width &&
                          matrix_has_shape(&patterns, filters.rows, width))) {
        components->count = filters.rows;
        memset(components->removed, true, components->count);
    }
}

/* In format 1 the cleaning has no resampling step. */
static void cleaning_fields(struct slot object, struct model *model)
{
    struct codec *codec = object.codec;
    struct review *cleaning = &model->cleaning;
    component_fields(codec_object(slot_key(object, "removed_components")), &cleaning->components);
    codec_texts(slot_key(object, "bad_channels"), &cleaning->bad_channels, 0, CHANNELS_MAX);
    struct slot resampling = slot_key(object, resample_step.key);
    if (codec->reading && codec->format == 1) {
        codec_require(resampling,
                      !json_object_set_new(object.parent, resampling.key, json_real(0)));
    }
    codec_steps(object, &cleaning->steps, 2, STEPS_OF_REVIEW);
    double rate = cleaning_steps_value(&cleaning->steps, &resample_step);
    codec_require(resampling, rate == 0 || rate == model->rate);
    codec->format = MAX(codec->format, rate > 0 ? 2 : 1);
}

/* The filter's outputs are named only if it drops a channel, which format 1 cannot say. */
static void session_fit_fields(struct slot root, struct spatial_filter *filter)
{
    struct codec *codec = root.codec;
    size_t outputs = filter->channels.count;
    codec_floats(slot_key(root, "repairs"), &filter->weights, &outputs, &filter->inputs);
    if (outputs != filter->inputs) {
        codec->format = MAX(codec->format, 2);
        codec_require(slot_key(root, "repairs"), outputs < filter->inputs);
        codec_texts(slot_key(root, "repaired_channels"), &filter->channels, outputs, outputs);
    }
    /* Otherwise they keep their inputs' names, and are only counted here. */
    for (size_t c = filter->channels.count; !codec->failed && c < outputs; c++) {
        codec->failed = !string_list_add(&filter->channels, codec->error, "%zu", c + 1);
    }
}

/* In format 1 a recipe that removes each trial's mean ignores the cleaning's baseline. Such a
 * model answers as it always has if the baseline moves to its other inputs. */
static void keep_format_1_baseline(struct codec *codec, struct model *model)
{
    struct step baseline = {&baseline_step,
                            cleaning_steps_value(&model->cleaning.steps, &baseline_step)};
    bool conflicts = false;
    for (size_t i = 0; baseline.value > 0 && i < model->ensemble.input_count; i++) {
        conflicts |=
            !!cleaning_steps_find(&model->ensemble.inputs[i].source.preprocessing, &centre_step);
    }
    if (conflicts && !codec->reading) {
        codec->format = MAX(codec->format, 2);
    } else if (conflicts && codec->format == 1) {
        cleaning_steps_set(&model->cleaning.steps, (struct step){&baseline_step, 0});
        for (size_t i = 0; i < model->ensemble.input_count; i++) {
            struct cleaning_steps *steps = &model->ensemble.inputs[i].source.preprocessing;
            bool centres = cleaning_steps_find(steps, &centre_step);
            cleaning_steps_set(steps, centres ? (struct step){&baseline_step, 0} : baseline);
        }
    }
}

static void confidence_fields(struct slot object, struct confidence_scale *scale, size_t classes)
{
    codec_number(slot_key(object, "reach"), &scale->reach, 0, DBL_MAX);
    codec_number(slot_key(object, "gain"), &scale->gain, 0, 1e6);
    codec_number(slot_key(object, "ceiling"), &scale->ceiling, classes ? 1 / (double)classes : 1,
                 1);
}

void model_fields(struct slot root, struct model *model)
{
    codec_texts(slot_key(root, "labels"), &model->labels, 2, MODEL_CLASSES_MAX);
    score_fields(codec_object(slot_key(root, "score")), &model->score);
    training_fields(codec_object(slot_key(root, "training")), model);
    signal_fields(codec_object(slot_key(root, "signal")), model);
    cleaning_fields(codec_object(slot_key(root, "cleaning")), model);
    confidence_fields(codec_object(slot_key(root, "confidence")), &model->confidence,
                      model->labels.count);
    session_fit_fields(root, &model->session_fit.filter);
    ensemble_fields(root, &model->ensemble);
    for (size_t i = 0; i < model->ensemble.input_count; i++) {
        bool needed = cleaning_steps_are_fitted(&model->ensemble.inputs[i].source.preprocessing);
        codec_require(slot_key(root, "repairs"), !needed || model->session_fit.filter.weights);
    }
    keep_format_1_baseline(root.codec, model);
}
