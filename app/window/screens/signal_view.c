#include "app/window/screens/signal_view.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

enum { SECONDS = 6, SPECTRUM_SECONDS = 2, BLOCK = 32, SPECTRUM_POINTS = 64 };

static const double low_hz = 1, high_hz = 40, spectrum_top_hz = 60, smoothing = 0.15;

void signal_view_destroy(struct signal_view *view)
{
    free(view->states);
    free(view->samples);
    free(view->spectrum);
    welch_destroy(&view->welch);
    memset(view, 0, sizeof *view);
}

static bool take_format(struct signal_view *view, struct device *device, struct error *error)
{
    signal_view_destroy(view);
    device_status(device, &view->status);
    device_format(device, &view->format);
    double rate = view->format.rate;
    size_t channels = view->format.channel_count;
    view->formats = view->status.formats;
    view->cursor = view->status.format_start;
    view->length = (size_t)(SECONDS * rate);
    return filter_add_butterworth(&view->filter, 2, rate > 4 * low_hz ? low_hz : rate / 4,
                                  rate > 2.2 * high_hz ? high_hz : 0, rate, error) &&
           welch_init(&view->welch, (size_t)MAX(rate, 2), rate, error) &&
           (view->spectrum = allocate(view->welch.bins, sizeof *view->spectrum, error)) &&
           (view->states = allocate(channels, sizeof *view->states, error)) &&
           (view->samples = allocate(channels * view->length, sizeof *view->samples, error));
}

static bool take_samples(struct signal_view *view, struct sample_ring *ring)
{
    struct sample_stamp stamps[BLOCK];
    float values[BLOCK * STREAM_CHANNELS_MAX];
    size_t channels = view->format.channel_count;
    uint64_t written = sample_ring_written(ring);
    bool any = written > view->cursor;
    if (written - view->cursor > view->length) {
        view->cursor = written - view->length;
        memset(view->states, 0, channels * sizeof *view->states);
    }
    while (view->cursor < written) {
        size_t count =
            sample_ring_read(ring, &view->cursor, MIN(BLOCK, view->length), stamps, values);
        view->filled = MIN(view->filled + count, view->length);
        for (size_t c = 0; c < channels; c++) {
            float *row = view->samples + c * view->length;
            memmove(row, row + count, (view->length - count) * sizeof *row);
            for (size_t i = 0; i < count; i++) {
                row[view->length - count + i] =
                    (float)filter_step(&view->filter, &view->states[c], values[i * channels + c]);
            }
        }
    }
    return any;
}

static void update_spectrum(struct signal_view *view)
{
    size_t channels = view->format.channel_count;
    size_t recent = view->length * SPECTRUM_SECONDS / SECONDS;
    for (size_t bin = 0; bin < view->welch.bins; bin++) {
        view->spectrum[bin] *= 1 - smoothing;
    }
    for (size_t c = 0; c < channels; c++) {
        welch_run(&view->welch, view->samples + (c + 1) * view->length - recent, recent);
        for (size_t bin = 0; bin < view->welch.bins; bin++) {
            view->spectrum[bin] += smoothing * view->welch.power[bin] / (double)channels;
        }
    }
}

bool signal_view_update(struct signal_view *view, struct device *device, struct error *error)
{
    device_status(device, &view->status);
    if (view->status.formats != view->formats && !take_format(view, device, error)) {
        return false;
    }
    if (view->samples && take_samples(view, &device->ring)) {
        update_spectrum(view);
    }
    return true;
}

static colour_t contact_colour(enum contact contact)
{
    static const colour_t colours[] = {COLOUR_DANGER, COLOUR_DANGER, COLOUR_WARNING, COLOUR_ACCENT};
    return colours[contact];
}

void signal_view_draw_traces(struct ui *ui, const struct signal_view *view, struct rect rect,
                             double microvolts)
{
    struct channel_stack stack = channel_stack_in(rect, view->format.channel_count, microvolts);
    struct rect area = stack.area;
    plot_x_axis(ui_drawing(ui), &(struct plot){area, -SECONDS, 0}, "Time (s)");
    stack.area = inset(area, 0, area.h / 32); /* room for blinks, which are largest at the ends */
    channel_stack_scale_bar(ui, &stack);
    for (size_t c = 0; c < stack.count; c++) {
        bool poor = view->status.contact[c].grade < CONTACT_FAIR;
        struct trace trace = channel_stack_row(ui, &stack, c, view->format.channels[c].name,
                                               poor ? COLOUR_DANGER : COLOUR_MUTED);
        trace.count = view->filled;
        trace.samples = view->samples + (c + 1) * view->length - trace.count;
        trace.step = stack.area.w / (double)(view->length - 1);
        trace.x += trace.step * (double)(view->length - trace.count);
        trace.colour = poor ? faded(COLOUR_DANGER, 0.7) : trace.colour;
        /* A loose channel swings across the whole plot, so it is kept to its own row. */
        double row = stack.area.h / (double)stack.count;
        canvas_clip(&ui->canvas,
                    poor ? (struct rect){stack.area.x, trace.y - row / 2, stack.area.w, row}
                         : area);
        draw_trace(&ui->canvas, &trace);
        canvas_unclip(&ui->canvas);
    }
}

void signal_view_draw_spectrum(struct ui *ui, const struct signal_view *view, struct rect rect)
{
    cut_top(&rect, 26);
    cut_left(&rect, AXIS_BESIDE);
    cut_right(&rect, GAP_SMALL);
    cut_bottom(&rect, AXIS_BELOW);
    struct plot plot = {rect, 0, fmin(spectrum_top_hz, view->format.rate / 2), -20, 30};
    plot_x_axis(ui_drawing(ui), &plot, "Frequency (Hz)");
    plot_y_axis(ui_drawing(ui), &plot, "Mean power (dB re 1 µV²/Hz)");
    struct point points[SPECTRUM_POINTS];
    size_t count = 0;
    for (size_t bin = 1; bin < MIN(view->welch.bins, SPECTRUM_POINTS); bin++) {
        points[count++] = (struct point){plot_x(&plot, (double)bin * view->welch.bin_hz),
                                         plot_y(&plot, 10 * log10(view->spectrum[bin] + 1e-6))};
    }
    canvas_clip(&ui->canvas, rect);
    draw_lines(&ui->canvas, points, count, 1.5, COLOUR_ACCENT);
    canvas_unclip(&ui->canvas);
}

static void draw_grade(struct canvas *canvas, struct point place, double radius, enum contact grade)
{
    static const enum icon icons[] = {ICON_CROSS, ICON_ALERT, ICON_DASH, ICON_TICK};
    if (grade == CONTACT_NONE) {
        draw_ring(canvas, place, radius - 0.75, 1.5, contact_colour(grade));
    } else {
        draw_disc(canvas, place, radius, contact_colour(grade));
    }
    draw_icon(canvas, icons[grade], place, radius * 1.25,
              grade == CONTACT_NONE ? contact_colour(grade) : COLOUR_BACKGROUND);
}

static void draw_legend(struct ui *ui, struct rect row)
{
    static const char *const names[] = {"None", "Poor", "Fair", "Good"};
    row = centred(row, 272, row.h);
    for (int i = 0; i < 4; i++) {
        enum contact grade = CONTACT_GOOD - i;
        struct rect cell = column_of(row, i, 4, GAP_SMALL);
        draw_grade(&ui->canvas, middle(cut_left(&cell, 24)), 7, grade);
        ui_text(ui, cell, TYPE_SMALL, ALIGN_LEFT, names[grade]);
    }
}

/* The outer ring's names go outside the head, and the others' on the side of the midline. */
static void draw_name(struct ui *ui, const struct scalp *scalp, struct point place, double radius,
                      const char *name)
{
    struct type type = {11, WEIGHT_MEDIUM, COLOUR_MUTED};
    double half = ui_text_width(ui, type, name) / 2;
    struct point out = {place.x - scalp->centre.x, place.y - scalp->centre.y};
    double distance = hypot(out.x, out.y);
    if (distance > 0.77 * scalp->radius) {
        place.x = scalp->centre.x + out.x / distance * (1.1 * scalp->radius + half + 2);
        place.y = scalp->centre.y + out.y / distance * (scalp->radius + 11);
    } else if (fabs(out.x) < 0.35 * scalp->radius && out.y < -0.55 * scalp->radius) {
        place.y -= radius + 7;
    } else {
        place.x -= copysign(radius + half + 3, out.x);
        place.y += 2;
    }
    ui_text(ui, around(place, 40, 12), type, ALIGN_CENTRE, name);
}

void signal_view_draw_contacts(struct ui *ui, const struct signal_view *view, struct rect rect)
{
    draw_legend(ui, cut_bottom(&rect, 20));
    cut_bottom(&rect, GAP);
    struct scalp scalp = plot_scalp(ui_drawing(ui), inset(rect, 12, 0));
    bool crowded = view->format.channel_count > 24;
    double radius = scalp.radius / (crowded ? 17 : 12);
    for (size_t c = 0; c < view->format.channel_count; c++) {
        const char *name = view->format.channels[c].name;
        struct point place;
        if (!scalp_place(&scalp, name, &place)) {
            continue;
        }
        bool live = view->status.state == STREAM_LIVE;
        draw_grade(&ui->canvas, place, radius, live ? view->status.contact[c].grade : CONTACT_NONE);
        if (!crowded) {
            draw_name(ui, &scalp, place, radius, name);
        }
    }
}

void signal_view_draw_figures(struct ui *ui, const struct signal_view *view, struct rect row)
{
    row.w = fmin(row.w, 480);
    const struct device_status *status = &view->status;
    bool has_battery = status->battery != NOT_REPORTED;
    const struct figure_text figures[] = {
        {"Battery", has_battery ? phrase("%d%%", status->battery) : "Unknown",
         has_battery && status->battery <= LOW_BATTERY_PERCENT},
        {"Sample rate", status->measured_rate > 0 ? phrase("%.1f Hz", status->measured_rate) : "…"},
        {"Loss", phrase("%.1f%%", 100 * status->recent_loss), status->recent_loss > 0.02},
        {"View filter", "1–40 Hz"}};
    ui_figures(ui, row, figures, 4);
}

/* Also names the sensors that share that grade and cause, and counts them. */
static struct contact_grade worst_contact(const struct signal_view *view, char *names, size_t size,
                                          size_t *count)
{
    const struct contact_grade *contact = view->status.contact;
    struct contact_grade worst = contact[0];
    for (size_t c = 1; c < view->format.channel_count; c++) {
        worst = contact[c].grade < worst.grade ? contact[c] : worst;
    }
    for (size_t c = 0; c < view->format.channel_count; c++) {
        if (contact[c].grade == worst.grade && contact[c].cause == worst.cause) {
            text_append(names, size, "%s%s", (*count)++ ? ", " : "", view->format.channels[c].name);
        }
    }
    return worst;
}

void signal_view_draw_advice(struct ui *ui, struct rect *area, const struct signal_view *view)
{
    char names[96] = "";
    size_t count = 0;
    struct contact_grade worst = worst_contact(view, names, sizeof names, &count);
    const struct headset_profile *headset = &view->format.headset;
    int battery = view->status.battery;
    if (view->status.state != STREAM_LIVE) {
        ui_notice(ui, area, TONE_DANGER, stream_state_title(view->status.state),
                  view->status.problem.message);
    } else if (worst.grade < CONTACT_FAIR && count == view->format.channel_count) {
        ui_notice(
            ui, area, TONE_DANGER, NULL,
            phrase("No sensor has contact. Every channel depends on the reference sensors, so seat "
                   "them first%s.",
                   *headset->reference
                       ? phrase(". The map does not show them: %s%s%s", headset->reference,
                                *headset->ground ? "; " : "", headset->ground)
                       : ""));
    } else if (worst.grade < CONTACT_FAIR) {
        ui_notice(ui, area, TONE_DANGER, NULL,
                  phrase("%s: %s", names, contact_advice(worst.cause, headset)));
    } else if (battery != NOT_REPORTED && battery <= LOW_BATTERY_PERCENT) {
        ui_notice(ui, area, TONE_WARNING, NULL, low_battery_advice(battery));
    } else if (worst.grade == CONTACT_FAIR) {
        ui_notice(ui, area, TONE_WARNING, NULL,
                  phrase("%s could be better. %s", names, contact_advice(worst.cause, headset)));
    } else {
        ui_notice(ui, area, TONE_GOOD, NULL, "Every sensor has good contact.");
    }
}

const char *low_battery_advice(int percent)
{
    return phrase("The battery is at %d%%, and may not last a run. Charge the headset.", percent);
}
