/* The slow work behind the views. It fills `pending`, which nothing draws, and reads the rest of
 * the desk, which cannot change while a task covers the window. */
#include <stdlib.h>
#include <string.h>

#include "analysis/preprocessing/cleaning.h"
#include "analysis/preprocessing/spatial.h"
#include "app/window/screens/review/review_screen.h"

static void survey_destroy(struct survey *survey)
{
    for (size_t r = 0; r < survey->shown.count; r++) {
        free(survey->channels[r]);
        if (survey->owned[r]) {
            recording_destroy(&survey->shown.recordings[r]);
        }
    }
    free(survey->shown.recordings);
    free(survey->owned);
    free(survey->channels);
    free(survey->findings);
    free(survey->peaks);
    string_list_destroy(&survey->rows);
    *survey = (struct survey){0};
}

static void discard(struct products *products, enum product product)
{
    if (product == PRODUCT_SURVEY) {
        survey_destroy(&products->survey);
    } else if (product == PRODUCT_SUMMARY) {
        summary_destroy(&products->summary);
        string_list_destroy(&products->groups);
    } else {
        envelope_destroy(&products->envelopes[0]);
        envelope_destroy(&products->envelopes[1]);
    }
}

void products_destroy(struct products *products)
{
    for (enum product product = 0; product < PRODUCT_COUNT; product++) {
        discard(products, product);
    }
}

static bool survey_recording(struct survey *survey, const struct workspace *workspace,
                             struct progress *progress, struct error *error)
{
    size_t r = survey->shown.count++;
    const struct recording *recorded = &workspace->dataset.recordings[r];
    const struct review *review = &workspace->reviews.reviews[r];
    struct recording *shown = &survey->shown.recordings[r];
    progress_report(progress, "Cleaning", (double)r / (double)workspace->dataset.count);
    survey->owned[r] = review_changes_samples(review);
    if (!survey->owned[r]) {
        *shown = *recorded;
    }
    bool ok = true;
    for (size_t c = 0; ok && c < recorded->channel_count; c++) {
        const char *name = recorded->channels[c].name;
        ok = channel_position(&survey->rows, name) >= 0 ||
             string_list_add(&survey->rows, error, "%s", name);
    }
    return ok && (survey->channels[r] = artefacts_judge_channels(recorded, review, error)) &&
           (!survey->owned[r] || recording_copy(shown, recorded, error)) &&
           cleaning_apply(shown, review, progress, error);
}

static double typical_peak(const float *peaks, size_t count)
{
    double sum = 0;
    double terms = 0;
    for (size_t i = 0; i < count; i++) {
        sum += peaks[i] > 0 ? logf(peaks[i]) : 0;
        terms += peaks[i] > 0;
    }
    return exp(sum / fmax(terms, 1));
}

/* `own` and `sources` are scratch, as long as the rows. */
static void judge_entry(struct review_screen *screen, size_t entry, float *own, int *sources)
{
    struct survey *survey = &screen->pending.survey;
    size_t r = screen->entries[entry].recording;
    const struct recording *recorded = &screen->workspace->dataset.recordings[r];
    const struct recording *cleaned = survey->owned[r] ? &survey->shown.recordings[r] : recorded;
    survey->findings[entry] = artefacts_judge_trial(
        recorded, survey->channels[r], cleaned,
        cleaning_span(recorded, cleaned, screen->entries[entry].judged), USUAL_PEAK_LIMIT, own);
    for (size_t row = 0; row < survey->rows.count; row++) {
        if (entry == 0 || screen->entries[entry - 1].recording != r) {
            sources[row] = recording_find_channel(recorded, survey->rows.items[row]);
        }
        survey->peaks[entry * survey->rows.count + row] =
            sources[row] < 0 ? NAN : own[sources[row]];
    }
}

static bool judge_entries(struct review_screen *screen, struct progress *progress,
                          struct error *error)
{
    struct survey *survey = &screen->pending.survey;
    size_t width = survey->rows.count;
    float *own = allocate(width, sizeof *own, error);
    int *sources = allocate(width, sizeof *sources, error);
    survey->peaks = allocate(screen->count, width * sizeof *survey->peaks, error);
    bool ok = own && sources && survey->peaks;
    for (size_t i = 0; ok && i < screen->count; i++) {
        judge_entry(screen, i, own, sources);
        ok = progress_continue(progress, error);
    }
    survey->typical_peak = ok ? typical_peak(survey->peaks, screen->count * width) : 0;
    free(own);
    free(sources);
    return ok;
}

static bool make_survey(struct review_screen *screen, struct progress *progress,
                        struct error *error)
{
    const struct dataset *dataset = &screen->workspace->dataset;
    struct survey *survey = &screen->pending.survey;
    survey->shown.recordings = allocate(dataset->count, sizeof(struct recording), error);
    survey->owned = allocate(dataset->count, sizeof(bool), error);
    survey->channels = allocate(dataset->count, sizeof(struct channel_state *), error);
    survey->findings = allocate(screen->count, sizeof *survey->findings, error);
    bool ok = survey->shown.recordings && survey->owned && survey->channels && survey->findings;
    while (ok && survey->shown.count < dataset->count) {
        ok = survey_recording(survey, screen->workspace, progress, error);
    }
    return ok && judge_entries(screen, progress, error);
}

static bool name_groups(struct review_screen *screen, struct error *error)
{
    const struct dataset *dataset = &screen->workspace->dataset;
    bool ok =
        screen->grouping || string_list_extend(&screen->pending.groups, &screen->labels, error);
    for (size_t r = 0; ok && screen->grouping && r < dataset->count; r++) {
        const char *path = dataset->recordings[r].path;
        const char *run = strstr(path_name(path), "_run-");
        ok = run ? string_list_add(&screen->pending.groups, error, "%.*s",
                                   (int)strcspn(run + 1, "_."), run + 1)
                 : string_list_add(&screen->pending.groups, error, "%s", path_name(path));
    }
    return ok;
}

static bool make_summary(struct review_screen *screen, struct progress *progress,
                         struct error *error)
{
    const struct dataset *shown = &screen->ready.survey.shown;
    struct trial_set set = {allocate(screen->count, sizeof *set.trials, error)};
    bool ok = set.trials && name_groups(screen, error);
    for (size_t i = 0; ok && i < screen->count; i++) {
        const struct entry *entry = &screen->entries[i];
        size_t r = entry->recording;
        if (entry_mark(screen, i).decision != DECIDED_REJECT) {
            set.trials[set.count++] = (struct trial){
                r, NULL,
                cleaning_span(&screen->workspace->dataset.recordings[r], &shown->recordings[r],
                              entry->judged),
                screen->grouping ? (int)r : string_list_find(&screen->labels, entry->label)};
        }
    }
    ok = ok && (set.count > 0 || FAIL(error, "Every trial is rejected. Keep some to see this.")) &&
         summary_make(&screen->pending.summary, shown, &set, screen->pending.groups.count, progress,
                      error);
    trial_set_destroy(&set);
    return ok;
}

static bool products_make(struct review_screen *screen, enum product product,
                          struct progress *progress, struct error *error)
{
    struct envelope *envelopes = screen->pending.envelopes;
    discard(&screen->pending, product);
    if (product != PRODUCT_ENVELOPES) {
        return (product == PRODUCT_SURVEY ? make_survey : make_summary)(screen, progress, error);
    }
    return envelope_make(&envelopes[0], review_screen_recorded(screen), error) &&
           (!screen->ready.survey.owned[review_screen_row(screen)->recording] ||
            envelope_make(&envelopes[1], review_screen_cleaned(screen), error));
}

static bool work(void *context, struct progress *progress, struct error *error)
{
    struct review_screen *screen = context;
    return products_make(screen, screen->making, progress, error);
}

static void adopt(void *context)
{
    struct review_screen *screen = context;
    struct products *ready = &screen->ready;
    discard(ready, screen->making);
    if (screen->making == PRODUCT_SURVEY) {
        ready->survey = screen->pending.survey;
        screen->pending.survey = (struct survey){0};
        screen->list_stale = true;
    } else if (screen->making == PRODUCT_SUMMARY) {
        ready->summary = screen->pending.summary;
        ready->groups = screen->pending.groups;
        screen->pending.summary = (struct summary){0};
        screen->pending.groups = (struct string_list){0};
    } else {
        memcpy(ready->envelopes, screen->pending.envelopes, sizeof ready->envelopes);
        memset(screen->pending.envelopes, 0, sizeof ready->envelopes);
    }
    screen->made[screen->making] = screen->tried[screen->making];
}

/* Changes whenever the product would; never 0. */
static uint64_t state_for(const struct review_screen *screen, enum product product)
{
    uint64_t version = product == PRODUCT_SUMMARY ? screen->version : screen->cleaning_version;
    uint64_t choice = product == PRODUCT_SUMMARY     ? (uint64_t)screen->grouping
                      : product == PRODUCT_ENVELOPES ? review_screen_row(screen)->recording
                                                     : 0;
    return (version + 1) << 32 | choice;
}

bool products_need(struct review_screen *screen, enum product product)
{
    static const char *const titles[] = {"Checking the trials", "Averaging", "Drawing the run"};
    if (product != PRODUCT_SURVEY && !products_need(screen, PRODUCT_SURVEY)) {
        return false;
    }
    uint64_t state = state_for(screen, product);
    if (screen->made[product] != state && screen->tried[product] != state &&
        !background_is_busy(screen->background)) {
        screen->tried[product] = state;
        screen->making = product;
        background_start(screen->background,
                         (struct background_task){titles[product], true, work, screen, adopt});
    }
    return screen->made[product] == state;
}
