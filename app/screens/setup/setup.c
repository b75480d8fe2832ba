/* The Setup screen: who is recorded, from which source, and with which paradigm. */
#include "app/screens/setup/draft.h"
#include "base/text.h"
#include "paradigm/paradigm_file.h"

static void enter(struct app *app, void *state)
{
    struct draft *draft = state;
    struct session *session = app->sitting.session;
    struct error error;
    if (!session || session->number == 0 || trial_plan_remaining(&session->plan) == 0) {
        sitting_close(&app->sitting);
    }
    if (draft->presets.count == 0) {
        text_copy(draft->out, sizeof draft->out, app->out);
        text_copy(draft->other_source, sizeof draft->other_source, "cykit:localhost:5151");
        if (paradigm_list_presets(&draft->presets, &error)) {
            draft_load(app, draft, NULL);
        } else {
            app_show_error(app, "The paradigms cannot be listed", &error);
        }
    }
    draft->next_dongle_check = 0;
    ui_focus(&app->ui, "participant");
}

static void destroy(void *state)
{
    string_list_destroy(&((struct draft *)state)->presets);
}

static bool begin(struct app *app, const struct draft *draft, const struct paradigm *paradigm,
                  struct error *error)
{
    const char *const specs[] = {"auto", "sim", draft->other_source};
    struct session_settings settings = {
        .modality = (enum modality)draft->modality,
        .seed = session_fresh_seed(),
        .device_delay = sitting_usual_delay(specs[draft->source]),
        .sync_patch = draft->sync_patch,
        .handedness = draft->handedness,
        .proficiency = draft->proficiency,
    };
    text_copy(settings.out, sizeof settings.out, draft_out(draft));
    text_copy(settings.participant, sizeof settings.participant, draft->participant);
    text_copy(settings.source, sizeof settings.source, specs[draft->source]);
    struct session *session = session_create(&settings, paradigm, error);
    if (session) {
        text_copy(app->out, sizeof app->out, settings.out);
    }
    return session && app_begin_sitting(app, session, error);
}

static void draw_length(struct ui *ui, struct rect row, const struct draft *draft,
                        const struct paradigm *paradigm)
{
    struct trial_plan plan;
    struct plan_request request = {.modality = (enum modality)draft->modality};
    if (trial_plan_create(&plan, paradigm, &request, &(struct error){0})) {
        size_t runs = (size_t)trial_plan_runs(&plan);
        ui_text(ui, row, TYPE_LABEL, ALIGN_LEFT,
                phrase("%zu trial%s in %zu run%s · %s without breaks", plan.count,
                       plural(plan.count), runs, plural(runs),
                       phrase_duration(trial_plan_seconds(&plan, paradigm))));
    }
    trial_plan_destroy(&plan);
}

static void draw_footer(struct app *app, const struct draft *draft, struct rect row)
{
    struct ui *ui = &app->ui;
    struct paradigm paradigm;
    struct error error;
    const char *problem = draft_paradigm(draft, &paradigm);
    if (!problem) {
        draw_length(ui, row, draft, &paradigm);
    }
    if (!problem && !session_check_participant(draft->participant, &error)) {
        problem = *draft->participant ? "The id takes letters and digits only."
                                      : "Enter a participant id to continue.";
    }
    if (ui_button_right(ui, &row, "Continue", problem ? BUTTON_DISABLED : BUTTON_PRIMARY) &&
        !begin(app, draft, &paradigm, &error)) {
        app_show_error(app, "The session cannot start", &error);
    }
    if (problem) {
        ui_text(ui, inset(row, GAP_SMALL, 0),
                coloured(TYPE_MUTED, *draft->participant ? COLOUR_WARNING : COLOUR_MUTED),
                ALIGN_RIGHT, problem);
    }
}

static void draw_in_progress(struct app *app, struct draft *draft, struct rect page)
{
    struct rect row = ui_empty_state(&app->ui, page, "A session is under way",
                                     "End it to set up another. Its trials are saved, and Home can "
                                     "resume it later.");
    row = centred(row, 320, row.h);
    if (ui_button(&app->ui, column_of(row, 0, 2, GAP_SMALL), "Carry on with it", BUTTON_PRIMARY)) {
        app_go(app, SCREEN_HEADSET);
    }
    if (ui_button(&app->ui, column_of(row, 1, 2, GAP_SMALL), "End it", BUTTON_PLAIN)) {
        sitting_close(&app->sitting);
        enter(app, draft);
    }
}

static void draw(struct app *app, void *state, struct rect page)
{
    struct draft *draft = state;
    if (app->sitting.stage != SITTING_CLOSED) {
        draw_in_progress(app, draft, page);
        return;
    }
    page = centred(page, PAGE_WIDTH, page.h);
    ui_page_heading(&app->ui, &page, "Set up a session",
                    "Nothing is recorded until you start a run.");
    struct rect cards = cut_top(&page, 416);
    cut_top(&page, GAP);
    draft_draw_session(app, draft, cut_left(&cards, cards.w * 0.41));
    cut_left(&cards, GAP);
    draft_draw_paradigm(app, draft, cards);
    draw_footer(app, draft, cut_top(&page, CONTROL_HEIGHT));
}

static const struct key_help keys[] = {
    {"Ctrl+U", "Clear the field"},
    {"Ctrl+V", "Paste"},
    {0},
};

const struct screen setup_screen = {"Setup", sizeof(struct draft), keys, draw, enter, destroy};
