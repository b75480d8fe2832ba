#include "app/window/screens/run.h"
#include "app/window/screens/run_insight.h"
#include "base/text.h"

static void begin_run(struct run_screen *screen)
{
    struct acquisition *acquisition = screen->acquisition;
    struct error error;
    char poor[256];
    if (!acquisition->contact_overridden &&
        run_poor_contact(acquisition->device, poor, sizeof poor)) {
        acquisition->state = ACQUISITION_FITTING;
    } else if (!acquisition_start_run(acquisition, &error)) {
        dialog_show_message(screen->dialogs, "The run cannot start", error.message);
    }
}

static void draw_briefing(struct ui *ui, struct run_screen *screen, struct rect page)
{
    if (!participant_window_is_separate(screen->participant)) {
        participant_view_clear(ui, &screen->participant->view);
    }
    struct rect row = participant_view_draw_briefing(ui, &screen->participant->view, page);
    if (ui_button_left(ui, &row, "Begin", BUTTON_PRIMARY) || ui_key(ui, SDLK_SPACE)) {
        begin_run(screen);
    }
    if (ui_button_left(ui, &row, "Back", BUTTON_QUIET) || ui_key(ui, SDLK_ESCAPE)) {
        screen->acquisition->state = ACQUISITION_FITTING;
    }
    ui_text(ui, row, TYPE_MUTED, ALIGN_RIGHT, "Space begins, and pauses. Esc stops.");
}

static void draw_fast_forward(struct ui *ui, struct run_screen *screen, struct rect page)
{
    participant_view_clear(ui, &screen->participant->view);
    bool has_insight = run_insight_name(screen->acquisition);
    struct rect box = has_insight ? centred(page, 720, 480) : centred(page, 480, 100);
    ui_text(ui, cut_top(&box, 40), TYPE_TITLE, ALIGN_LEFT,
            phrase("Fast-forwarding at %g×", screen->acquisition->speed));
    console_draw_progress(ui, &box, screen->acquisition);
    if (has_insight) {
        run_insight_draw(ui, &screen->participant->view, ui_card(ui, box, NULL));
    }
}

static bool draw_stop_dialog(struct ui *ui, void *context)
{
    struct acquisition *acquisition = context;
    struct run *run = &acquisition->run;
    if (acquisition->state != ACQUISITION_RUNNING) {
        return true;
    }
    size_t kept = script_completed(&run->script);
    struct rect row = ui_dialog(ui, "Stop this run?",
                                phrase("It has %zu finished trial%s, which will be kept. You can "
                                       "carry on with the rest later.",
                                       kept, plural(kept)),
                                0);
    if (ui_button_right(ui, &row, "Stop and save", BUTTON_PRIMARY) || ui_key(ui, SDLK_y)) {
        run_stop(run);
        return true;
    }
    return ui_button_right(ui, &row, "Keep going", BUTTON_PLAIN) || ui_key(ui, SDLK_ESCAPE) ||
           ui_key(ui, SDLK_n);
}

void run_screen_ask_to_stop(struct run_screen *screen)
{
    run_pause(&screen->acquisition->run);
    dialog_open(screen->dialogs, draw_stop_dialog, screen->acquisition);
}

static void take_keys(struct ui *ui, struct run_screen *screen)
{
    struct run *run = &screen->acquisition->run;
    if (run->state < RUN_ENDING && ui_key(ui, SDLK_ESCAPE)) {
        run_screen_ask_to_stop(screen);
    } else if (ui_key(ui, SDLK_SPACE)) {
        (run->state == RUN_CUEING ? run_pause : run_resume)(run);
    } else if (run->state == RUN_CUEING && ui_key(ui, SDLK_RETURN)) {
        run_click(run);
    }
}

static void draw_running(struct ui *ui, struct run_screen *screen, struct rect page)
{
    const struct run *run = &screen->acquisition->run;
    if (participant_window_is_separate(screen->participant) || run->script.plan->timed) {
        console_draw(ui, screen, page);
    } else if (run->state == RUN_PAUSED || run->state == RUN_FAULT) {
        participant_view_clear(ui, &screen->participant->view);
        cut_top(&page, GAP);
        console_draw(ui, screen, inset(page, GAP_LARGE, 20));
    } else if (screen->acquisition->speed > FASTEST_SHOWN_SPEED) {
        draw_fast_forward(ui, screen, page);
    } else {
        participant_view_draw(ui, &screen->participant->view, &run->shown);
    }
    take_keys(ui, screen);
}

static void destroy(void *state)
{
    signal_view_destroy(&((struct run_screen *)state)->view);
}

static void enter(void *state)
{
    destroy(state);
    ((struct run_screen *)state)->notes_added = 0;
}

static void draw(struct ui *ui, void *state, struct rect page)
{
    struct run_screen *screen = state;
    enum acquisition_state reached = screen->acquisition->state;
    if (reached == ACQUISITION_BRIEFING) {
        draw_briefing(ui, screen, page);
    } else if (reached == ACQUISITION_RUNNING) {
        draw_running(ui, screen, page);
    } else if (reached == ACQUISITION_SAVING || reached == ACQUISITION_REPORT) {
        run_report_draw(ui, screen, page);
    } else {
        bool open = reached == ACQUISITION_FITTING;
        const char *next = open ? "Check the headset" : "Set up a session";
        if (ui_empty_state_button(ui, page, "No run is under way",
                                  "A run starts from the Headset step, once a session is set "
                                  "up and the contacts are good.",
                                  next, BUTTON_PRIMARY)) {
            navigation_go(screen->navigation, open ? SCREEN_HEADSET : SCREEN_SETUP);
        }
    }
}

static const struct key_help keys[] = {
    {"Space", "Begin, pause, or go on"},
    {"R", "Repeat this trial, from the console"},
    {"Click, Enter", "End a self-paced phase"},
    {"Esc", "Stop the run, after asking"},
    {0},
};

const struct screen run_screen = {"Run", keys, draw, enter, destroy, .shows = SHOWS_ACQUISITION};
