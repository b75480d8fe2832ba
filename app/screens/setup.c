/* The Setup screen: who is recorded, from which source, and with which paradigm. */
#include <string.h>

#include "app/app.h"
#include "base/memory.h"
#include "base/text.h"
#include "device/dongle_list.h"
#include "paradigm/paradigm_file.h"

enum source_choice { SOURCE_DONGLE, SOURCE_SIMULATOR, SOURCE_OTHER };

static const tick_t dongle_check_interval = TICK_SECOND;

struct setup {
    char participant[PARTICIPANT_SIZE];
    int modality, source;
    char other_source[PATH_SIZE];
    char out[PATH_SIZE];
    bool sync_patch;

    struct string_list presets;
    int preset;
    struct paradigm paradigm; /* as in its file */
    bool chosen[PROMPTS_MAX];
    int rounds;

    enum stream_state dongle_state;
    struct error dongle_problem;
    tick_t next_dongle_check;
};

static void load_preset(struct app *app, struct setup *setup)
{
    struct error error;
    if (!paradigm_load(&setup->paradigm, setup->presets.items[setup->preset], &error)) {
        setup->paradigm.prompt_count = 0;
        app_show_error(app, "The paradigm cannot be read", &error);
    }
    setup->rounds = MAX(paradigm_rounds(&setup->paradigm), 1);
    for (size_t i = 0; i < PROMPTS_MAX; i++) {
        setup->chosen[i] = true;
    }
}

static void enter(struct app *app, void *state)
{
    struct setup *setup = state;
    struct error error;
    if (app->sitting.stage != SITTING_CLOSED &&
        (app->sitting.session->number == 0 || plan_remaining(&app->sitting.session->plan) == 0)) {
        sitting_close(&app->sitting);
    }
    if (setup->presets.count == 0) {
        text_copy(setup->out, sizeof setup->out, app->out);
        text_copy(setup->other_source, sizeof setup->other_source, "cykit:localhost:5151");
        if (!paradigm_list_presets(&setup->presets, &error)) {
            app_show_error(app, "The paradigms cannot be listed", &error);
        } else if (setup->presets.count > 0) {
            int usual = string_list_find(&setup->presets, DEFAULT_PARADIGM);
            setup->preset = MAX(usual, 0);
            load_preset(app, setup);
        }
    }
    setup->next_dongle_check = 0;
    ui_focus(&app->ui, "participant");
}

static void destroy(void *state)
{
    string_list_destroy(&((struct setup *)state)->presets);
}

static void check_dongle(struct ui *ui, struct setup *setup)
{
    if (tick_now() >= setup->next_dongle_check) {
        struct dongle_list list;
        const struct dongle *dongle;
        dongle_list_scan(&list);
        setup->dongle_state = dongle_list_choose(&list, "", &dongle, &setup->dongle_problem);
        setup->next_dongle_check = tick_now() + dongle_check_interval;
    }
    ui_redraw_in(ui, setup->next_dongle_check - tick_now());
}

static void draw_source(struct ui *ui, struct setup *setup, struct rect *card)
{
    static const char *const sources[] = {"Dongle", "Simulator", "Other"};
    ui_choice(ui, ui_form_row(ui, card, "Signal source"), "source", sources, 3, &setup->source);
    if (setup->source == SOURCE_OTHER) {
        ui_field(
            ui, ui_form_row(ui, card, "cykit:HOST:PORT, replay:FILE, capture:FILE or sim:effect=0"),
            "other source", "", setup->other_source, sizeof setup->other_source);
    } else if (setup->source == SOURCE_SIMULATOR) {
        ui_notice(ui, card, TONE_NEUTRAL, NULL,
                  "A made-up EPOC+ with an effect to find. Every file is marked as simulated.");
    } else if (check_dongle(ui, setup), setup->dongle_state == STREAM_CONNECTING) {
        ui_notice(ui, card, TONE_GOOD, NULL, "A dongle is plugged in.");
    } else {
        ui_notice(ui, card, TONE_WARNING, NULL, setup->dongle_problem.message);
        struct rect row = cut_top(card, CONTROL_HEIGHT);
        if (ui_button_left(ui, &row, "Use the simulator", BUTTON_PLAIN)) {
            setup->source = SOURCE_SIMULATOR;
        }
    }
}

static void draw_session_card(struct ui *ui, struct setup *setup, struct rect card)
{
    static const char *const modalities[] = {"Imagined speech", "Inner speech"};
    card = ui_card(ui, card, "Session");
    ui_field(ui, ui_form_row(ui, &card, "Participant id: letters and digits, never a name"),
             "participant", "Such as 01", setup->participant, sizeof setup->participant);
    ui_choice(ui, ui_form_row(ui, &card, "Task"), "modality", modalities, 2, &setup->modality);
    ui_field(ui, ui_form_row(ui, &card, "Save in"), "out", DEFAULT_OUT, setup->out,
             sizeof setup->out);
    draw_source(ui, setup, &card);
}

static void draw_prompts(struct ui *ui, struct setup *setup, struct rect *card)
{
    const struct paradigm *paradigm = &setup->paradigm;
    struct rect caption = cut_top(card, 24);
    bool all = true;
    for (size_t i = 0; i < paradigm->prompt_count; i++) {
        all &= setup->chosen[i];
    }
    if (ui_button(ui, cut_right(&caption, 56), all ? "None" : "All", BUTTON_QUIET)) {
        memset(setup->chosen, !all, sizeof setup->chosen);
    }
    ui_text(ui, caption, TYPE_CAPTION, ALIGN_LEFT, "Prompts");
    cut_top(card, GAP_TIGHT);
    const int columns = 8;
    struct rect row = {0};
    for (size_t i = 0; i < paradigm->prompt_count; i++) {
        if (i % columns == 0) {
            row = cut_top(card, CONTROL_HEIGHT);
            cut_top(card, GAP_SMALL);
        }
        ui_chip(ui, column_of(row, (int)(i % columns), columns, GAP_SMALL),
                phrase("prompt %s", paradigm->prompts[i].label), paradigm->prompts[i].symbol,
                &setup->chosen[i]);
    }
    cut_top(card, GAP_TIGHT);
}

static void draw_trial_outline(struct ui *ui, const struct paradigm *paradigm, struct rect row)
{
    double room = row.w - 2 * (double)paradigm->phase_count + 2;
    double least = 64;
    double spare = room - least * (double)paradigm->phase_count;
    for (size_t i = 0; i < paradigm->phase_count; i++) {
        const struct phase_plan *phase = &paradigm->phases[i];
        struct rect cell =
            cut_left(&row, least + spare * phase->seconds / paradigm_trial_seconds(paradigm));
        cut_left(&row, 2);
        draw_rect(&ui->canvas, cell, 4, faded(phase_colour(phase->phase), 0.16));
        ui_text(ui, cell, coloured(TYPE_SMALL, COLOUR_TEXT), ALIGN_CENTRE,
                phrase("%s %g s", phase_name(phase->phase), phase->seconds));
    }
}

static void draw_paradigm_card(struct app *app, struct setup *setup, struct rect card)
{
    struct ui *ui = &app->ui;
    card = ui_card(ui, card, "Paradigm");
    struct rect row = cut_top(&card, 68);
    struct rect left = column_of(row, 0, 2, GAP);
    struct rect right = column_of(row, 1, 2, GAP);
    if (ui_stepper(ui, ui_form_row(ui, &left, "Preset"), "preset", setup->paradigm.title, 0,
                   (int)setup->presets.count - 1, &setup->preset)) {
        load_preset(app, setup);
    }
    ui_stepper(ui, ui_form_row(ui, &right, "Repetitions of each prompt"), "rounds",
               phrase("%d", setup->rounds), 1, ROUNDS_MAX, &setup->rounds);
    ui_paragraph(ui, &card, TYPE_MUTED, ALIGN_LEFT, setup->paradigm.description);
    cut_top(&card, GAP_SMALL);
    draw_prompts(ui, setup, &card);
    draw_trial_outline(ui, &setup->paradigm, ui_form_row(ui, &card, "One trial"));
    ui_checkbox(ui, cut_top(&card, ROW_HEIGHT), "Show a patch for a photodiode",
                &setup->sync_patch);
}

static void apply_choices(const struct setup *setup, struct paradigm *paradigm)
{
    *paradigm = setup->paradigm;
    paradigm->prompt_count = 0;
    for (size_t i = 0; i < setup->paradigm.prompt_count; i++) {
        if (setup->chosen[i]) {
            paradigm->prompts[paradigm->prompt_count++] = setup->paradigm.prompts[i];
        }
    }
    if (paradigm->prompt_count > 0) {
        paradigm_set_rounds(paradigm, setup->rounds);
    }
}

static bool begin(struct app *app, struct setup *setup, const struct paradigm *paradigm,
                  struct error *error)
{
    const char *const specs[] = {"auto", "sim", setup->other_source};
    struct session_settings settings = {
        .modality = (enum modality)setup->modality,
        .seed = session_fresh_seed(),
        .device_delay = sitting_usual_delay(specs[setup->source]),
        .sync_patch = setup->sync_patch,
    };
    text_copy(settings.out, sizeof settings.out, *setup->out ? setup->out : DEFAULT_OUT);
    text_copy(settings.participant, sizeof settings.participant, setup->participant);
    text_copy(settings.source, sizeof settings.source, specs[setup->source]);
    struct session *session = session_create(&settings, paradigm, error);
    if (session) {
        text_copy(app->out, sizeof app->out, settings.out);
    }
    return session && app_begin_sitting(app, session, error);
}

static void draw_footer(struct app *app, struct setup *setup, struct rect row)
{
    struct ui *ui = &app->ui;
    struct paradigm paradigm;
    struct error error;
    apply_choices(setup, &paradigm);
    size_t trials = paradigm.prompt_count * (size_t)setup->rounds;
    bool named = session_check_participant(setup->participant, &error);
    if (ui_button_right(ui, &row, "Continue", named && trials ? BUTTON_PRIMARY : BUTTON_DISABLED) &&
        !begin(app, setup, &paradigm, &error)) {
        app_show_error(app, "The session cannot start", &error);
    }
    if (trials == 0 || !named) {
        const char *hint = *setup->participant ? "The id takes letters and digits only."
                                               : "Enter a participant id to continue.";
        ui_text(ui, inset(row, GAP_SMALL, 0),
                coloured(TYPE_MUTED, *setup->participant ? COLOUR_WARNING : COLOUR_MUTED),
                ALIGN_RIGHT, named ? "Choose at least one prompt." : hint);
    }
    if (trials > 0) {
        ui_text(ui, row, TYPE_LABEL, ALIGN_LEFT,
                phrase("%zu trial%s in %zu run%s · %s without breaks", trials, plural(trials),
                       paradigm.run_count, plural(paradigm.run_count),
                       phrase_duration(paradigm_seconds(&paradigm))));
    }
}

static void draw_in_progress(struct app *app, struct setup *setup, struct rect page)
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
        enter(app, setup);
    }
}

static void draw(struct app *app, void *state, struct rect page)
{
    struct ui *ui = &app->ui;
    struct setup *setup = state;
    if (app->sitting.stage != SITTING_CLOSED) {
        draw_in_progress(app, setup, page);
        return;
    }
    page = centred(page, PAGE_WIDTH, page.h);
    ui_page_heading(ui, &page, "Set up a session", "Nothing is recorded until you start a run.");
    struct rect cards = cut_top(&page, 424);
    cut_top(&page, GAP);
    draw_session_card(ui, setup, cut_left(&cards, cards.w * 0.42));
    cut_left(&cards, GAP);
    draw_paradigm_card(app, setup, cards);
    draw_footer(app, setup, cut_top(&page, CONTROL_HEIGHT));
}

static const struct key_help keys[] = {
    {"Ctrl+U", "Clear the field"},
    {"Ctrl+V", "Paste"},
    {0},
};

const struct screen setup_screen = {"Setup", sizeof(struct setup), keys, draw, enter, destroy};
