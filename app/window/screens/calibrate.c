/* The Calibrate screen: a form that is already filled in and, after the session, its readout. */
#include <string.h>

#include "app/window/calibration.h"
#include "app/window/screens/readout_view.h"
#include "base/memory.h"
#include "base/text.h"
#include "paradigm/paradigm_file.h"

enum { FEWEST_PROMPTS = 2, MOST_PROMPTS = 4, CHIP_COLUMNS = 8, CHIP_PITCH = 44 };
enum { PLAN_HEIGHT = 312 };

struct calibrate {
    char participant[PARTICIPANT_SIZE];
    struct paradigm paradigm;
    bool chosen[PROMPTS_MAX];
    bool checks_rig;
    struct readout_view view;
};

static void enter(struct app *app, void *state)
{
    struct calibrate *page = state;
    struct error error;
    page->view = (struct readout_view){0};
    if (calibration_enter(app)) {
        return;
    }
    app_close_idle_acquisition(app);
    session_free_participant(app->out, page->participant);
    if (page->paradigm.prompt_count == 0 &&
        !(paradigm_load(&page->paradigm, CALIBRATION_PRESET, &error) &&
          paradigm_choose_prompts(&page->paradigm, NULL, page->chosen, &error))) {
        app_show_error(app, "Calibration cannot start", &error);
    }
}

static size_t list_prompts(const struct calibrate *page, char *labels, size_t size)
{
    size_t count = 0;
    labels[0] = '\0';
    for (size_t p = 0; p < page->paradigm.prompt_count; p++) {
        if (page->chosen[p]) {
            text_append(labels, size, "%s%s", count++ ? "," : "", page->paradigm.prompts[p].label);
        }
    }
    return count;
}

static void draw_plan(struct ui *ui, struct calibrate *page, struct rect card)
{
    ui_text(ui, cut_top(&card, 24), TYPE_CAPTION, ALIGN_LEFT, "Prompts: two to four");
    struct rect row = {0};
    for (size_t p = 0; p < page->paradigm.prompt_count; p++) {
        const struct prompt *prompt = &page->paradigm.prompts[p];
        row = p % CHIP_COLUMNS ? row : inset(cut_top(&card, CHIP_PITCH), 0, GAP_TIGHT);
        ui_chip(ui, column_of(row, (int)(p % CHIP_COLUMNS), CHIP_COLUMNS, GAP_SMALL), prompt->label,
                prompt->symbol, &page->chosen[p]);
    }
    cut_top(&card, GAP);
    ui_checkbox(ui, cut_top(&card, 32), "Check the rig first, with eyes open and closed (90 s)",
                &page->checks_rig);
    cut_top(&card, GAP);
    ui_text(ui, cut_top(&card, 24), TYPE_CAPTION, ALIGN_LEFT, "What happens");
    ui_paragraph(
        ui, &card, TYPE_MUTED, ALIGN_LEFT,
        "You fit the headset, and the participant imagines each prompt in turn. Sotto then "
        "says whether they can be told apart, and saves a model to try live.\nMany people "
        "are at chance, and Sotto says so when that is the result.");
}

static void draw_form(struct app *app, struct calibrate *page, struct rect area)
{
    struct ui *ui = &app->ui;
    area = centred(area, PAGE_WIDTH, area.h);
    ui_page_heading(ui, &area, "Calibrate", "Everything is filled in. Change only what you wish.");
    draw_plan(ui, page, form_draw_cards(app, &area, page->participant, PLAN_HEIGHT));

    size_t prompts = list_prompts(page, app->calibration.prompts, sizeof app->calibration.prompts);
    size_t trials = prompts * (size_t)paradigm_rounds(&page->paradigm);
    double seconds =
        page->paradigm.baseline + (double)trials * paradigm_trial_seconds(&page->paradigm);
    const char *problem = prompts < FEWEST_PROMPTS || prompts > MOST_PROMPTS
                              ? "Choose two to four prompts."
                              : participant_problem(page->participant);
    if (form_footer(ui, cut_top(&area, CONTROL_HEIGHT),
                    phrase("%zu trials · %s", trials, phrase_duration(seconds)), problem,
                    "Continue")) {
        struct session_settings settings =
            source_form_settings(&app->source, app->out, page->participant);
        calibration_begin(app, &settings, source_form_speed(&app->source), page->checks_rig);
    }
}

static void draw_readout(struct app *app, struct calibrate *page, struct rect area)
{
    struct ui *ui = &app->ui;
    bool found = app->readout.score.verdict == VERDICT_ABOVE_CHANCE;
    bool has_model = app->readout.score.verdict != VERDICT_CONFOUNDED;
    struct rect row = ui_page_heading(
        ui, &area, found ? "Calibrated" : "Nothing was found",
        has_model ? phrase("Model saved as %s", path_name(app->model_path)) : app->workspace.title);
    if (has_model &&
        ui_button_right(ui, &row, "Try it live", found ? BUTTON_PRIMARY : BUTTON_PLAIN)) {
        app_go(app, SCREEN_LIVE);
    }
    if (ui_button_right(ui, &row, "Review trials", BUTTON_PLAIN)) {
        app_go(app, SCREEN_REVIEW);
    }
    if (ui_button_right(ui, &row, "Calibrate again", found ? BUTTON_PLAIN : BUTTON_PRIMARY)) {
        calibration_show_form(app);
        text_copy(page->participant, PARTICIPANT_SIZE,
                  provenance_id(&app->workspace.dataset.recordings->provenance));
    }
    readout_view_draw(app, &page->view, &app->readout, area);
}

static void draw(struct app *app, void *state, struct rect area)
{
    if (calibration_has_readout(app)) {
        draw_readout(app, state, area);
    } else if (app->job.active) {
        ui_page_heading(&app->ui, &area, "Calibrating", app->workspace.title);
    } else if (!form_draw_under_way(app, area)) {
        draw_form(app, state, area);
    }
}

static const struct key_help keys[] = {
    {"Enter", "Go on"},
    {0},
};

const struct screen calibrate_screen = {"Calibrate", sizeof(struct calibrate), keys, draw, enter};
