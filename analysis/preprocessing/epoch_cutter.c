#include "analysis/preprocessing/epoch_cutter.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/numerics/moments.h"
#include "analysis/preprocessing/channel_filter.h"
#include "analysis/preprocessing/resampler.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/workers.h"

enum { DEFAULT_ORDER = 4, NOTCH_QUALITY = 30 };

/* A recording that has trials. */
struct source {
    const struct recording *recording;
    size_t first_trial, end_trial;
    struct filter filter;
    struct resampler resampler; /* empty if the rate is right already */
    int64_t baseline;           /* samples */
};

struct scratch {
    struct filtered_channels filtered;
    float *rows;
    size_t capacity;
};

struct cutter {
    struct epochs *epochs;
    const struct trial_set *trials;
    const struct preprocessing *preprocessing;
    const struct channel_filter *kernel;
    struct source *sources;
    size_t source_count;
    size_t groups; /* of channels; a job is one group of one source */
    struct progress *progress;
    atomic_size_t done;
    struct scratch scratch[WORKERS_MAX];
};

size_t trials_recording_end(const struct trial_set *trials, size_t first)
{
    size_t end = first;
    while (end < trials->count &&
           trials->trials[end].recording == trials->trials[first].recording) {
        end++;
    }
    return end;
}

/* Sets `hz` to 0, with a warning, if the rate is too low to hold that frequency. */
static bool limit_frequency(double *hz, const char *what, double rate, struct string_list *warnings,
                            struct error *error)
{
    if (*hz < rate / 2) {
        return true;
    }
    char warning[160] = "";
    text_append(warning, sizeof warning,
                "Left out the %g Hz %s: a rate of %g Hz is too low for it.", *hz, what, rate);
    *hz = 0;
    return string_list_intern(warnings, warning, error) >= 0;
}

bool design_filter(struct filter *filter, const struct preprocessing *asked, double rate,
                   struct string_list *warnings, struct error *error)
{
    double high = asked->high_hz;
    double notch = asked->notch_hz;
    return limit_frequency(&high, "low-pass filter", rate, warnings, error) &&
           limit_frequency(&notch, "notch", rate, warnings, error) &&
           ((asked->low_hz == 0 && high == 0) ||
            filter_add_butterworth(filter, asked->order ? asked->order : DEFAULT_ORDER,
                                   asked->low_hz, high, rate, error)) &&
           (notch == 0 || filter_add_notch(filter, notch, NOTCH_QUALITY, rate, error));
}

static bool prepare_sources(struct cutter *cutter, const struct dataset *dataset,
                            struct error *error)
{
    struct epochs *epochs = cutter->epochs;
    const struct trial_set *trials = cutter->trials;
    size_t without_baseline = 0;
    for (size_t first = 0; first < trials->count; first = trials_recording_end(trials, first)) {
        const struct recording *recording = &dataset->recordings[trials->trials[first].recording];
        struct source *source = &cutter->sources[cutter->source_count++];
        *source = (struct source){recording, first, trials_recording_end(trials, first)};
        source->baseline = recording_sample_at(
            recording, recording->baseline_seconds > 0 ? recording->baseline_seconds
                                                       : cutter->preprocessing->baseline_seconds);
        for (size_t i = first; source->baseline > 0 && i < source->end_trial; i++) {
            int64_t start = trials->trials[i].span.start;
            without_baseline += recording_segment_at(recording, start).start == start;
        }
        if (!design_filter(&source->filter, cutter->preprocessing, recording->rate,
                           &epochs->warnings, error) ||
            (recording->rate != epochs->rate &&
             !resampler_init(&source->resampler, recording->rate, epochs->rate, epochs->longest,
                             error))) {
            return false;
        }
    }
    return without_baseline == 0 ||
           string_list_add(&epochs->warnings, error,
                           "Nothing was recorded just before %zu trial%s, so the trial's own mean "
                           "is the baseline.",
                           without_baseline, plural(without_baseline));
}

/* Makes one channel of an epoch from `count` filtered samples, in which the trial is `span`. */
static void finish_channel(const struct cutter *cutter, const struct source *source,
                           const float *samples, size_t count, struct span span, float *out,
                           size_t length)
{
    if (source->resampler.weights) {
        resampler_run(&source->resampler, samples, count, (size_t)span.start, out, length);
    } else {
        memcpy(out, samples + span.start, length * sizeof *out);
    }
    if (source->baseline == 0 && !cutter->preprocessing->centre) {
        return;
    }
    size_t before = cutter->preprocessing->centre ? 0 : (size_t)MIN(source->baseline, span.start);
    double level =
        before > 0 ? signal_mean(samples + span.start - before, before) : signal_mean(out, length);
    for (size_t i = 0; i < length; i++) {
        out[i] = (float)(out[i] - level);
    }
}

/* The channels of one job, within the segment that it has reached. */
struct group {
    const struct source *source;
    const float *channels[SIMD_WIDTH_MAX];
    size_t first, count;
    struct span segment;
};

static bool cut_trial(const struct cutter *cutter, const struct group *group, size_t index,
                      struct scratch *scratch, struct error *error)
{
    const struct source *source = group->source;
    const struct epoch *epoch = &cutter->epochs->items[index];
    struct span span = cutter->trials->trials[index].span;
    int64_t reach = (int64_t)source->resampler.reach;
    int64_t from = MAX(span.start - MAX(reach, source->baseline), group->segment.start);
    int64_t end =
        MIN(span.start + span.length + reach, group->segment.start + group->segment.length);
    size_t count = (size_t)(end - from);
    span.start -= from;
    bool filtered = source->filter.count > 0;
    if (filtered) {
        if (!RESERVE(scratch->rows, scratch->capacity, group->count * count, error)) {
            return false;
        }
        cutter->kernel->copy(scratch->rows, group->count, &scratch->filtered,
                             (size_t)(from - group->segment.start), count);
    }
    for (size_t c = 0; c < group->count; c++) {
        finish_channel(cutter, source,
                       filtered ? scratch->rows + c * count : group->channels[c] + from, count,
                       span, epoch->samples + (group->first + c) * epoch->length, epoch->length);
    }
    return true;
}

static bool cut_group(void *context, size_t job, int worker, struct error *error)
{
    struct cutter *cutter = context;
    struct scratch *scratch = &cutter->scratch[worker];
    const struct source *source = &cutter->sources[job / cutter->groups];
    const struct recording *recording = source->recording;
    const struct string_list *names = &cutter->epochs->channels;
    struct group group = {.source = source, .first = job % cutter->groups * cutter->kernel->width};
    group.count = MIN(cutter->kernel->width, names->count - group.first);
    for (size_t c = 0; c < group.count; c++) {
        int position = recording_find_channel(recording, names->items[group.first + c]);
        group.channels[c] = recording->channels[position].samples;
    }
    for (size_t i = source->first_trial; i < source->end_trial; i++) {
        struct span segment = recording_segment_at(recording, cutter->trials->trials[i].span.start);
        bool is_new = i == source->first_trial || segment.start != group.segment.start;
        group.segment = segment;
        if (!progress_continue(cutter->progress, error) ||
            (is_new && source->filter.count > 0 &&
             !cutter->kernel->run(&scratch->filtered, &source->filter, group.channels, group.count,
                                  (size_t)segment.start, (size_t)segment.length, error)) ||
            !cut_trial(cutter, &group, i, scratch, error)) {
            return false;
        }
    }
    progress_report(cutter->progress, "Filtering",
                    (double)++cutter->done / (double)(cutter->source_count * cutter->groups));
    return true;
}

bool epochs_cut(struct epochs *epochs, const struct dataset *dataset,
                const struct trial_set *trials, const struct preprocessing *preprocessing,
                int threads, struct progress *progress, struct error *error)
{
    static const struct channel_filter *const kernels[] = {VARIANT_ADDRESSES(channel_filter)};
    struct cutter cutter = {epochs, trials, preprocessing, kernels[vector_level()],
                            .progress = progress};
    cutter.groups = (epochs->channels.count + cutter.kernel->width - 1) / cutter.kernel->width;
    cutter.sources = allocate(dataset->count, sizeof *cutter.sources, error);
    bool ok = cutter.sources && prepare_sources(&cutter, dataset, error) &&
              workers_run(threads, cutter.source_count * cutter.groups, cut_group, &cutter, error);
    for (size_t i = 0; i < cutter.source_count; i++) {
        resampler_destroy(&cutter.sources[i].resampler);
    }
    for (int worker = 0; worker < WORKERS_MAX; worker++) {
        free(cutter.scratch[worker].filtered.samples);
        free(cutter.scratch[worker].rows);
    }
    free(cutter.sources);
    return ok;
}
