#include "app/cli/cleaning_flags.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/preprocessing/artefacts.h"
#include "analysis/preprocessing/blinks.h"
#include "analysis/preprocessing/cleaning.h"
#include "base/memory.h"
#include "base/text.h"
#include "storage/import_limits.h"
#include "storage/review_file.h"

const struct flag cleaning_flags[] = {
    {"no-review", FLAG_SWITCH, NULL, "ignore the decisions saved by the Review screen"},
    {"reject", FLAG_TEXT, "N,M", "drop these trials, numbered from 1 as in Review"},
    {"reject-proposed", FLAG_SWITCH, NULL, "accept the proposed bad channels and rejections"},
    {"peak-limit", FLAG_NUMBER, "UV", "the peak above which a trial is proposed (default: 150)", 1,
     1e9},
    {"bad-channels", FLAG_TEXT, "A,B", "interpolate these channels from the others"},
    {"remove-blinks", FLAG_SWITCH, NULL, "remove the independent component proposed as blinks"},
    {"remove-components", FLAG_TEXT, "N,M", "remove these independent components, from 1"},
    {"high-pass", FLAG_NUMBER, "HZ", "filter out what lies below; 0 for none", 0, RATE_MAX},
    {"low-pass", FLAG_NUMBER, "HZ", "filter out what lies above; 0 for none", 0, RATE_MAX},
    {"notch", FLAG_NUMBER, "HZ", "filter out mains hum; 0 for none", 0, RATE_MAX},
    {"reference", FLAG_TEXT, "R", "average, recorded, or the mean of channels A,B"},
    {"laplacian", FLAG_SWITCH, NULL, "subtract each channel's nearest neighbours"},
    {"baseline", FLAG_NUMBER, "SECONDS", "subtract the mean of this long before each trial", 0, 60},
    {"resample", FLAG_NUMBER, "HZ", "lower the sampling rate", RATE_MIN, RATE_MAX},
    {0},
};

static bool check_channels(struct string_list *names, const char *flag, const char *text,
                           const struct dataset *dataset, struct error *error)
{
    bool ok = string_list_split(names, text, ',', error);
    for (size_t i = 0; ok && i < names->count; i++) {
        bool known = false;
        for (size_t r = 0; r < dataset->count; r++) {
            known |= recording_find_channel(&dataset->recordings[r], names->items[i]) >= 0;
        }
        ok = known || FAIL(error, "--%s names '%s', which is no channel. 'sotto info' lists them.",
                           flag, names->items[i]);
    }
    return ok;
}

static bool read_steps(struct cleaning_steps *steps, const struct arguments *arguments,
                       const struct dataset *dataset, struct error *error)
{
    steps->high_pass_hz = arguments_number(arguments, "high-pass", steps->high_pass_hz);
    steps->low_pass_hz = arguments_number(arguments, "low-pass", steps->low_pass_hz);
    steps->notch_hz = arguments_number(arguments, "notch", steps->notch_hz);
    steps->laplacian |= arguments_has(arguments, "laplacian");
    steps->baseline_seconds = arguments_number(arguments, "baseline", steps->baseline_seconds);
    steps->resample_hz = arguments_number(arguments, "resample", steps->resample_hz);
    if (steps->low_pass_hz > 0 && steps->high_pass_hz >= steps->low_pass_hz) {
        return FAIL_USAGE(error, "Nothing would pass the filters. Give a --high-pass below the "
                                 "--low-pass.");
    }
    const char *reference = arguments_text(arguments, "reference", NULL);
    if (!reference) {
        return true;
    }
    struct string_list names = {0};
    bool recorded = strcmp(reference, "recorded") == 0;
    bool ok = (recorded || strcmp(reference, "average") == 0 ||
               check_channels(&names, "reference", reference, dataset, error)) &&
              (text_copy(steps->reference, sizeof steps->reference, recorded ? "" : reference) ||
               FAIL_USAGE(error, "--reference is too long. Give fewer channels."));
    string_list_destroy(&names);
    return ok;
}

/* Sets `chosen[N - 1]` for each N in the flag's list. */
static bool read_numbers(bool *chosen, size_t count, const struct arguments *arguments,
                         const char *flag, struct error *error)
{
    struct string_list words = {0};
    bool ok = string_list_split(&words, arguments_text(arguments, flag, ""), ',', error);
    for (size_t i = 0; ok && i < words.count; i++) {
        int64_t number;
        ok =
            (text_to_integer(words.items[i], &number) && number >= 1 && number <= (int64_t)count) ||
            FAIL_USAGE(error, "--%s cannot hold '%s'. Give numbers from 1 to %zu.", flag,
                       words.items[i], count);
        if (ok) {
            chosen[number - 1] = true;
        }
    }
    string_list_destroy(&words);
    return ok;
}

static bool reject_listed(struct review *reviews, size_t count, const struct arguments *arguments,
                          struct error *error)
{
    size_t total = 0;
    for (size_t r = 0; r < count; r++) {
        total += reviews[r].trial_count;
    }
    bool *chosen = allocate(total, sizeof *chosen, error);
    bool ok = chosen && read_numbers(chosen, total, arguments, "reject", error);
    for (size_t r = 0, number = 0; ok && r < count; r++) {
        for (size_t i = 0; i < reviews[r].trial_count; i++) {
            if (chosen[number++]) {
                reviews[r].trials[i] = (struct trial_mark){DECIDED_REJECT, FLAW_CHOSEN};
            }
        }
    }
    free(chosen);
    return ok;
}

static bool mark_channels(struct review *review, const struct recording *recording,
                          const struct string_list *named, bool proposed, struct error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < named->count; i++) {
        int channel = recording_find_channel(recording, named->items[i]);
        ok = channel < 0 || review_set_bad(review, recording->channels[channel].name, true, error);
    }
    if (!ok || !proposed) {
        return ok;
    }
    struct channel_state *states = artefacts_judge_channels(recording, review, error);
    ok = states != NULL;
    for (size_t c = 0; ok && c < recording->channel_count; c++) {
        ok = states[c].flaw == FLAW_NONE ||
             review_set_bad(review, recording->channels[c].name, true, error);
    }
    free(states);
    return ok;
}

static bool remove_components(struct review *review, struct recording *recording,
                              const struct arguments *arguments, struct error *error)
{
    struct components *components = &review->components;
    bool blinks = arguments_has(arguments, "remove-blinks");
    if (!blinks && !arguments_has(arguments, "remove-components")) {
        return true;
    }
    if (components->count == 0 && !components_find(components, recording, review, NULL, error)) {
        return false;
    }
    if (blinks && components->blink != NO_COMPONENT) {
        components->removed[components->blink] = true;
    }
    return read_numbers(components->removed, components->count, arguments, "remove-components",
                        error) &&
           (!blinks || components->blink != NO_COMPONENT ||
            string_list_add(&recording->warnings, error, "No component looks like blinks."));
}

/* Judges the cleaned trials that nobody has decided on. Bad channels have been repaired by now. */
static bool reject_proposed(struct review *reviews, const struct dataset *dataset,
                            struct trial_filter filter, double peak_limit, struct error *error)
{
    struct trial_set set;
    struct channel_state *states = NULL;
    filter.keep_unlabelled = true;
    bool ok = trial_set_select(&set, dataset, &filter, error);
    for (size_t i = 0; ok && i < set.count; i++) {
        const struct trial *trial = &set.trials[i];
        const struct recording *recording = &dataset->recordings[trial->recording];
        struct review *review = &reviews[trial->recording];
        if (i == 0 || trial->recording != trial[-1].recording) {
            free(states);
            ok = (states = artefacts_channel_states(recording, review, error));
        }
        struct trial_mark *mark = &review->trials[trial->event->trial];
        if (ok && mark->decision == UNDECIDED) {
            mark->flaw =
                artefacts_judge_trial(recording, states, recording, trial->span, peak_limit, NULL)
                    .flaw;
            mark->decision = mark->flaw == FLAW_NONE ? UNDECIDED : DECIDED_REJECT;
        }
    }
    free(states);
    trial_set_destroy(&set);
    return ok;
}

static bool load_review(struct review *review, const struct recording *recording,
                        const struct arguments *arguments, struct error *error)
{
    if (!review_init(review, recording, error)) {
        return false;
    }
    if (arguments_has(arguments, "no-review") || review_file_load(review, recording, error)) {
        return true;
    }
    text_append(error->message, sizeof error->message, " --no-review ignores it.");
    return false;
}

static bool review_and_clean(struct review *reviews, const struct arguments *arguments,
                             struct dataset *dataset, const struct trial_filter *filter,
                             struct error *error)
{
    struct string_list bad = {0};
    bool proposed = arguments_has(arguments, "reject-proposed");
    bool ok = check_channels(&bad, "bad-channels", arguments_text(arguments, "bad-channels", ""),
                             dataset, error);
    for (size_t r = 0; ok && r < dataset->count; r++) {
        ok = load_review(&reviews[r], &dataset->recordings[r], arguments, error) &&
             read_steps(&reviews[r].steps, arguments, dataset, error);
    }
    ok = ok && reject_listed(reviews, dataset->count, arguments, error);
    for (size_t r = 0; ok && r < dataset->count; r++) {
        struct recording *recording = &dataset->recordings[r];
        ok = mark_channels(&reviews[r], recording, &bad, proposed, error) &&
             remove_components(&reviews[r], recording, arguments, error) &&
             cleaning_apply(recording, &reviews[r], NULL, error);
    }
    double peak_limit = arguments_number(arguments, "peak-limit", USUAL_PEAK_LIMIT);
    ok = ok && (!proposed || reject_proposed(reviews, dataset, *filter, peak_limit, error)) &&
         cleaning_conclude(dataset, reviews, error);
    string_list_destroy(&bad);
    return ok;
}

bool cleaning_flags_apply(const struct arguments *arguments, struct dataset *dataset,
                          const struct trial_filter *filter, struct error *error)
{
    struct review *reviews = allocate(dataset->count, sizeof *reviews, error);
    bool ok = reviews && review_and_clean(reviews, arguments, dataset, filter, error);
    reviews_free(reviews, dataset->count);
    return ok;
}

bool cleaning_flags_decide(struct review *reviews, const struct arguments *arguments,
                           struct dataset *dataset, const struct trial_filter *filter,
                           struct error *error)
{
    struct dataset cleaned = {0};
    bool ok = RESERVE(cleaned.recordings, cleaned.capacity, dataset->count, error);
    for (size_t r = 0; ok && r < dataset->count; r++) {
        ok = recording_copy(&cleaned.recordings[cleaned.count++], &dataset->recordings[r], error);
    }
    ok = ok && review_and_clean(reviews, arguments, &cleaned, filter, error) &&
         cleaning_conclude(dataset, reviews, error);
    for (size_t r = 0; ok && r < dataset->count; r++) {
        ok = string_list_extend(&dataset->recordings[r].warnings, &cleaned.recordings[r].warnings,
                                error);
    }
    dataset_destroy(&cleaned);
    return ok;
}
