/* The Review screen: one trial at a time, with its phases and label. */
#include <stdlib.h>

#include "app/app.h"
#include "app/ui/list.h"
#include "app/ui/plot.h"
#include "base/memory.h"

static const int row_microvolts[] = {10, 25, 50, 100, 200, 400, 800, 2000, 10000};
static const double page_seconds = 10, marker_seconds = 1;

enum { USUAL_GAIN = 3 };

/* A trial, or in a recording with none, a page of it. */
struct entry {
    const struct recording *recording;
    int trial;
    const char *label;
    struct span span;
};

struct viewer {
    unsigned generation;
    struct entry *entries;
    size_t count, capacity;
    struct list list;
    int gain;
};

static bool add_entry(struct viewer *review, struct entry entry, struct error *error)
{
    struct span segment = recording_segment_at(entry.recording, entry.span.start);
    entry.span.length = MIN(entry.span.length, segment.start + segment.length - entry.span.start);
    if (entry.span.start < 0 || entry.span.length < 2) {
        return true;
    }
    bool ok = RESERVE(review->entries, review->capacity, review->count + 1, error);
    if (ok) {
        review->entries[review->count++] = entry;
    }
    return ok;
}

static bool add_recording(struct viewer *review, const struct recording *recording,
                          struct error *error)
{
    struct entry entry = {recording, NO_TRIAL, ""};
    bool ok = true;
    for (size_t i = 0; ok && i < recording->event_count; i++) {
        const struct event *event = &recording->events[i];
        struct span span = recording_event_span(recording, event);
        if (event->trial == NO_TRIAL) {
            continue;
        }
        if (event->trial != entry.trial) {
            ok = entry.trial == NO_TRIAL || add_entry(review, entry, error);
            entry = (struct entry){recording, event->trial, event->label, span};
        }
        span.length = span.length ? span.length : recording_sample_at(recording, marker_seconds);
        entry.span.length = span.start + span.length - entry.span.start;
    }
    if (entry.trial != NO_TRIAL) {
        return ok && add_entry(review, entry, error);
    }
    entry.span.length = MAX(recording_sample_at(recording, page_seconds), 2);
    for (; ok && entry.span.start < (int64_t)recording->sample_count;
         entry.span.start += entry.span.length) {
        ok = add_entry(review, entry, error);
    }
    return ok;
}

static void follow_library(struct app *app, struct viewer *review)
{
    if (review->generation == app->library.generation) {
        return;
    }
    struct error error;
    review->generation = app->library.generation;
    review->count = 0;
    review->gain = USUAL_GAIN;
    review->list = (struct list){.takes_keys = true};
    for (size_t i = 0; i < app->library.dataset.count; i++) {
        if (!add_recording(review, &app->library.dataset.recordings[i], &error)) {
            app_show_error(app, "The trials cannot be listed", &error);
            break;
        }
    }
}

static void destroy(void *state)
{
    free(((struct viewer *)state)->entries);
}

static void draw_list(struct app *app, struct viewer *review, struct rect card)
{
    struct ui *ui = &app->ui;
    card = inset(ui_card(ui, card, NULL), -GAP_SMALL, -GAP_SMALL);
    ui_list_begin(ui, &review->list, card, "trials", (int)review->count, 32);
    for (struct list_row row; ui_list_next(ui, &review->list, &row);) {
        const struct entry *entry = &review->entries[row.index];
        const char *symbol = symbols_find(&app->symbols, entry->label);
        ui_text(ui, cut_left(&row.rect, 40), TYPE_SMALL, ALIGN_LEFT, phrase("%d", row.index + 1));
        ui_text(ui, row.rect, TYPE_LABEL, ALIGN_LEFT, symbol);
        ui_text(ui, row.rect, TYPE_SMALL, ALIGN_RIGHT, symbol == entry->label ? "" : entry->label);
    }
}

static struct rect band_of(const struct plot *plot, const struct entry *entry, struct span span)
{
    double rate = entry->recording->rate;
    double left = fmax(plot_x(plot, (double)(span.start - entry->span.start) / rate), plot->area.x);
    double right = fmin(plot_x(plot, (double)(span.start + span.length - entry->span.start) / rate),
                        plot->area.x + plot->area.w);
    return (struct rect){left, plot->area.y, right - left, plot->area.h};
}

static void draw_bands(struct ui *ui, const struct plot *plot, const struct entry *entry)
{
    const struct recording *recording = entry->recording;
    for (size_t i = 0; i < recording->event_count; i++) {
        const struct event *event = &recording->events[i];
        struct rect band = band_of(plot, entry, recording_event_span(recording, event));
        if (event->trial == entry->trial && event->phase != PHASE_NONE && band.w > 0) {
            colour_t colour = phase_colour(event->phase);
            draw_rect(&ui->canvas, band, 0, faded(colour, 0.08));
            draw_rect(&ui->canvas, (struct rect){band.x + 1, band.y - 2, band.w - 2, 2}, 0, colour);
            ui_text(ui, (struct rect){band.x, band.y - 22, band.w, 18},
                    coloured(TYPE_CAPTION, colour), ALIGN_CENTRE, phase_name(event->phase));
        }
    }
    for (size_t g = 0; g < recording->gap_count; g++) {
        struct rect band = band_of(plot, entry, recording->gaps[g]);
        if (band.w > 0) {
            band.w = fmax(band.w, 1);
            draw_rect(&ui->canvas, band, 0, faded(COLOUR_DANGER, 0.3));
        }
    }
}

static void draw_entry(struct ui *ui, const struct entry *entry, struct rect rect,
                       double microvolts)
{
    const struct recording *recording = entry->recording;
    cut_top(&rect, 24);
    struct channel_stack stack = channel_stack_in(rect, recording->channel_count, microvolts);
    struct plot plot = {stack.area, 0, (double)entry->span.length / recording->rate};
    draw_bands(ui, &plot, entry);
    plot_axis_x(ui, &plot, "Time (s)");
    channel_stack_scale_bar(ui, &stack);
    for (size_t c = 0; c < stack.count; c++) {
        struct trace trace =
            channel_stack_row(ui, &stack, c, recording->channels[c].name, COLOUR_MUTED);
        trace.samples = recording->channels[c].samples + entry->span.start;
        trace.count = (size_t)entry->span.length;
        trace.step = stack.area.w / (double)trace.count;
        for (size_t i = 0; i < trace.count; i++) {
            trace.offset += trace.samples[i] / (double)trace.count;
        }
        canvas_clip(&ui->canvas, stack.area);
        draw_trace(&ui->canvas, &trace);
        canvas_unclip(&ui->canvas);
    }
}

static void draw_trial(struct app *app, struct viewer *review, struct rect card)
{
    struct ui *ui = &app->ui;
    int *selected = &review->list.selected;
    card = ui_card(ui, card, NULL);
    struct rect row = cut_top(&card, 32);
    ui_stepper(ui, cut_right(&row, 176), "gain",
               phrase("%d µV a row", row_microvolts[review->gain]), 0, COUNT_OF(row_microvolts) - 1,
               &review->gain);
    cut_right(&row, GAP_SMALL);
    ui_stepper(ui, cut_right(&row, 176), "trial", phrase("%d of %zu", *selected + 1, review->count),
               0, (int)review->count - 1, selected);
    *selected += ui_key(ui, SDLK_RIGHT) - ui_key(ui, SDLK_LEFT);
    *selected = CLAMP(*selected, 0, (int)review->count - 1);
    review->gain += ui_character(ui, '-') - ui_character(ui, '+') - ui_character(ui, '=');
    review->gain = CLAMP(review->gain, 0, (int)COUNT_OF(row_microvolts) - 1);
    const struct entry *entry = &review->entries[*selected];
    const char *symbol = symbols_find(&app->symbols, entry->label);
    ui_text(ui, cut_left(&row, ui_text_width(ui, TYPE_TITLE, symbol) + 12), TYPE_TITLE, ALIGN_LEFT,
            symbol);
    ui_text(ui, row, TYPE_MUTED, ALIGN_LEFT,
            phrase("at %.1f s in %s", (double)entry->span.start / entry->recording->rate,
                   path_name(entry->recording->path)));
    cut_top(&card, GAP_SMALL);
    draw_entry(ui, entry, card, row_microvolts[review->gain]);
}

static void draw(struct app *app, void *state, struct rect page)
{
    struct ui *ui = &app->ui;
    struct viewer *review = state;
    follow_library(app, review);
    if (review->count == 0) {
        struct rect row = ui_empty_state(ui, page, "Nothing to review yet",
                                         "Record a session, choose one on Home, or open a file.");
        if (ui_button(ui, centred(row, 160, row.h), "Open a recording", BUTTON_PRIMARY)) {
            app_go(app, SCREEN_BROWSER);
        }
        return;
    }
    struct rect beside = ui_page_heading(ui, &page, "Review", app->library.title);
    if (ui_button_right(ui, &beside, "Go to training", BUTTON_PRIMARY)) {
        app_go(app, SCREEN_TRAIN);
    }
    for (size_t i = 0; i < MIN(app->library.warnings.count, 2); i++) {
        ui_notice(ui, &page, TONE_WARNING, NULL, app->library.warnings.items[i]);
    }
    draw_list(app, review, cut_left(&page, 200));
    cut_left(&page, GAP);
    draw_trial(app, review, page);
}

static const struct key_help keys[] = {
    {"Arrows", "Step through the trials"},
    {"+, −", "Make the traces larger or smaller"},
    {0},
};

const struct screen review_screen = {"Review", sizeof(struct viewer), keys, draw, NULL, destroy};
