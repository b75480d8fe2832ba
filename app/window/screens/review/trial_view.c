/* One trial with all its phases, and the continuous run around it. */
#include "app/window/screens/review/review_screen.h"

enum { STRIP_HEIGHT = 22 };

static const double run_seconds = 30;

static double seconds_of(const struct review_screen *screen, int64_t samples)
{
    return (double)samples / review_screen_recorded(screen)->rate;
}

static void follow_entry(struct review_screen *screen)
{
    if (screen->ported != screen->current + 1) {
        struct span whole = review_screen_row(screen)->whole;
        struct viewport *run = &screen->run_port;
        screen->ported = screen->current + 1;
        screen->trial_port =
            (struct viewport){0, fmin(seconds_of(screen, whole.length), run_seconds)};
        run->seconds = run->seconds > 0 ? run->seconds : run_seconds;
        run->start = seconds_of(screen, whole.start + whole.length / 2) - run->seconds / 2;
    }
}

static void play(struct review_screen *screen, const char *path)
{
    struct error error;
    if (!playback_play(&screen->playback, path, &error)) {
        dialog_show_message(screen->dialogs, "There is no sound", error.message);
    }
}

static void trial_tools(struct ui *ui, struct review_screen *screen, struct rect *row)
{
    const struct entry *entry = review_screen_row(screen);
    char path[PATH_SIZE];
    traces_tools(ui, screen, row);
    if (playback_find_speech(review_screen_recorded(screen), entry->trial, path) &&
        (tool_button(ui, row, "Speech") || ui_key(ui, SDLK_s))) {
        play(screen, path);
    }
    if (playback_find_prompt(&screen->playback, review_screen_recorded(screen), entry->label,
                             path) &&
        (tool_button(ui, row, "Play") || ui_key(ui, SDLK_p))) {
        play(screen, path);
    }
}

static const char *trial_caption(struct review_screen *screen)
{
    return entry_name(screen, review_screen_row(screen));
}

static void trial_plot(struct ui *ui, struct review_screen *screen, struct rect area)
{
    const struct entry *entry = review_screen_row(screen);
    follow_entry(screen);
    struct rect row = inset(cut_top(&area, 22), GAP_TIGHT, 0);
    const char *status = entry_status(screen, screen->current);
    enum decision decision = entry_mark(screen, screen->current).decision;
    if (*status) {
        ui_badge(ui, &row,
                 decision == UNDECIDED      ? TONE_WARNING
                 : decision == DECIDED_KEEP ? TONE_GOOD
                                            : TONE_DANGER,
                 status);
    }
    ui_text(ui, row, TYPE_SMALL, ALIGN_LEFT,
            phrase("%zu of %zu, at %.1f s in %s", screen->current + 1, screen->count,
                   seconds_of(screen, entry->whole.start),
                   path_name(review_screen_recorded(screen)->path)));
    traces_draw(ui, screen,
                (struct stretch){seconds_of(screen, entry->whole.start),
                                 seconds_of(screen, entry->whole.start + entry->whole.length),
                                 seconds_of(screen, entry->origin), &screen->trial_port},
                area);
}

const struct view trial_view = {"Trial", PRODUCT_SURVEY, trial_tools, trial_caption, trial_plot};

static const char *run_caption(struct review_screen *screen)
{
    return path_name(review_screen_recorded(screen)->path);
}

/* Rejected trials hang from the top and proposed ones stand on the bottom, to differ in shape. */
static void draw_strip(struct ui *ui, struct review_screen *screen, struct rect strip,
                       double seconds)
{
    const struct plot plot = {strip, 0, seconds};
    struct viewport *port = &screen->run_port;
    if (ui_touch(ui, "overview", strip).grabbed) {
        port->start = (ui->input.mouse.x - strip.x) / strip.w * seconds - port->seconds / 2;
    }
    draw_rect(&ui->canvas, strip, 0, COLOUR_BACKGROUND);
    double free_from = 0;
    for (size_t i = 0; i < screen->count; i++) {
        const struct entry *entry = &screen->entries[i];
        if (entry->recording != review_screen_row(screen)->recording || entry->trial == NO_TRIAL) {
            continue;
        }
        struct rect mark = {
            plot_x(&plot, seconds_of(screen, entry->judged.start)), strip.y + 8,
            fmax(seconds_of(screen, entry->judged.length) / seconds * strip.w - 1, 1),
            strip.h - 16};
        bool rejected = entry_mark(screen, i).decision == DECIDED_REJECT;
        if (rejected || entry_is_proposed(screen, i)) {
            draw_rect(&ui->canvas, (struct rect){mark.x, rejected ? strip.y : mark.y, mark.w, 14},
                      0, rejected ? COLOUR_DANGER : COLOUR_WARNING);
        } else if (mark.x >= free_from) {
            draw_rect(&ui->canvas, mark, 0, COLOUR_FAINT);
            free_from = mark.x + 2;
        }
    }
    struct rect seen = {plot_x(&plot, CLAMP(port->start, 0, fmax(seconds - port->seconds, 0))),
                        strip.y, fmax(fmin(port->seconds / seconds, 1) * strip.w, 4), strip.h};
    draw_outline(&ui->canvas, seen, 0, 1, COLOUR_ACCENT);
    ui_text(ui, (struct rect){strip.x + strip.w + GAP_SMALL, strip.y, 64, strip.h}, TYPE_SMALL,
            ALIGN_LEFT,
            seconds < 3600 ? phrase_duration(seconds) : phrase("%.1f h", seconds / 3600));
}

static void run_plot(struct ui *ui, struct review_screen *screen, struct rect area)
{
    double seconds = seconds_of(screen, (int64_t)review_screen_recorded(screen)->sample_count);
    follow_entry(screen);
    struct rect strip = channel_stack_in(area, 1, 1).area;
    strip.h = cut_top(&area, STRIP_HEIGHT).h;
    draw_strip(ui, screen, strip, seconds);
    traces_draw(ui, screen,
                (struct stretch){0, seconds, 0, &screen->run_port, screen->ready.envelopes}, area);
}

const struct view run_view = {"Run", PRODUCT_ENVELOPES, traces_tools, run_caption, run_plot};
