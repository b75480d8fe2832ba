/* The Setup screen: who is recorded, from which source, and with which paradigm. */
#include "app/window/screens/setup/draft.h"
#include "base/memory.h"
#include "base/text.h"
#include "paradigm/paradigm_file.h"

static void enter(struct app *app, void *state)
{
    struct draft *draft = state;
    struct error error;
    app_close_idle_acquisition(app);
    if (draft->presets.count == 0) {
        text_copy(draft->out, sizeof draft->out, app->out);
        if (!paradigm_list_presets(&draft->presets, &error)) {
            app_show_error(app, "The paradigms cannot be listed", &error);
        } else if (!*draft->loaded && draft->presets.count > 0) {
            draft_load(app, draft, draft->presets.items[0]);
        }
        draft->preset = MAX(string_list_find(&draft->presets, draft->loaded), 0);
    }
    ui_focus(&app->ui, "participant");
}

static void destroy(void *state)
{
    string_list_destroy(&((struct draft *)state)->presets);
}

static void begin(struct app *app, const struct draft *draft, const struct paradigm *paradigm)
{
    struct error error;
    struct session_settings settings =
        source_form_settings(&app->source, draft_out(draft), draft->participant);
    settings.modality = (enum modality)draft->modality;
    settings.rig.sync_patch = draft->sync_patch;
    settings.handedness = draft->handedness;
    settings.proficiency = draft->proficiency;
    struct session *session = session_create(&settings, paradigm, &error);
    if (session) {
        text_copy(app->out, sizeof app->out, settings.out);
    }
    app_offer_acquisition(app, session, source_form_speed(&app->source), &error);
}

static const char *describe_length(const struct draft *draft, const struct paradigm *paradigm)
{
    struct trial_plan plan;
    struct plan_request request = {.modality = (enum modality)draft->modality};
    const char *text = "";
    if (trial_plan_create(&plan, paradigm, &request, &(struct error){0})) {
        size_t runs = (size_t)trial_plan_runs(&plan);
        text =
            phrase("%zu trial%s in %zu run%s · %s without breaks", plan.count, plural(plan.count),
                   runs, plural(runs), phrase_duration(trial_plan_seconds(&plan, paradigm)));
    }
    trial_plan_destroy(&plan);
    return text;
}

static void draw_footer(struct app *app, const struct draft *draft, struct rect row)
{
    struct paradigm paradigm;
    const char *problem = draft_paradigm(draft, &paradigm);
    if (form_footer(&app->ui, row, problem ? "" : describe_length(draft, &paradigm),
                    problem ? problem : participant_problem(draft->participant), "Continue")) {
        begin(app, draft, &paradigm);
    }
}

static void draw(struct app *app, void *state, struct rect page)
{
    struct draft *draft = state;
    if (form_draw_under_way(app, page)) {
        return;
    }
    page = centred(page, PAGE_WIDTH, page.h);
    ui_page_heading(&app->ui, &page, "Set up a session",
                    "Nothing is recorded until you start a run.");
    struct rect cards = cut_top(&page, FORM_HEIGHT);
    cut_top(&page, GAP);
    draft_draw_session(app, draft, cut_left(&cards, cards.w * FORM_SIDE_SHARE));
    cut_left(&cards, GAP);
    draft_draw_paradigm(app, draft, cards);
    draw_footer(app, draft, cut_top(&page, CONTROL_HEIGHT));
}

static const struct key_help keys[] = {
    {"Ctrl+U", "Clear the field"},
    {"Ctrl+V", "Paste"},
    {0},
};

const struct screen setup_screen = {"Setup", sizeof(struct draft), keys,        draw, enter,
                                    destroy, draft_keep,           draft_recall};
