/* The Run screen: the instructions, the cues, and the operator's console. */
#include "app/window/screens/screens.h"
#include "base/text.h"

static const tick_t signal_frame = 50 * TICK_MILLISECOND;
static const double row_microvolts = 100;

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

static void ask_to_stop(struct run_screen *screen)
{
    run_pause(&screen->acquisition->run);
    dialog_open(screen->navigation, draw_stop_dialog, screen->acquisition);
}

/* A line of figures and a bar. */
static void draw_progress(struct ui *ui, struct rect *area, const struct acquisition *acquisition)
{
    const struct run *run = &acquisition->run;
    size_t done = script_completed(&run->script);
    size_t total = script_total(&run->script);
    double left = (double)(total - done) * paradigm_trial_seconds(&run->session->paradigm);
    struct rect row = cut_top(area, ROW_HEIGHT);
    ui_text(ui, row, TYPE_BODY, ALIGN_LEFT, phrase("%zu of %zu trials", done, total));
    ui_text(ui, row, TYPE_MUTED, ALIGN_RIGHT,
            phrase("%s to go", phrase_duration(left / acquisition->speed)));
    ui_progress_bar(ui, take_top(area, GAP_SMALL, GAP), (double)done / (double)total);
}

static void draw_notices(struct ui *ui, struct rect *area, const struct run *run,
                         const struct signal_view *view)
{
    const struct fault_type *fault = &fault_types[run->fault];
    if (run->state == RUN_FAULT) {
        char remedy[sizeof run->failure.message];
        run_fault_remedy(run, remedy, sizeof remedy);
        ui_notice(ui, area, TONE_DANGER,
                  run->fault <= FAULT_NOISY_STREAM ? stream_state_title(run->status.state)
                                                   : fault->title,
                  remedy);
    } else if (run->after_fault && run->state == RUN_PAUSED) {
        ui_notice(ui, area, TONE_NEUTRAL, NULL,
                  phrase("%s Go on when the participant is ready.", fault->afterwards));
    }
    if (run->state != RUN_FAULT && view->samples) {
        signal_view_draw_advice(ui, area, view);
    }
    cut_top(area, GAP_SMALL);
}

/* For when the cause cannot be put right, or the window is out of the operator's reach. */
static void draw_remedies(struct ui *ui, struct rect *area, struct run_screen *screen)
{
    const struct run *run = &screen->acquisition->run;
    enum fault fault = run->fault;
    bool of_sound = fault == FAULT_SPEAKER_LOST || fault == FAULT_MICROPHONE_LOST;
    bool of_window = fault >= FAULT_WINDOW_HIDDEN && fault <= FAULT_WINDOW_SLOW &&
                     participant_window_is_separate(screen->participant);
    if (run->state != RUN_FAULT || !(of_sound || of_window || fault == FAULT_DISPLAY_LOST)) {
        return;
    }
    struct rect row = take_top(area, CONTROL_HEIGHT, GAP);
    if (of_sound) {
        if (ui_button_left(ui, &row, "Use the default device", BUTTON_PLAIN)) {
            media_use_default(screen->media, fault == FAULT_MICROPHONE_LOST);
        }
    } else if (of_window) {
        if (ui_button_left(ui, &row, "Open the window again", BUTTON_PLAIN)) {
            participant_window_place(screen->participant);
        }
        if (ui_button_left(ui, &row, "Use one window", BUTTON_PLAIN)) {
            participant_window_merge(screen->participant);
        }
    } else if (ui_button_left(ui, &row, "Do without it", BUTTON_PLAIN)) {
        participant_window_place(screen->participant);
    }
}

static void draw_cue(struct ui *ui, struct rect row, const struct run *run)
{
    static const char *const names[] = {
        [CUE_LEAD_IN] = "blank", [CUE_BASELINE] = "baseline", [CUE_ANNOUNCE] = "announcement",
        [CUE_GAP] = "blank",     [CUE_END] = "the end",
    };
    const struct cue *cue = &run->shown;
    bool practice = cue->phase && script_trial(&run->script, cue->attempt)->practice;
    const char *phase = cue->phase ? cue->phase->phase.name : names[cue->kind];
    const struct figure_text figures[] = {
        {practice ? "Prompt, for practice" : "Prompt",
         cue->prompt && !run->session->settings.uncued ? cue->prompt->symbol : "–"},
        {"Phase", run->state == RUN_CUEING ? phase : "–"}};
    ui_figures(ui, row, figures, 2);
}

static void draw_actions(struct ui *ui, struct run_screen *screen, struct rect row)
{
    struct run *run = &screen->acquisition->run;
    if (run->state == RUN_CUEING) {
        if (ui_button_right(ui, &row, "Pause", BUTTON_PLAIN)) {
            run_pause(run);
        }
    } else if (ui_button_right(ui, &row, "Go on",
                               run->state == RUN_PAUSED ? BUTTON_PRIMARY : BUTTON_DISABLED)) {
        run_resume(run);
    }
    if (ui_button_right(ui, &row, "Repeat this trial",
                        run_can_repeat(run) ? BUTTON_PLAIN : BUTTON_DISABLED) ||
        ui_key(ui, SDLK_r)) {
        run_repeat(run);
    }
    if (ui_button_right(ui, &row, "Stop the run…", BUTTON_PLAIN)) {
        ask_to_stop(screen);
    }
}

static void draw_note(struct ui *ui, struct run_screen *screen, struct rect row)
{
    bool entered = ui->typing && ui_key(ui, SDLK_RETURN);
    bool add =
        ui_button_right(ui, &row, "Add note", *screen->note ? BUTTON_PLAIN : BUTTON_DISABLED);
    ui_field(ui, row, "note",
             screen->notes_added
                 ? phrase("%zu note%s added to this run", screen->notes_added,
                          plural(screen->notes_added))
                 : "A note for the recording, such as \"door slammed\". Never a name",
             screen->note, sizeof screen->note);
    if ((add || entered) && *screen->note) {
        run_note(&screen->acquisition->run, screen->note);
        screen->note[0] = '\0';
        screen->notes_added++;
    }
    if (add || entered) {
        ui_focus(ui, NULL); /* so that Space pauses again */
    }
}

static const char *pause_summary(const struct run *run)
{
    if (run->state == RUN_CUEING) {
        return "Space pauses. Esc stops.";
    }
    if (run->script.plan->timed) {
        return "The replay plays on. Missed trials come in another run.";
    }
    return run->spoiled_by_pause ? "The spoiled trial is marked, and will be repeated."
                                 : "No trial was cut short.";
}

static void draw_main_card(struct ui *ui, struct run_screen *screen, struct rect card)
{
    enum { TAB_INSIGHT, TAB_SIGNAL, TABS };
    const char *const tabs[TABS] = {run_insight_name(screen->acquisition), "Signal"};
    if (tabs[TAB_INSIGHT]) {
        struct rect row = cut_top(&card, 32);
        ui_choice(ui, cut_left(&row, 220), "console tab", tabs, TABS, &screen->tab);
        cut_top(&card, 12);
    }
    if (tabs[TAB_INSIGHT] && screen->tab == TAB_INSIGHT) {
        run_insight_draw(ui, &screen->participant->view, card);
    } else {
        signal_view_draw_figures(ui, &screen->view, cut_top(&card, FIGURE_HEIGHT));
        signal_view_draw_traces(ui, &screen->view, card, row_microvolts);
    }
}

/* Progress, the cue, the signal, and what can be done about them. It is shown throughout beside a
 * separate participant's window, and otherwise in pauses. */
static void draw_console(struct ui *ui, struct run_screen *screen, struct rect page)
{
    struct acquisition *acquisition = screen->acquisition;
    const struct run *run = &acquisition->run;
    bool waiting = run->state == RUN_PAUSED || run->state == RUN_FAULT;
    bool has_signal = signal_view_update(&screen->view, acquisition->device, &(struct error){0}) &&
                      screen->view.samples;
    draw_note(ui, screen, cut_bottom(&page, CONTROL_HEIGHT));
    cut_bottom(&page, GAP);
    draw_actions(ui, screen,
                 ui_page_heading(ui, &page, waiting ? "Paused" : "Recording", pause_summary(run)));

    struct rect side = cut_right(&page, fmax(320, page.w * 0.25));
    cut_right(&page, GAP);
    struct rect card = ui_card(ui, take_top(&side, 128, GAP), NULL);
    draw_progress(ui, &card, acquisition);
    draw_cue(ui, card, run);
    draw_notices(ui, &page, run, &screen->view);
    draw_remedies(ui, &page, screen);
    if (has_signal) {
        signal_view_draw_contacts(ui, &screen->view, ui_card(ui, side, NULL));
        draw_main_card(ui, screen, ui_card(ui, page, NULL));
    }
    ui_redraw_in(ui, signal_frame);
}

static void begin_run(struct run_screen *screen)
{
    struct acquisition *acquisition = screen->acquisition;
    struct error error;
    char poor[256];
    if (!acquisition->contact_overridden &&
        run_poor_contact(acquisition->device, poor, sizeof poor)) {
        acquisition->state = ACQUISITION_FITTING;
    } else if (!acquisition_start_run(acquisition, &error)) {
        dialog_show_message(screen->navigation, "The run cannot start", error.message);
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
    draw_progress(ui, &box, screen->acquisition);
    if (has_insight) {
        run_insight_draw(ui, &screen->participant->view, ui_card(ui, box, NULL));
    }
}

static void take_keys(struct ui *ui, struct run_screen *screen)
{
    struct run *run = &screen->acquisition->run;
    if (run->state < RUN_ENDING && ui_key(ui, SDLK_ESCAPE)) {
        ask_to_stop(screen);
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
        draw_console(ui, screen, page);
    } else if (run->state == RUN_PAUSED || run->state == RUN_FAULT) {
        participant_view_clear(ui, &screen->participant->view);
        cut_top(&page, GAP);
        draw_console(ui, screen, inset(page, GAP_LARGE, 20));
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
