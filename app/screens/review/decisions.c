/* Everything that changes a review. */
#include "app/screens/review/desk.h"

/* One thing that the user did, which may change several reviews. */
struct action {
    struct app *app;
    struct desk *desk;
    size_t changes;
    bool failed;
    struct error error;
};

/* The review, ready to be changed; or NULL. Recordings must come in order. */
static struct review *edit(struct action *action, size_t recording, bool cleans)
{
    struct history *history = &action->desk->history;
    struct review *review = &action->app->library.shelf.reviews[recording];
    if (action->changes > 0 && history->changes[history->done - 1].recording == recording) {
        history->changes[history->done - 1].cleans |= cleans;
        return review;
    }
    struct change change = {recording, .opens = action->changes == 0, .cleans = cleans};
    action->failed = action->failed || !history_note(history, change, review, &action->error);
    action->changes += !action->failed;
    return action->failed ? NULL : review;
}

static void take_effect(struct app *app, struct desk *desk, const struct change *change)
{
    library_save_review(&app->library, change->recording);
    desk->cleaning_version += change->cleans;
    desk->version++;
    desk->list_stale = true;
    desk->status[0] = '\0';
    readout_destroy(&app->readout); /* it was of other data */
}

static void finish(struct action *action)
{
    const struct history *history = &action->desk->history;
    for (size_t i = history->done - action->changes; i < history->done; i++) {
        take_effect(action->app, action->desk, &history->changes[i]);
    }
    if (action->failed) {
        app_show_error(action->app, "That was not changed", &action->error);
    }
}

void travel_history(struct app *app, struct desk *desk, bool back)
{
    struct history *history = &desk->history;
    for (bool more = history->done != (back ? 0 : history->count); more;) {
        take_effect(app, desk, history_step(history, app->library.shelf.reviews, back));
        more = history->done < history->count && !history->changes[history->done].opens;
    }
}

void decide_trial(struct app *app, struct desk *desk, enum decision decision)
{
    struct action action = {app, desk};
    const struct entry *entry = desk_entry(desk);
    if (entry->trial == NO_TRIAL || entry_mark(desk, desk->current).decision == decision) {
        return;
    }
    enum flaw flaw = entry_finding(desk, desk->current).flaw;
    struct review *review = edit(&action, entry->recording, false);
    if (review) {
        review->trials[entry->trial] = (struct trial_mark){
            decision, decision == DECIDED_KEEP ? FLAW_NONE : MAX(flaw, FLAW_CHOSEN)};
    }
    finish(&action);
}

void decide_channel(struct app *app, struct desk *desk, const char *name)
{
    struct action action = {app, desk};
    struct review *review = edit(&action, desk_entry(desk)->recording, true);
    action.failed =
        !review || !review_set_bad(review, name, !review_is_bad(review, name), &action.error);
    finish(&action);
}

void decide_steps(struct app *app, struct desk *desk, const struct cleaning_steps *steps)
{
    struct action action = {app, desk};
    for (size_t r = 0; r < app->library.shelf.count; r++) {
        struct review *review = edit(&action, r, true);
        if (review) {
            review->steps = *steps;
        }
    }
    finish(&action);
}

void decide_component(struct app *app, struct desk *desk, int component)
{
    struct action action = {app, desk};
    struct review *review = edit(&action, desk_entry(desk)->recording, true);
    if (review) {
        review->components.removed[component] ^= true;
    }
    finish(&action);
}

void accept_proposals(struct app *app, struct desk *desk)
{
    struct action action = {app, desk};
    struct review *review;
    for (size_t r = 0, i = 0; r < app->library.dataset.count; r++) {
        const struct recording *recording = &app->library.dataset.recordings[r];
        for (size_t c = 0; c < recording->channel_count; c++) {
            if (channel_proposal(desk, r, c) != FLAW_NONE && (review = edit(&action, r, true))) {
                action.failed |=
                    !review_set_bad(review, recording->channels[c].name, true, &action.error);
            }
        }
        for (; i < desk->count && desk->entries[i].recording == r; i++) {
            if (entry_is_proposed(desk, i) && (review = edit(&action, r, false))) {
                review->trials[desk->entries[i].trial] =
                    (struct trial_mark){DECIDED_REJECT, entry_finding(desk, i).flaw};
            }
        }
    }
    finish(&action);
}

static bool find_work(void *context, struct progress *progress, struct error *error)
{
    struct desk *desk = context;
    size_t r = desk_entry(desk)->recording;
    progress_report(progress, "FastICA", 0.5);
    components_destroy(&desk->found);
    return components_find(&desk->found, &desk->library->dataset.recordings[r], desk_review(desk),
                           progress, error);
}

static void adopt_components(struct app *app, void *context)
{
    struct desk *desk = context;
    struct action action = {app, desk};
    bool cleans = components_removed(&desk_review(desk)->components) > 0;
    struct review *review = edit(&action, desk_entry(desk)->recording, cleans);
    if (review) {
        components_destroy(&review->components);
        review->components = desk->found;
        desk->found = (struct components){0};
        desk->component = MAX(review->components.blink, 0);
    }
    finish(&action);
}

void find_components(struct app *app, struct desk *desk)
{
    app_start_task(
        app, (struct task_spec){"Finding components", true, find_work, desk, adopt_components});
}
