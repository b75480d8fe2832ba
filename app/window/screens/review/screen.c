/* The Review screen: the trials or the cleaning at the side, and one view of them. */
#include <stdlib.h>
#include <string.h>

#include "app/window/screens/review/review_screen.h"

enum { SIDE_WIDTH = 256, PADDING = 12, TRACES_HEADER = 32 };

static const struct view *const views[] = {&trial_view,    &run_view,       &heat_view,
                                           &averages_view, &spectra_view,   &spectrogram_view,
                                           &scalp_view,    &components_view};

static void destroy(void *state)
{
    struct review_screen *screen = state;
    free(screen->entries);
    free(screen->order);
    free(screen->scratch);
    string_list_destroy(&screen->labels);
    history_destroy(&screen->history);
    products_destroy(&screen->ready);
    products_destroy(&screen->pending);
    components_destroy(&screen->found);
    playback_destroy(&screen->playback);
    scalp_painter_destroy(&screen->painter);
    memset(screen, 0, sizeof *screen);
}

static void follow_workspace(struct app *app, struct review_screen *screen)
{
    if (screen->generation == app->workspace.generation) {
        return;
    }
    struct error error;
    destroy(screen);
    screen->generation = app->workspace.generation;
    screen->workspace = &app->workspace;
    screen->gain = -1; /* until the size of the signal is known */
    screen->signal = SHOW_CLEANED;
    screen->list.takes_keys = screen->list_stale = true;
    if (!entries_build(screen, &error)) {
        screen->count = 0;
        app_show_error(app, "The trials cannot be listed", &error);
    }
    screen->grouping = screen->labels.count < 2 && app->workspace.dataset.count > 1;
}

static void draw_heading(struct app *app, struct review_screen *screen, struct rect row)
{
    struct ui *ui = &app->ui;
    const struct history *history = &screen->history;
    if (ui_button_right(ui, &row, "Go to training", BUTTON_PRIMARY)) {
        app_go(app, SCREEN_TRAIN);
    }
    if (ui_button_right(ui, &row, "Redo",
                        history->done < history->count ? BUTTON_PLAIN : BUTTON_DISABLED) ||
        ui_chord(ui, KMOD_CTRL, SDLK_y) || ui_chord(ui, KMOD_CTRL | KMOD_SHIFT, SDLK_z)) {
        travel_history(app, screen, false);
    }
    if (ui_button_right(ui, &row, "Undo", history->done > 0 ? BUTTON_PLAIN : BUTTON_DISABLED) ||
        ui_chord(ui, KMOD_CTRL, SDLK_z)) {
        travel_history(app, screen, true);
    }
    screen->wants_picture =
        ui_button_right(ui, &row, "Save PNG", BUTTON_PLAIN) || ui_chord(ui, KMOD_CTRL, SDLK_s);
    ui_text(ui, cut_left(&row, ui_text_width(ui, TYPE_TITLE, "Review") + GAP), TYPE_TITLE,
            ALIGN_LEFT, "Review");
    row.y += 2;
    ui_text(ui, row, TYPE_MUTED, ALIGN_LEFT,
            *screen->status ? screen->status : app->workspace.title);
}

static void take_keys(struct app *app, struct review_screen *screen)
{
    struct ui *ui = &app->ui;
    int step = ui_key(ui, SDLK_RIGHT) - ui_key(ui, SDLK_LEFT);
    if (step != 0) {
        trial_list_select(screen, screen->list.selected + step);
    }
    for (size_t v = 0; v < COUNT_OF(views); v++) {
        screen->view = ui_character(ui, (char)('1' + v)) ? (int)v : screen->view;
    }
    screen->channel += ui_chord(ui, KMOD_SHIFT, SDLK_DOWN) - ui_chord(ui, KMOD_SHIFT, SDLK_UP);
    screen->channel =
        CLAMP(screen->channel, 0, (int)review_screen_recorded(screen)->channel_count - 1);
    if (ui_key(ui, SDLK_r)) {
        decide_trial(app, screen, DECIDED_REJECT);
    } else if (ui_key(ui, SDLK_k)) {
        decide_trial(app, screen, DECIDED_KEEP);
    } else if (ui_key(ui, SDLK_b)) {
        decide_channel(app, screen, chosen_channel(screen));
    }
    for (size_t i = 1, wanted = ui_key(ui, SDLK_n); wanted && i <= screen->count; i++) {
        if (entry_is_proposed(screen, (screen->current + i) % screen->count)) {
            screen->current = (screen->current + i) % screen->count;
            break;
        }
    }
}

/* Painting the window's pixels once costs more than all else in a frame, so nothing is painted
 * under a card, and `hole` is left to the caller. It must lie clear of the corners. */
static void draw_card(struct canvas *canvas, struct rect card, struct rect hole)
{
    for (int end = 0; end < 2; end++) {
        struct rect strip = {card.x, card.y + end * (card.h - 2 * CARD_RADIUS), card.w,
                             2 * CARD_RADIUS};
        draw_rect(canvas, strip, 0, COLOUR_BACKGROUND);
        draw_rect(canvas, strip, CARD_RADIUS, COLOUR_SURFACE);
    }
    draw_surround(canvas, inset(card, 0, CARD_RADIUS), hole, COLOUR_SURFACE);
    draw_outline(canvas, card, CARD_RADIUS, 1, COLOUR_LINE);
}

static void draw_side(struct app *app, struct review_screen *screen, struct rect card)
{
    static const char *const sides[] = {"Trials", "Cleaning"};
    draw_card(&app->ui.canvas, card, centred(card, 0, 0));
    card = inset(card, PADDING, PADDING);
    ui_choice(&app->ui, cut_top(&card, TOOL_HEIGHT), "side", sides, 2, &screen->side);
    cut_top(&card, GAP_SMALL);
    (screen->side ? cleaning_panel_draw : trial_list_draw)(app, screen, card);
}

static void draw_view(struct app *app, struct review_screen *screen, struct rect card)
{
    struct ui *ui = &app->ui;
    const char *names[COUNT_OF(views)];
    for (size_t v = 0; v < COUNT_OF(views); v++) {
        names[v] = views[v]->name;
    }
    struct rect hole = inset(card, PADDING, PADDING);
    cut_top(&hole, 2 * (TOOL_HEIGHT + GAP_SMALL));
    draw_card(&ui->canvas, card, hole);
    card = inset(card, PADDING, PADDING);
    ui_choice(ui, cut_top(&card, TOOL_HEIGHT), "view", names, COUNT_OF(views), &screen->view);
    cut_top(&card, GAP_SMALL);
    const struct view *view = views[screen->view];
    struct rect row = cut_top(&card, TOOL_HEIGHT);
    cut_top(&card, GAP_SMALL);
    screen->channel = MIN(screen->channel, (int)review_screen_recorded(screen)->channel_count - 1);
    /* A survey that is being renewed is still good to draw. */
    bool ready =
        products_need(app, screen, view->needs) ||
        (view->needs == PRODUCT_SURVEY && app->job.active && screen->ready.survey.findings);
    /* Traces paint their own backdrop. */
    bool has_traces = ready && (view == &trial_view || view == &run_view);
    draw_rect(&ui->canvas, has_traces ? cut_top(&hole, TRACES_HEADER) : hole, 0, COLOUR_SURFACE);
    if (ready) {
        view->tools(app, screen, &row);
        ui_text(ui, inset(row, GAP_TIGHT, 0), TYPE_LABEL, ALIGN_LEFT, view->caption(app, screen));
        if (screen->wants_picture) {
            picture_save(app, screen, view, card);
        }
        view->plot(app, screen, card);
    } else if (!app->job.active) {
        row =
            ui_empty_state(ui, card, "This view is not worked out",
                           "The work was cancelled or failed. Try again, or undo the last change.");
        if (ui_button(ui, centred(row, 120, row.h), "Try again", BUTTON_PLAIN)) {
            memset(screen->tried, 0, sizeof screen->tried);
        }
    }
}

static void draw(struct app *app, void *state, struct rect page)
{
    struct ui *ui = &app->ui;
    struct review_screen *screen = state;
    follow_workspace(app, screen);
    if (screen->count == 0) {
        draw_rect(&ui->canvas, page, 0, COLOUR_BACKGROUND);
        struct rect row = ui_empty_state(ui, page, "Nothing to review yet",
                                         "Record a session, choose one on Home, or open a file.");
        if (ui_button(ui, centred(row, 160, row.h), "Open a recording", BUTTON_PRIMARY)) {
            app_browse(app);
        }
        return;
    }
    page = inset(page, 0, -GAP_SMALL);
    struct rect heading = cut_top(&page, CONTROL_HEIGHT + 12);
    draw_rect(&ui->canvas, heading, 0, COLOUR_BACKGROUND);
    draw_heading(app, screen, cut_top(&heading, CONTROL_HEIGHT));
    notices_draw(app, screen, &page);
    struct rect side = cut_left(&page, SIDE_WIDTH);
    draw_rect(&ui->canvas, cut_left(&page, 12), 0, COLOUR_BACKGROUND);
    trial_list_update(screen);
    draw_side(app, screen, side);
    draw_view(app, screen, page);
    /* A task that began in this frame is reading the desk. */
    if (app->job.active) {
        ui_redraw_in(ui, 0);
    } else {
        take_keys(app, screen);
    }
}

static const struct key_help keys[] = {
    {"Arrows, N", "Step through the trials; go to the next proposal"},
    {"R, K", "Reject or keep the trial"},
    {"Shift+↑ ↓, B", "Choose a channel; mark it bad or good"},
    {"Ctrl+Z, Ctrl+Y", "Undo, redo"},
    {"1 to 8", "Choose a view"},
    {"C", "Show raw, cleaned or both"},
    {"+, −", "Make the traces larger or smaller"},
    {"I, O, Shift+← →", "Zoom in and out (or the wheel); scroll (or drag)"},
    {"P, S", "Play the prompt, or the recorded speech"},
    {"Ctrl+S", "Save the plot as PNG"},
    {0},
};

const struct screen review_screen = {
    "Review", sizeof(struct review_screen), keys, draw, NULL, destroy, .fills_page = true};
