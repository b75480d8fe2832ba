/* One trial with all its phases, and the continuous run around it. */
#include "app/screens/review/desk.h"

enum { STRIP_HEIGHT = 22 };

static const double run_seconds = 30;

static double seconds_of(const struct desk *desk, int64_t samples)
{
    return (double)samples / desk_recorded(desk)->rate;
}

static void follow_entry(struct desk *desk)
{
    if (desk->ported != desk->current + 1) {
        struct span whole = desk_entry(desk)->whole;
        struct viewport *run = &desk->run_port;
        desk->ported = desk->current + 1;
        desk->trial_port = (struct viewport){0, fmin(seconds_of(desk, whole.length), run_seconds)};
        run->seconds = run->seconds > 0 ? run->seconds : run_seconds;
        run->start = seconds_of(desk, whole.start + whole.length / 2) - run->seconds / 2;
    }
}

static void play(struct app *app, struct desk *desk, const char *path)
{
    struct error error;
    if (!playback_play(&desk->playback, path, &error)) {
        app_show_error(app, "There is no sound", &error);
    }
}

static void trial_tools(struct app *app, struct desk *desk, struct rect *row)
{
    struct ui *ui = &app->ui;
    const struct entry *entry = desk_entry(desk);
    char path[PATH_SIZE];
    traces_tools(app, desk, row);
    if (playback_find_speech(desk_recorded(desk), entry->trial, path) &&
        (tool_button(ui, row, "Speech") || ui_key(ui, SDLK_s))) {
        play(app, desk, path);
    }
    if (playback_find_prompt(&desk->playback, desk_recorded(desk), entry->label, path) &&
        (tool_button(ui, row, "Play") || ui_key(ui, SDLK_p))) {
        play(app, desk, path);
    }
}

static const char *trial_caption(struct app *app, struct desk *desk)
{
    return entry_name(app, desk_entry(desk));
}

static void trial_plot(struct app *app, struct desk *desk, struct rect area)
{
    struct ui *ui = &app->ui;
    const struct entry *entry = desk_entry(desk);
    follow_entry(desk);
    struct rect row = inset(cut_top(&area, 22), GAP_TIGHT, 0);
    const char *status = entry_status(desk, desk->current);
    enum decision decision = entry_mark(desk, desk->current).decision;
    if (*status) {
        ui_badge(ui, &row,
                 decision == UNDECIDED      ? TONE_WARNING
                 : decision == DECIDED_KEEP ? TONE_GOOD
                                            : TONE_DANGER,
                 status);
    }
    ui_text(ui, row, TYPE_SMALL, ALIGN_LEFT,
            phrase("%zu of %zu, at %.1f s in %s", desk->current + 1, desk->count,
                   seconds_of(desk, entry->whole.start), path_name(desk_recorded(desk)->path)));
    traces_draw(app, desk,
                (struct stretch){seconds_of(desk, entry->whole.start),
                                 seconds_of(desk, entry->whole.start + entry->whole.length),
                                 seconds_of(desk, entry->origin), &desk->trial_port},
                area);
}

const struct view trial_view = {"Trial", PRODUCT_SURVEY, trial_tools, trial_caption, trial_plot};

static const char *run_caption(struct app *app, struct desk *desk)
{
    (void)app;
    return path_name(desk_recorded(desk)->path);
}

/* Rejected trials hang from the top and proposed ones stand on the bottom, to differ in shape. */
static void draw_strip(struct ui *ui, struct desk *desk, struct rect strip, double seconds)
{
    const struct plot plot = {strip, 0, seconds};
    struct viewport *port = &desk->run_port;
    if (ui_touch(ui, "overview", strip).grabbed) {
        port->start = (ui->input.mouse.x - strip.x) / strip.w * seconds - port->seconds / 2;
    }
    draw_rect(&ui->canvas, strip, 0, COLOUR_BACKGROUND);
    double free_from = 0;
    for (size_t i = 0; i < desk->count; i++) {
        const struct entry *entry = &desk->entries[i];
        if (entry->recording != desk_entry(desk)->recording || entry->trial == NO_TRIAL) {
            continue;
        }
        struct rect mark = {plot_x(&plot, seconds_of(desk, entry->judged.start)), strip.y + 8,
                            fmax(seconds_of(desk, entry->judged.length) / seconds * strip.w - 1, 1),
                            strip.h - 16};
        bool rejected = entry_mark(desk, i).decision == DECIDED_REJECT;
        if (rejected || entry_is_proposed(desk, i)) {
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

static void run_plot(struct app *app, struct desk *desk, struct rect area)
{
    double seconds = seconds_of(desk, (int64_t)desk_recorded(desk)->sample_count);
    follow_entry(desk);
    struct rect strip = channel_stack_in(area, 1, 1).area;
    strip.h = cut_top(&area, STRIP_HEIGHT).h;
    draw_strip(&app->ui, desk, strip, seconds);
    traces_draw(app, desk, (struct stretch){0, seconds, 0, &desk->run_port, desk->ready.envelopes},
                area);
}

const struct view run_view = {"Run", PRODUCT_ENVELOPES, traces_tools, run_caption, run_plot};
