/* The Live screen: choose a model, and start a session that it decodes. */
#include <stdlib.h>
#include <string.h>

#include "analysis/evaluation/wording.h"
#include "app/window/app.h"
#include "app/window/calibration.h"
#include "app/window/model_task.h"
#include "base/text.h"
#include "session/live_setup.h"
#include "session/model_file.h"

enum mode { MODE_CUED, MODE_FREE, MODES };
enum { MOST_ROUNDS = 100, BARE_MODEL_HEIGHT = 252, LEAST_MODEL_HEIGHT = 280 };

struct live_page {
    struct string_list paths; /* the dataset's models, then any from elsewhere */
    int chosen;
    struct model model;
    struct paradigm paradigm;
    struct string_list cautions;
    struct error problem; /* why the model is empty */
    char participant[PARTICIPANT_SIZE];
    int mode, rounds;
};

static void load_chosen(struct app *app, struct live_page *page)
{
    const char *path = page->paths.items[page->chosen];
    model_destroy(&page->model);
    string_list_destroy(&page->cautions);
    text_copy(app->model_path, sizeof app->model_path, path);
    if (!model_file_load(&page->model, path, &page->problem) ||
        !model_cautions(&page->model, &page->cautions, &page->problem) ||
        !live_paradigm(&page->paradigm, &page->model, &page->problem)) {
        model_destroy(&page->model);
    } else if (page->model.participants.count == 1) {
        text_copy(page->participant, sizeof page->participant, page->model.participants.items[0]);
    }
}

static void enter(struct app *app, void *state)
{
    struct live_page *page = state;
    struct error error;
    app_close_idle_acquisition(app);
    string_list_destroy(&page->paths);
    page->rounds = page->rounds ? page->rounds : USUAL_LIVE_ROUNDS;
    if (!models_list(app->out, &page->paths, &error) ||
        (*app->model_path && string_list_find(&page->paths, app->model_path) < 0 &&
         !string_list_add(&page->paths, &error, "%s", app->model_path))) {
        app_show_error(app, "The models cannot be listed", &error);
    }
    if (page->paths.count > 0) {
        int last_used = string_list_find(&page->paths, app->model_path);
        page->chosen = last_used < 0 ? (int)page->paths.count - 1 : last_used;
        load_chosen(app, page);
    }
}

static void destroy(void *state)
{
    struct live_page *page = state;
    string_list_destroy(&page->paths);
    string_list_destroy(&page->cautions);
    model_destroy(&page->model);
}

static void draw_facts(struct app *app, const struct live_page *page, struct rect *card)
{
    struct ui *ui = &app->ui;
    const struct model *model = &page->model;
    char labels[256] = "";
    for (size_t i = 0; i < model->labels.count; i++) {
        text_append(labels, sizeof labels, "%s%s", i ? ", " : "",
                    symbols_find(&app->symbols, model->labels.items[i]));
    }
    ui_figure(ui, cut_top(card, FIGURE_HEIGHT), "Tells apart", labels, TONE_NEUTRAL);
    ui_paragraph(ui, card, TYPE_MUTED, ALIGN_LEFT, training_score_sentence(&model->score).text);
    cut_top(card, GAP);
    for (size_t i = 0; i < page->cautions.count; i++) {
        ui_notice(ui, card, TONE_WARNING, NULL, page->cautions.items[i]);
    }
}

static bool follows_replay(const struct app *app, const struct live_page *page)
{
    return page->mode == MODE_CUED && source_replayed_path(source_form_spec(&app->source));
}

static double model_card_height(struct ui *ui, const struct live_page *page, double width)
{
    double height = BARE_MODEL_HEIGHT;
    for (size_t i = 0; i < page->cautions.count; i++) {
        height += ui_notice_height(ui, width, NULL, page->cautions.items[i]) + GAP_SMALL;
    }
    return fmax(height, LEAST_MODEL_HEIGHT);
}

static void draw_model(struct app *app, struct live_page *page, struct rect card)
{
    static const char *const modes[MODES] = {"Cued", "Free"};
    struct ui *ui = &app->ui;
    struct rect row = ui_form_row(ui, &card, "Model");
    if (ui_button_right(ui, &row, "Open another…", BUTTON_PLAIN)) {
        app_browse(app);
    }
    if (ui_stepper(ui, row, "model", path_name(page->paths.items[page->chosen]), 0,
                   (int)page->paths.count - 1, &page->chosen)) {
        load_chosen(app, page);
    }
    if (model_is_empty(&page->model)) {
        ui_notice(ui, &card, TONE_DANGER, NULL, page->problem.message);
        return;
    }
    struct rect note = cut_bottom(&card, 20);
    row = cut_bottom(&card, 64);
    draw_facts(app, page, &card);
    struct rect left = column_of(row, 0, 2, GAP);
    struct rect right = column_of(row, 1, 2, GAP);
    ui_choice(ui, ui_form_row(ui, &left, "Mode"), "mode", modes, MODES, &page->mode);
    if (!follows_replay(app, page)) {
        ui_stepper(ui, ui_form_row(ui, &right, "Length"), "rounds",
                   phrase("%zu trials", (size_t)page->rounds * page->paradigm.prompt_count), 1,
                   MOST_ROUNDS, &page->rounds);
    }
    ui_text(ui, note, TYPE_SMALL, ALIGN_LEFT,
            page->mode == MODE_CUED ? "Each trial has a prompt, and is scored against it."
                                    : "The participant chooses each prompt, so nothing is scored.");
}

static void begin(struct app *app, struct live_page *page)
{
    struct error error;
    struct session_settings settings =
        source_form_settings(&app->source, app->out, page->participant);
    struct session *session = NULL;
    settings.uncued = page->mode == MODE_FREE;
    page->paradigm.run_rounds[0] = page->rounds;
    if (live_adopt_model(&settings, &page->model, app->model_path, &error)) {
        session = follows_replay(app, page)
                      ? live_replay_create(&settings, &page->model, &error)
                      : live_session_create(&settings, &page->paradigm, &page->model, &error);
    }
    app_offer_acquisition(app, session, source_form_speed(&app->source), &error);
    if (session && !app->acquisition.session) {
        load_chosen(app, page); /* the session took the model, and then could not start */
    }
}

static void draw_no_model(struct app *app, struct rect area)
{
    struct rect row = ui_empty_state(&app->ui, area, "No model to try yet",
                                     "A calibration makes one in six minutes. So does the Train "
                                     "screen, from any recordings.");
    row = centred(row, 320, row.h);
    if (ui_button(&app->ui, column_of(row, 0, 2, GAP_SMALL), "Calibrate", BUTTON_PRIMARY)) {
        calibration_show_form(app);
    }
    if (ui_button(&app->ui, column_of(row, 1, 2, GAP_SMALL), "Open a model", BUTTON_PLAIN)) {
        app_browse(app);
    }
}

static void draw(struct app *app, void *state, struct rect area)
{
    struct ui *ui = &app->ui;
    struct live_page *page = state;
    if (form_draw_under_way(app, area)) {
        return;
    }
    if (page->paths.count == 0) {
        draw_no_model(app, area);
        return;
    }
    area = centred(area, PAGE_WIDTH, area.h);
    ui_page_heading(ui, &area, "Try a model live",
                    "Each trial is decoded as it ends, and recorded like any other.");
    double height = model_card_height(ui, page, area.w * (1 - FORM_SIDE_SHARE) - 3 * GAP);
    draw_model(app, page, form_draw_cards(app, &area, page->participant, height));
    bool usable = !model_is_empty(&page->model);
    size_t trials = (size_t)page->rounds * page->paradigm.prompt_count;
    const char *summary =
        follows_replay(app, page)
            ? "The recording's own trials"
            : phrase("%zu trials · %s", trials,
                     phrase_duration((double)trials * paradigm_trial_seconds(&page->paradigm)));
    if (form_footer(ui, cut_top(&area, CONTROL_HEIGHT), usable ? summary : "",
                    usable ? participant_problem(page->participant) : "Choose another model.",
                    "Continue")) {
        begin(app, page);
    }
}

static const struct key_help keys[] = {
    {"Enter", "Go on to the headset"},
    {0},
};

const struct screen live_screen = {"Live", sizeof(struct live_page), keys, draw, enter, destroy};
