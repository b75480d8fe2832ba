/* The Home screen: start a session, open a file, or pick up an earlier session. */
#include <string.h>
#include <time.h>

#include "app/window/calibration.h"
#include "app/window/widgets/list.h"
#include "base/os/clock.h"
#include "base/text.h"
#include "study/session_index.h"

struct home {
    struct session_index index;
    struct list list;
    /* For the tasks. */
    char out[PATH_SIZE], folder[PATH_SIZE];
    struct session *resumed;
};

static void enter(struct app *app, void *state)
{
    struct home *home = state;
    struct error error;
    session_index_destroy(&home->index);
    home->list = (struct list){.takes_keys = true};
    if (!session_index_scan(&home->index, app->out, &error)) {
        app_show_error(app, "The sessions cannot be listed", &error);
    }
}

static void destroy(void *state)
{
    struct home *home = state;
    session_index_destroy(&home->index);
    session_destroy(home->resumed);
}

static bool recover(void *context, struct progress *progress, struct error *error)
{
    struct run_list recovered = {0};
    bool ok = recover_below(((struct home *)context)->out, progress, &recovered, error);
    run_list_destroy(&recovered);
    return ok;
}

static bool resume(void *context, struct progress *progress, struct error *error)
{
    struct home *home = context;
    home->resumed = session_resume(home->out, home->folder, progress, error);
    return home->resumed != NULL;
}

static void carry_on(struct app *app, void *context)
{
    struct home *home = context;
    struct session *session = home->resumed;
    struct error error;
    home->resumed = NULL;
    app_offer_acquisition(app, session,
                          source_form_speed_of(&app->source, session->settings.rig.source), &error);
}

static void start_task(struct app *app, struct home *home, struct task_spec task)
{
    text_copy(home->out, sizeof home->out, app->out);
    task.context = home;
    app_start_task(app, task);
}

static bool draw_action(struct ui *ui, struct rect rect, enum icon icon, const char *title,
                        const char *about)
{
    struct touch touch = ui_touch(ui, title, rect);
    struct rect inside = inset(ui_card(ui, rect, NULL), GAP_TIGHT, 0);
    if (touch.hovered) {
        draw_rect(&ui->canvas, rect, CARD_RADIUS, COLOUR_RAISED);
    }
    ui_show_focus(ui, touch, rect);
    bool main = icon == ICON_PLUS;
    struct point mark = middle(cut_left(&inside, 44));
    draw_disc(&ui->canvas, mark, 22, main ? COLOUR_ACCENT : COLOUR_HOVER);
    draw_icon(&ui->canvas, icon, mark, 20, main ? COLOUR_ON_ACCENT : COLOUR_TEXT);
    cut_left(&inside, GAP);
    inside = centred(inside, inside.w, 44);
    ui_text(ui, cut_top(&inside, 24), TYPE_HEADING, ALIGN_LEFT, title);
    ui_text(ui, inside, TYPE_MUTED, ALIGN_LEFT, about);
    return touch.activated;
}

static const char *const headings[] = {"Participant", "Session", "Task", "Date", "Trials", "State"};
static const double shares[] = {0.14, 0.09, 0.19, 0.18, 0.13, 0.27};

static bool is_ours(const struct app *app, const struct session_index_row *entry)
{
    return app->acquisition.session && strcmp(app->acquisition.session->folder, entry->folder) == 0;
}

static void draw_state(struct app *app, struct rect cell, const struct session_index_row *entry)
{
    struct ui *ui = &app->ui;
    if (entry->in_use && !is_ours(app, entry)) {
        ui_badge(ui, &cell, TONE_NEUTRAL, "In use");
    } else if (entry->needs_recovery) {
        ui_badge(ui, &cell, TONE_DANGER, "Interrupted");
    } else if (entry->recorded < entry->planned) {
        ui_badge(ui, &cell, TONE_NEUTRAL, "Unfinished");
    } else {
        ui_badge(ui, &cell, TONE_GOOD, "Complete");
    }
    if (entry->origin != ORIGIN_MEASURED) {
        ui_badge(ui, &cell, TONE_WARNING,
                 entry->origin == ORIGIN_SIMULATED ? "Simulated" : "Replayed");
    }
}

static void draw_entry(struct app *app, struct rect row, const struct session_index_row *entry)
{
    char date[32] = "";
    struct tm local;
    if (date_split_local(entry->changed, &local)) {
        strftime(date, sizeof date, "%Y-%m-%d  %H:%M", &local);
    }
    const char *const cells[] = {
        entry->participant, phrase("%d", entry->number),
        phrase("%s, %s", entry->paradigm, modality_name(entry->modality)), date,
        phrase("%zu%s of %zu", entry->recorded, entry->needs_recovery ? "+" : "", entry->planned)};
    double width = row.w;
    for (size_t i = 0; i < sizeof cells / sizeof *cells; i++) {
        struct rect cell = cut_left(&row, width * shares[i]);
        cut_right(&cell, GAP_SMALL);
        ui_text(&app->ui, cell, i ? TYPE_MUTED : TYPE_LABEL, ALIGN_LEFT, cells[i]);
    }
    draw_state(app, row, entry);
}

static void draw_entry_actions(struct app *app, struct home *home, struct rect row)
{
    struct ui *ui = &app->ui;
    const struct session_index_row *entry = &home->index.entries[home->list.selected];
    bool readable = entry->recorded > 0;
    bool resumable = entry->recorded < entry->planned && (!entry->in_use || is_ours(app, entry));
    if (ui_button_right(ui, &row, "Review trials", readable ? BUTTON_PRIMARY : BUTTON_DISABLED) ||
        (readable && home->list.opened)) {
        app_open(app, entry->folder, SCREEN_REVIEW);
    }
    if (ui_button_right(ui, &row, "Train on it", readable ? BUTTON_PLAIN : BUTTON_DISABLED)) {
        app_open(app, entry->folder, SCREEN_TRAIN);
    }
    if (resumable && ui_button_right(ui, &row, "Resume", BUTTON_PLAIN)) {
        if (is_ours(app, entry)) {
            app_go(app, SCREEN_HEADSET);
        } else {
            text_copy(home->folder, sizeof home->folder, entry->folder);
            start_task(app, home, (struct task_spec){"Resuming", false, resume, NULL, carry_on});
        }
    }
    if (resumable && !is_ours(app, entry) && entry->origin != ORIGIN_MEASURED) {
        ui_checkbox(ui, cut_right(&row, 132), "Fast-forward", &app->source.hurried);
    }
    ui_text(ui, row, TYPE_SMALL, ALIGN_LEFT, entry->folder);
}

static void draw_sessions(struct app *app, struct home *home, struct rect card)
{
    struct ui *ui = &app->ui;
    if (home->index.count == 0) {
        ui_empty_state(
            ui, ui_card(ui, card, "Sessions"), "No sessions yet",
            phrase("Sessions that you record appear here, and are saved in '%s'. With no "
                   "headset at hand, Setup offers a simulator.",
                   app->out));
        return;
    }
    card = ui_card(ui, card, "Sessions");
    struct rect actions = cut_bottom(&card, CONTROL_HEIGHT);
    cut_bottom(&card, GAP_SMALL);
    struct rect header = inset(cut_top(&card, ROW_HEIGHT), 12, 0);
    double width = header.w;
    for (size_t i = 0; i < sizeof headings / sizeof *headings; i++) {
        ui_text(ui, cut_left(&header, width * shares[i]), TYPE_CAPTION, ALIGN_LEFT, headings[i]);
    }
    ui_list_begin(ui, &home->list, card, "sessions", (int)home->index.count, 40);
    for (struct list_row row; ui_list_next(ui, &home->list, &row);) {
        row.rect.w = width;
        draw_entry(app, row.rect, &home->index.entries[row.index]);
    }
    draw_entry_actions(app, home, actions);
}

static void draw_recovery(struct app *app, struct home *home, struct rect *page)
{
    bool needed = false;
    for (size_t i = 0; i < home->index.count; i++) {
        needed |= home->index.entries[i].needs_recovery;
    }
    if (!needed) {
        return;
    }
    struct rect row = *page;
    ui_notice(&app->ui, page, TONE_WARNING, "A run was interrupted before its files were made",
              "Its journal is safe, and the files can be rebuilt from it.");
    row = inset(cut_top(&row, page->y - row.y - GAP_SMALL), GAP, 0);
    cut_top(page, GAP_SMALL);
    if (ui_button_right(&app->ui, &row, "Recover", BUTTON_PLAIN)) {
        start_task(app, home, (struct task_spec){"Recovering", false, recover, NULL, enter});
    }
}

static void draw(struct app *app, void *state, struct rect page)
{
    struct ui *ui = &app->ui;
    page = centred(page, PAGE_WIDTH, page.h);
    ui_page_heading(
        ui, &page, "Imagined-speech EEG",
        "Record a session, review its trials, and read an accuracy that you can trust.");
    struct rect actions = cut_top(&page, 88);
    cut_top(&page, GAP);
    if (draw_action(ui, column_of(actions, 0, 3, GAP), ICON_PLUS, "New session",
                    "From an EPOC, or the simulator") ||
        ui_key(ui, SDLK_n)) {
        app_go(app, SCREEN_SETUP);
    }
    if (draw_action(ui, column_of(actions, 1, 3, GAP), ICON_WAVE, "Calibrate",
                    "A model in six minutes") ||
        ui_key(ui, SDLK_c)) {
        calibration_show_form(app);
    }
    if (draw_action(ui, column_of(actions, 2, 3, GAP), ICON_FOLDER, "Open a recording",
                    "Choose or drop EDF or CSV") ||
        ui_key(ui, SDLK_o)) {
        app_browse(app);
    }
    draw_recovery(app, state, &page);
    draw_sessions(app, state, page);
}

static const struct key_help keys[] = {
    {"N", "Set up a new session"},
    {"C", "Calibrate"},
    {"O", "Open a recording"},
    {"Up, Down", "Choose a session"},
    {0},
};

const struct screen home_screen = {"Home", sizeof(struct home), keys, draw, enter, destroy};
