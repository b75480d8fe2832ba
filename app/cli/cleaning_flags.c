#include "app/cli/cleaning_flags.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/preprocessing/artefacts.h"
#include "analysis/preprocessing/blinks.h"
#include "analysis/preprocessing/cleaning.h"
#include "base/memory.h"
#include "base/text.h"
#include "storage/review_file.h"

enum { DECISION_FLAGS = 7 };

struct flag cleaning_flags[DECISION_FLAGS + CLEANING_STEPS_MAX] = {
    {"no-review", FLAG_SWITCH, NULL, "ignore the decisions saved by the Review screen"},
    {"reject", FLAG_TEXT, "N,M", "drop these trials, numbered from 1 as in Review"},
    {"reject-proposed", FLAG_SWITCH, NULL, "accept the proposed bad channels and rejections"},
    {"peak-limit", FLAG_NUMBER, "UV", "the peak above which a trial is proposed (default: 150)", 1,
     1e9},
    {"bad-channels", FLAG_TEXT, "A,B", "interpolate these channels from the others"},
    {"remove-blinks", FLAG_SWITCH, NULL, "remove the independent component proposed as blinks"},
    {"remove-components", FLAG_TEXT, "N,M", "remove these independent components, from 1"},
};

/* The commands' tables point to the list, so it is completed before main runs. */
__attribute__((constructor)) static void add_step_flags(void)
{
    static const enum flag_type types[] = {
        [STEP_SWITCH] = FLAG_SWITCH, [STEP_NUMBER] = FLAG_NUMBER, [STEP_TEXT] = FLAG_TEXT};
    struct flag *next = cleaning_flags + DECISION_FLAGS;
    const struct step_type *type;
    for (size_t i = 0; (type = step_type_at(i)); i++) {
        if (type->help) {
            *next++ = (struct flag){type->name, types[type->setting], type->placeholder,
                                    type->help, type->lowest,         type->highest};
        }
    }
}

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

/* A text is the step's word for none, one of the window's choices that is not a channel, such as
 * "average", or a list of channels. */
static bool read_text(struct step *step, const char *text, const struct dataset *dataset,
                      struct error *error)
{
    const struct step_type *type = step->type;
    if (strcmp(text, type->none) == 0) {
        return true;
    }
    bool is_word = false;
    for (size_t i = 0; i < STEP_CHOICES_MAX && type->texts[i]; i++) {
        is_word |= islower((unsigned char)*text) && strcmp(text, type->texts[i]) == 0;
    }
    struct string_list names = {0};
    bool ok = (is_word || check_channels(&names, type->name, text, dataset, error)) &&
              (text_copy(step->text, sizeof step->text, text) ||
               FAIL_USAGE(error, "--%s is too long. Give fewer channels.", type->name));
    string_list_destroy(&names);
    return ok;
}

/* Each flag replaces that step of the review. */
static bool read_steps(struct cleaning_steps *steps, const struct arguments *arguments,
                       const struct dataset *dataset, struct error *error)
{
    const struct step_type *type;
    for (size_t i = 0; (type = step_type_at(i)); i++) {
        if (!type->help || !arguments_has(arguments, type->name)) {
            continue;
        }
        struct step step = {type, type->setting == STEP_SWITCH};
        if (type->setting == STEP_NUMBER) {
            step.value = arguments_number(arguments, type->name, 0);
        } else if (type->setting == STEP_TEXT &&
                   !read_text(&step, arguments_text(arguments, type->name, ""), dataset, error)) {
            return false;
        }
        cleaning_steps_set(steps, step);
    }
    double low_pass = cleaning_steps_value(steps, &low_pass_step);
    return low_pass == 0 || cleaning_steps_value(steps, &high_pass_step) < low_pass ||
           FAIL_USAGE(error, "Nothing would pass the filters. Give a --high-pass below the "
                             "--low-pass.");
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
    const struct step_run run = {.record = &recording->cleaning, .recording_count = 1};
    return read_numbers(components->removed, components->count, arguments, "remove-components",
                        error) &&
           (!blinks || components->blink != NO_COMPONENT ||
            step_note(&run, OUTCOME_CHANGED, error, "No component looks like blinks.")) &&
           cleaning_record_warn(&recording->cleaning, &recording->warnings, error);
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

/* Every decision that can be made on the samples as recorded. */
static bool read_reviews(struct review *reviews, const struct arguments *arguments,
                         struct dataset *dataset, struct error *error)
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
             remove_components(&reviews[r], recording, arguments, error);
    }
    string_list_destroy(&bad);
    return ok;
}

static bool clean_and_judge(struct review *reviews, const struct arguments *arguments,
                            struct dataset *dataset, const struct trial_filter *filter,
                            struct error *error)
{
    bool ok = true;
    for (size_t r = 0; ok && r < dataset->count; r++) {
        ok = cleaning_apply(&dataset->recordings[r], &reviews[r], NULL, error);
    }
    double peak_limit = arguments_number(arguments, "peak-limit", USUAL_PEAK_LIMIT);
    return ok && (!arguments_has(arguments, "reject-proposed") ||
                  reject_proposed(reviews, dataset, *filter, peak_limit, error));
}

bool cleaning_flags_apply(const struct arguments *arguments, struct dataset *dataset,
                          const struct trial_filter *filter, struct error *error)
{
    struct review *reviews = allocate(dataset->count, sizeof *reviews, error);
    bool ok = reviews && read_reviews(reviews, arguments, dataset, error) &&
              clean_and_judge(reviews, arguments, dataset, filter, error) &&
              cleaning_conclude(dataset, reviews, error);
    reviews_free(reviews, dataset->count);
    return ok;
}

bool cleaning_flags_decide(struct review *reviews, const struct arguments *arguments,
                           struct dataset *dataset, const struct trial_filter *filter,
                           struct error *error)
{
    bool ok = read_reviews(reviews, arguments, dataset, error);
    if (ok && arguments_has(arguments, "reject-proposed")) {
        struct dataset copy = {0};
        ok = RESERVE(copy.recordings, copy.capacity, dataset->count, error);
        for (size_t r = 0; ok && r < dataset->count; r++) {
            ok = recording_copy(&copy.recordings[copy.count++], &dataset->recordings[r], error);
        }
        ok = ok && clean_and_judge(reviews, arguments, &copy, filter, error);
        dataset_destroy(&copy);
    }
    return ok && cleaning_conclude(dataset, reviews, error);
}
