#include "analysis/preprocessing/cleaning.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/preprocessing/epoch_cutter.h"
#include "analysis/preprocessing/mixing.h"
#include "analysis/preprocessing/resampler.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/workers.h"

enum { NOTE_SIZE = 512 };

struct pass {
    struct recording *recording;
    struct progress *progress;
    struct filter filter;
    struct resampler resampler;
    double ratio; /* the new rate ÷ the old */
};

static bool filter_channel(void *context, size_t channel, int worker, struct error *error)
{
    (void)worker;
    const struct pass *pass = context;
    const struct recording *recording = pass->recording;
    float *samples = recording->channels[channel].samples;
    double *precise = allocate(recording->sample_count, sizeof *precise, error);
    if (!precise) {
        return false;
    }
    for (size_t i = 0; i < recording->sample_count; i++) {
        precise[i] = samples[i];
    }
    for (int64_t start = 0; start < (int64_t)recording->sample_count;) {
        int64_t length = recording_segment_at(recording, start).length;
        filter_zero_phase(&pass->filter, precise + start, (size_t)length);
        start += length;
    }
    for (size_t i = 0; i < recording->sample_count; i++) {
        samples[i] = (float)precise[i];
    }
    free(precise);
    return progress_continue(pass->progress, error);
}

static struct span scaled(struct span span, double ratio)
{
    int64_t start = llround((double)span.start * ratio);
    return (struct span){start, llround((double)(span.start + span.length) * ratio) - start};
}

static bool resample_channel(void *context, size_t channel, int worker, struct error *error)
{
    (void)worker;
    const struct pass *pass = context;
    const struct recording *recording = pass->recording;
    float **samples = &recording->channels[channel].samples;
    struct span whole = {0, (int64_t)recording->sample_count};
    float *out = allocate((size_t)scaled(whole, pass->ratio).length, sizeof *out, error);
    if (!out) {
        return false;
    }
    for (int64_t start = 0; start < whole.length;) {
        struct span from = recording_segment_at(recording, start);
        struct span to = scaled(from, pass->ratio);
        resampler_run(&pass->resampler, *samples + start, (size_t)from.length, 0, out + to.start,
                      (size_t)to.length);
        start += from.length;
    }
    free(*samples);
    *samples = out;
    return progress_continue(pass->progress, error);
}

/* Moves each event, gap and join to its nearest sample at the new rate. */
static bool retime(struct recording *recording, double rate, struct error *error)
{
    double ratio = rate / recording->rate;
    int64_t count = llround((double)recording->sample_count * ratio);
    for (size_t i = 0; i < recording->event_count; i++) {
        struct event *event = &recording->events[i];
        struct span span = scaled(recording_event_span(recording, event), ratio);
        event->onset = (double)MIN(span.start, count - 1) / rate;
        event->duration = (double)span.length / rate;
    }
    size_t gaps = recording->gap_count;
    size_t joins = recording->join_count;
    recording->gap_count = recording->join_count = 0;
    recording->sample_count = (size_t)count;
    recording->rate = rate;
    bool ok = true;
    for (int64_t i = 0, end = 0; ok && i < (int64_t)gaps; i++) {
        struct span gap = scaled(recording->gaps[i], ratio);
        int64_t start = MAX(gap.start, end);
        end = MIN(MAX(gap.start + MAX(gap.length, 1), end), count);
        ok = start >= end || recording_add_gap(recording, (struct span){start, end - start}, error);
    }
    for (int64_t i = 0, last = 0; ok && i < (int64_t)joins; i++) {
        int64_t join = llround((double)recording->joins[i] * ratio);
        ok = join == last || join >= count || recording_add_join(recording, join, error);
        last = join;
    }
    return ok;
}

static bool resample(struct pass *pass, double rate, struct error *error)
{
    struct recording *recording = pass->recording;
    pass->ratio = rate / recording->rate;
    size_t count = (size_t)llround((double)recording->sample_count * pass->ratio);
    if (pass->ratio > 1 || count < 2) {
        return string_list_add(&recording->warnings, error,
                               "Kept the rate of %g Hz: resampling to %g Hz would %s.",
                               recording->rate, rate, count < 2 ? "leave nothing" : "add nothing");
    }
    bool ok = resampler_init(&pass->resampler, recording->rate, rate, count + 1, error) &&
              workers_run(0, recording->channel_count, resample_channel, pass, error) &&
              retime(recording, rate, error);
    resampler_destroy(&pass->resampler);
    return ok;
}

bool cleaning_apply(struct recording *recording, const struct review *review,
                    struct progress *progress, struct error *error)
{
    const struct cleaning_steps *steps = &review->steps;
    recording->baseline_seconds = steps->baseline_seconds;
    if (!review_changes_samples(review) || recording->sample_count == 0) {
        return true;
    }
    recording_drop_eog(recording);
    for (size_t c = 0; c < recording->channel_count; c++) {
        recording->channels[c].step = 0;
    }
    const struct preprocessing band = {steps->high_pass_hz, steps->low_pass_hz,
                                       .notch_hz = steps->notch_hz};
    struct pass pass = {recording, progress};
    bool mixes = review->bad_channels.count > 0 || *steps->reference || steps->laplacian;
    return (components_removed(&review->components) == 0 ||
            mixing_remove_components(recording, &review->components, error)) &&
           (!mixes || mixing_repair_and_refer(recording, review, error)) &&
           design_filter(&pass.filter, &band, recording->rate, &recording->warnings, error) &&
           (pass.filter.count == 0 ||
            workers_run(0, recording->channel_count, filter_channel, &pass, error)) &&
           (steps->resample_hz == 0 || steps->resample_hz == recording->rate ||
            resample(&pass, steps->resample_hz, error));
}

struct span cleaning_span(const struct recording *recorded, const struct recording *cleaned,
                          struct span span)
{
    span = scaled(span, cleaned->rate / recorded->rate);
    span.start = MIN(span.start, (int64_t)cleaned->sample_count - 1);
    span.length = CLAMP(span.length, 1, (int64_t)cleaned->sample_count - span.start);
    return span;
}

static void describe_rejections(char note[NOTE_SIZE], const struct review *reviews, size_t count)
{
    size_t flaws[FLAW_COUNT] = {0};
    size_t trials = 0;
    size_t rejected = 0;
    for (const struct review *review = reviews; review < reviews + count; review++) {
        for (size_t i = 0; i < review->trial_count; i++, trials++) {
            bool goes = review->trials[i].decision == DECIDED_REJECT;
            flaws[review->trials[i].flaw] += goes;
            rejected += goes;
        }
    }
    if (rejected == 0) {
        return;
    }
    text_append(note, NOTE_SIZE, "The review drops %zu of %zu trials", rejected, trials);
    const char *joint = ": ";
    for (enum flaw flaw = FLAW_CHOSEN; flaw < FLAW_COUNT; flaw++) {
        if (flaws[flaw] > 0) {
            text_append(note, NOTE_SIZE, "%s%zu %s%s", joint, flaws[flaw],
                        flaw == FLAW_CHOSEN ? "" : "for ", flaw_name(flaw));
            joint = ", ";
        }
    }
    text_append(note, NOTE_SIZE, ".");
}

static void describe_cleaning(char note[NOTE_SIZE], const struct review *review)
{
    const struct cleaning_steps *steps = &review->steps;
    const struct {
        const char *before, *after;
        double value;
    } numbers[] = {
        {"components removed:", "", (double)components_removed(&review->components)},
        {"high-pass", " Hz", steps->high_pass_hz},
        {"low-pass", " Hz", steps->low_pass_hz},
        {"notch", " Hz", steps->notch_hz},
        {"baseline", " s", steps->baseline_seconds},
        {"resampled to", " Hz", steps->resample_hz},
    };
    char list[NOTE_SIZE] = "";
    char names[128];
    if (review->bad_channels.count > 0) {
        text_append(list, sizeof list, "; bad channel%s %s", plural(review->bad_channels.count),
                    string_list_join(&review->bad_channels, names, sizeof names));
    }
    text_append(list, sizeof list, "%s%s%s", *steps->reference ? "; reference " : "",
                steps->reference, steps->laplacian ? "; Laplacian" : "");
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        if (numbers[i].value > 0) {
            text_append(list, sizeof list, "; %s %g%s", numbers[i].before, numbers[i].value,
                        numbers[i].after);
        }
    }
    if (*list) {
        text_append(note, NOTE_SIZE, CLEANING_NOTE "%s.", list + 2);
    }
}

bool cleaning_conclude(struct dataset *dataset, const struct review *reviews, struct error *error)
{
    char rejections[NOTE_SIZE] = "";
    describe_rejections(rejections, reviews, dataset->count);
    bool ok = true;
    for (size_t r = 0; ok && r < dataset->count; r++) {
        struct recording *recording = &dataset->recordings[r];
        for (size_t i = 0; i < recording->event_count; i++) {
            struct event *event = &recording->events[i];
            event->rejected = event->trial != NO_TRIAL &&
                              reviews[r].trials[event->trial].decision == DECIDED_REJECT;
            event->rejection =
                event->rejected ? flaw_name(reviews[r].trials[event->trial].flaw) : NULL;
        }
        char cleaning[NOTE_SIZE] = "";
        describe_cleaning(cleaning, &reviews[r]);
        ok = (!*rejections || string_list_add(&recording->warnings, error, "%s", rejections)) &&
             (!*cleaning || string_list_add(&recording->warnings, error, "%s", cleaning));
    }
    return ok;
}
