/* The Review screen: the trials or the cleaning at the side, and one view of them. */
#include <stdlib.h>
#include <string.h>

#include "app/screens/review/desk.h"

enum { SIDE_WIDTH = 256, PADDING = 12, TRACES_HEADER = 32 };

static const struct view *const views[] = {&trial_view,    &run_view,       &heat_view,
                                           &averages_view, &spectra_view,   &spectrogram_view,
                                           &scalp_view,    &components_view};

static void destroy(void *state)
{
    struct desk *desk = state;
    free(desk->entries);
    free(desk->order);
    free(desk->scratch);
    string_list_destroy(&desk->labels);
    history_destroy(&desk->history);
    products_destroy(&desk->ready);
    products_destroy(&desk->pending);
    components_destroy(&desk->found);
    playback_destroy(&desk->playback);
    scalp_painter_destroy(&desk->painter);
    memset(desk, 0, sizeof *desk);
}

static void follow_library(struct app *app, struct desk *desk)
{
    if (desk->generation == app->library.generation) {
        return;
    }
    struct error error;
    destroy(desk);
    desk->generation = app->library.generation;
    desk->library = &app->library;
    desk->gain = -1; /* until the size of the signal is known */
    desk->signal = SHOW_CLEANED;
    desk->list.takes_keys = desk->list_stale = true;
    if (!entries_build(desk, &error)) {
        desk->count = 0;
        app_show_error(app, "The trials cannot be listed", &error);
    }
    desk->grouping = desk->labels.count < 2 && app->library.dataset.count > 1;
}

static void draw_heading(struct app *app, struct desk *desk, struct rect row)
{
    struct ui *ui = &app->ui;
    const struct history *history = &desk->history;
    if (ui_button_right(ui, &row, "Go to training", BUTTON_PRIMARY)) {
        app_go(app, SCREEN_TRAIN);
    }
    if (ui_button_right(ui, &row, "Redo",
                        history->done < history->count ? BUTTON_PLAIN : BUTTON_DISABLED) ||
        ui_chord(ui, KMOD_CTRL, SDLK_y) || ui_chord(ui, KMOD_CTRL | KMOD_SHIFT, SDLK_z)) {
        travel_history(app, desk, false);
    }
    if (ui_button_right(ui, &row, "Undo", history->done > 0 ? BUTTON_PLAIN : BUTTON_DISABLED) ||
        ui_chord(ui, KMOD_CTRL, SDLK_z)) {
        travel_history(app, desk, true);
    }
    desk->wants_picture =
        ui_button_right(ui, &row, "Save PNG", BUTTON_PLAIN) || ui_chord(ui, KMOD_CTRL, SDLK_s);
    ui_text(ui, cut_left(&row, ui_text_width(ui, TYPE_TITLE, "Review") + GAP), TYPE_TITLE,
            ALIGN_LEFT, "Review");
    row.y += 2;
    ui_text(ui, row, TYPE_MUTED, ALIGN_LEFT, *desk->status ? desk->status : app->library.title);
}

static void take_keys(struct app *app, struct desk *desk)
{
    struct ui *ui = &app->ui;
    int step = ui_key(ui, SDLK_RIGHT) - ui_key(ui, SDLK_LEFT);
    if (step != 0) {
        trial_list_select(desk, desk->list.selected + step);
    }
    for (size_t v = 0; v < COUNT_OF(views); v++) {
        desk->view = ui_character(ui, (char)('1' + v)) ? (int)v : desk->view;
    }
    desk->channel += ui_chord(ui, KMOD_SHIFT, SDLK_DOWN) - ui_chord(ui, KMOD_SHIFT, SDLK_UP);
    desk->channel = CLAMP(desk->channel, 0, (int)desk_recorded(desk)->channel_count - 1);
    if (ui_key(ui, SDLK_r)) {
        decide_trial(app, desk, DECIDED_REJECT);
    } else if (ui_key(ui, SDLK_k)) {
        decide_trial(app, desk, DECIDED_KEEP);
    } else if (ui_key(ui, SDLK_b)) {
        decide_channel(app, desk, chosen_channel(desk));
    }
    for (size_t i = 1, wanted = ui_key(ui, SDLK_n); wanted && i <= desk->count; i++) {
        if (entry_is_proposed(desk, (desk->current + i) % desk->count)) {
            desk->current = (desk->current + i) % desk->count;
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

static void draw_side(struct app *app, struct desk *desk, struct rect card)
{
    static const char *const sides[] = {"Trials", "Cleaning"};
    draw_card(&app->ui.canvas, card, centred(card, 0, 0));
    card = inset(card, PADDING, PADDING);
    ui_choice(&app->ui, cut_top(&card, TOOL_HEIGHT), "side", sides, 2, &desk->side);
    cut_top(&card, GAP_SMALL);
    (desk->side ? cleaning_panel_draw : trial_list_draw)(app, desk, card);
}

static void draw_view(struct app *app, struct desk *desk, struct rect card)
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
    ui_choice(ui, cut_top(&card, TOOL_HEIGHT), "view", names, COUNT_OF(views), &desk->view);
    cut_top(&card, GAP_SMALL);
    const struct view *view = views[desk->view];
    struct rect row = cut_top(&card, TOOL_HEIGHT);
    cut_top(&card, GAP_SMALL);
    desk->channel = MIN(desk->channel, (int)desk_recorded(desk)->channel_count - 1);
    /* A survey that is being renewed is still good to draw. */
    bool ready = products_need(app, desk, view->needs) ||
                 (view->needs == PRODUCT_SURVEY && app->job.active && desk->ready.survey.findings);
    /* Traces paint their own backdrop. */
    bool has_traces = ready && (view == &trial_view || view == &run_view);
    draw_rect(&ui->canvas, has_traces ? cut_top(&hole, TRACES_HEADER) : hole, 0, COLOUR_SURFACE);
    if (ready) {
        view->tools(app, desk, &row);
        ui_text(ui, inset(row, GAP_TIGHT, 0), TYPE_LABEL, ALIGN_LEFT, view->caption(app, desk));
        if (desk->wants_picture) {
            picture_save(app, desk, view, card);
        }
        view->plot(app, desk, card);
    } else if (!app->job.active) {
        row =
            ui_empty_state(ui, card, "This view is not worked out",
                           "The work was cancelled or failed. Try again, or undo the last change.");
        if (ui_button(ui, centred(row, 120, row.h), "Try again", BUTTON_PLAIN)) {
            memset(desk->tried, 0, sizeof desk->tried);
        }
    }
}

static void draw(struct app *app, void *state, struct rect page)
{
    struct ui *ui = &app->ui;
    struct desk *desk = state;
    follow_library(app, desk);
    if (desk->count == 0) {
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
    draw_heading(app, desk, cut_top(&heading, CONTROL_HEIGHT));
    notices_draw(app, desk, &page);
    struct rect side = cut_left(&page, SIDE_WIDTH);
    draw_rect(&ui->canvas, cut_left(&page, 12), 0, COLOUR_BACKGROUND);
    trial_list_update(desk);
    draw_side(app, desk, side);
    draw_view(app, desk, page);
    /* A task that began in this frame is reading the desk. */
    if (app->job.active) {
        ui_redraw_in(ui, 0);
    } else {
        take_keys(app, desk);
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

const struct screen review_screen = {"Review", sizeof(struct desk), keys, draw, NULL,
                                     destroy,  .fills_page = true};
