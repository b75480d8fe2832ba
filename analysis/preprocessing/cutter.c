#include "analysis/preprocessing/cutter.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/preprocessing/channel_filter.h"
#include "analysis/preprocessing/resampler.h"
#include "base/memory.h"
#include "base/workers.h"

/* Samples a channel below which starting threads costs more than it saves. */
enum { FEWEST_FOR_THREADS = 8192 };

static bool run_exact(struct filtered_channels *filtered, const struct filter *filter,
                      const float *const *channels, size_t count, size_t start, size_t length,
                      struct error *error)
{
    (void)count;
    if (!reserve(&filtered->samples, &filtered->capacity, length, sizeof(double), error)) {
        return false;
    }
    double *samples = filtered->samples;
    for (size_t i = 0; i < length; i++) {
        samples[i] = channels[0][start + i];
    }
    filter_zero_phase(filter, samples, length);
    return true;
}

static void copy_exact(float *rows, size_t count, const struct filtered_channels *filtered,
                       size_t start, size_t length)
{
    (void)count;
    const double *samples = filtered->samples;
    for (size_t i = 0; i < length; i++) {
        rows[i] = (float)samples[start + i];
    }
}

static const struct channel_filter exact_loop = {1, run_exact, copy_exact};

struct scratch {
    struct filtered_channels filtered;
    float *rows, *lead_in;
    size_t row_capacity, lead_in_capacity;
};

struct cutter {
    const struct cut_plan *plans;
    const struct cut_settings *settings;
    const struct channel_filter *loop;
    struct resampler *resamplers; /* by plan; empty where the rate is right already */
    size_t groups, jobs;          /* a job is one group of channels of one plan */
    atomic_size_t done;
    struct scratch scratch[WORKERS_MAX];
};

struct job {
    const struct cutter *cutter;
    const struct cut_plan *plan;
    const struct resampler *resampler;
    struct scratch *scratch;
    const float *channels[SIMD_WIDTH_MAX];
    size_t first, count;
    int64_t lead_in; /* samples before a cut that its trial steps read */
};

/* Makes one channel of a cut from `count` filtered samples, among which it begins at `start`. */
static void finish_channel(const struct job *job, const struct cut *cut, size_t channel,
                           const float *samples, size_t count, size_t start)
{
    const struct cut_plan *plan = job->plan;
    float *out = cut->samples ? cut->samples + channel * cut->length
                              : plan->outputs[channel].samples + cut->offset;
    if (job->resampler->weights) {
        resampler_run(job->resampler, samples, count, start, out, cut->length);
    } else {
        memcpy(out, samples + start, cut->length * sizeof *out);
    }
    size_t before = MIN((size_t)job->lead_in, start);
    const struct trial_signal signal = {
        out,    cut->length,          job->cutter->settings->rate, job->scratch->lead_in,
        before, plan->recording->rate};
    memcpy(signal.lead_in, samples + start - before, before * sizeof *samples);
    FOR_EACH_STEP (step, &plan->trial_steps) {
        step->type->adjust_trial(step, &signal);
    }
}

static bool make_cut(const struct job *job, const struct cut *cut, struct error *error)
{
    struct scratch *scratch = job->scratch;
    int64_t reach = (int64_t)job->resampler->reach;
    int64_t from = MAX(cut->span.start - MAX(reach, job->lead_in), cut->stretch.start);
    int64_t end =
        MIN(cut->span.start + cut->span.length + reach, cut->stretch.start + cut->stretch.length);
    size_t count = (size_t)(end - from);
    size_t start = (size_t)(cut->span.start - from);
    bool filtered = job->plan->filter.count > 0;
    if (!RESERVE(scratch->lead_in, scratch->lead_in_capacity, start + 1, error) ||
        (filtered && !RESERVE(scratch->rows, scratch->row_capacity, job->count * count, error))) {
        return false;
    }
    if (filtered) {
        job->cutter->loop->copy(scratch->rows, job->count, &scratch->filtered,
                                (size_t)(from - cut->stretch.start), count);
    }
    for (size_t c = 0; c < job->count; c++) {
        finish_channel(job, cut, job->first + c,
                       filtered ? scratch->rows + c * count : job->channels[c] + from, count,
                       start);
    }
    return true;
}

static bool run_job(void *context, size_t index, int worker, struct error *error)
{
    struct cutter *cutter = context;
    const struct cut_settings *settings = cutter->settings;
    const struct cut_plan *plan = &cutter->plans[index / cutter->groups];
    double history = cleaning_steps_history(&plan->trial_steps);
    struct job job = {cutter,
                      plan,
                      &cutter->resamplers[index / cutter->groups],
                      &cutter->scratch[worker],
                      .first = index % cutter->groups * cutter->loop->width,
                      .lead_in = recording_sample_at(plan->recording, history)};
    job.count = MIN(cutter->loop->width, settings->channels->count - job.first);
    for (size_t c = 0; c < job.count; c++) {
        int position =
            recording_find_channel(plan->recording, settings->channels->items[job.first + c]);
        job.channels[c] = plan->recording->channels[position].samples;
    }
    for (const struct cut *cut = plan->cuts; cut < plan->cuts + plan->cut_count; cut++) {
        bool is_new = cut == plan->cuts || cut->stretch.start != cut[-1].stretch.start;
        if (!progress_continue(settings->progress, error) ||
            (is_new && plan->filter.count > 0 &&
             !cutter->loop->run(&job.scratch->filtered, &plan->filter, job.channels, job.count,
                                (size_t)cut->stretch.start, (size_t)cut->stretch.length, error)) ||
            !make_cut(&job, cut, error)) {
            return false;
        }
    }
    /* A whole recording is one of several, whose caller knows how far it has come. */
    progress_report(plan->outputs ? NULL : settings->progress, "Filtering",
                    (double)++cutter->done / (double)cutter->jobs);
    return true;
}

static bool start_resampler(struct resampler *resampler, const struct cut_plan *plan, double rate,
                            struct error *error)
{
    size_t longest = 1;
    for (size_t i = 0; i < plan->cut_count; i++) {
        longest = MAX(longest, plan->cuts[i].length);
    }
    return plan->recording->rate == rate ||
           resampler_init(resampler, plan->recording->rate, rate, longest, error);
}

bool cutter_run(const struct cut_plan *plans, size_t count, const struct cut_settings *settings,
                struct error *error)
{
    static const struct channel_filter *const vector_loops[] = VARIANT_ADDRESSES(channel_filter);
    struct cutter cutter = {plans, settings,
                            settings->exact ? &exact_loop : vector_loops[vector_level()],
                            allocate(count, sizeof(struct resampler), error)};
    if (!cutter.resamplers) {
        return false;
    }
    cutter.groups = (settings->channels->count + cutter.loop->width - 1) / cutter.loop->width;
    cutter.jobs = count * cutter.groups;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        ok = start_resampler(&cutter.resamplers[i], &plans[i], settings->rate, error);
    }
    ok = ok && workers_run(settings->threads, cutter.jobs, run_job, &cutter, error);
    for (size_t i = 0; i < count; i++) {
        resampler_destroy(&cutter.resamplers[i]);
    }
    for (int worker = 0; worker < WORKERS_MAX; worker++) {
        free(cutter.scratch[worker].filtered.samples);
        free(cutter.scratch[worker].rows);
        free(cutter.scratch[worker].lead_in);
    }
    free(cutter.resamplers);
    return ok;
}

bool cutter_run_whole(struct channel *outputs, const struct recording *recording,
                      const struct filter *filter, double rate, struct progress *progress,
                      struct error *error)
{
    struct string_list names = {0};
    struct cut *cuts = allocate(recording->join_count + 1, sizeof *cuts, error);
    struct cut_plan plan = {recording, cuts, 0, outputs, *filter};
    for (int64_t start = 0; cuts && start < (int64_t)recording->sample_count;) {
        struct span from = recording_segment_at(recording, start);
        struct span to = span_scaled(from, rate / recording->rate);
        cuts[plan.cut_count++] =
            (struct cut){from, from, (size_t)to.length, NULL, (size_t)to.start};
        start += from.length;
    }
    const struct cut_settings settings = {
        &names, rate, true, recording->sample_count < FEWEST_FOR_THREADS ? 1 : 0, progress};
    bool ok =
        cuts && channel_names(&names, recording, error) && cutter_run(&plan, 1, &settings, error);
    string_list_destroy(&names);
    free(cuts);
    return ok;
}

bool cutter_design_filter(struct filter *filter, struct step_run run, struct error *error)
{
    bool ok = true;
    for (run.step = run.steps->items; ok && run.step->type; run.step++) {
        ok = !run.step->type->add_filter || run.step->type->add_filter(&run, filter, error);
    }
    return ok;
}

struct span span_scaled(struct span span, double ratio)
{
    int64_t start = llround((double)span.start * ratio);
    return (struct span){start, llround((double)(span.start + span.length) * ratio) - start};
}
