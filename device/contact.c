#include "device/contact.h"

#include <string.h>

#include "base/memory.h"

/* In µV RMS over one second. Scalp EEG lies between about 3 and 40. */
static const double flat_below = 1.5;
static const double fair_swing = 70, poor_swing = 150;
/* In µV RMS between neighbouring samples at 256 Hz. */
static const double fair_noise = 15, poor_noise = 35;
/* A value this near either end of the range, as a share of it, has saturated. */
static const double rail_margin = 1.0 / 8192;
/* A wrongly decoded stream is white noise: thousands of µV, with steps √2 times that. */
static const double white_noise_swing = 500, white_noise_step_ratio = 1.2;

void contact_monitor_init(struct contact_monitor *monitor, const struct stream_format *format)
{
    memset(monitor, 0, sizeof *monitor);
    monitor->format = format;
    for (size_t c = 0; c < format->channel_count; c++) {
        monitor->channels[c].reported = CONTACT_GOOD; /* until the source says otherwise */
    }
}

static bool is_at_rail(const struct headset_profile *headset, float value)
{
    double margin = rail_margin * (headset->highest - headset->lowest);
    return margin > 0 && (value < headset->lowest + margin || value > headset->highest - margin);
}

static struct contact_grade grade_signal(bool railed, double swing, double noise)
{
    if (railed) {
        return (struct contact_grade){CONTACT_NONE, CAUSE_RAILED};
    }
    if (swing < flat_below) {
        return (struct contact_grade){CONTACT_NONE, CAUSE_FLAT};
    }
    if (noise > poor_noise || swing > poor_swing) {
        return (struct contact_grade){CONTACT_POOR,
                                      noise > poor_noise ? CAUSE_NOISY : CAUSE_SWINGS};
    }
    if (noise > fair_noise || swing > fair_swing) {
        return (struct contact_grade){CONTACT_FAIR,
                                      noise > fair_noise ? CAUSE_NOISY : CAUSE_SWINGS};
    }
    return (struct contact_grade){CONTACT_GOOD, CAUSE_NONE};
}

static void end_second(struct contact_monitor *monitor)
{
    double count = (double)monitor->samples;
    size_t noisy = 0;
    for (size_t c = 0; c < monitor->format->channel_count; c++) {
        struct contact_channel *channel = &monitor->channels[c];
        double swing = sqrt(fmax(channel->squares / count - pow(channel->sum / count, 2), 0));
        double step = sqrt(channel->step_squares / count);
        /* The same signal takes steps twice as large at half the rate. */
        double noise = step * fmin(monitor->format->rate / 256, 1);
        noisy += swing > white_noise_swing && step > white_noise_step_ratio * swing;
        memmove(channel->history + 1, channel->history,
                (CONTACT_SECONDS - 1) * sizeof *channel->history);
        for (size_t i = 0; i < (monitor->seconds ? 1 : CONTACT_SECONDS); i++) {
            channel->history[i] = grade_signal(channel->railed, swing, noise);
        }
    }
    monitor->white_noise = 2 * noisy > monitor->format->channel_count;
    monitor->samples = 0;
    monitor->seconds++;
}

bool contact_monitor_push(struct contact_monitor *monitor, const struct sample *sample)
{
    if (sample->telemetry.contact_channel != NOT_REPORTED) {
        monitor->channels[sample->telemetry.contact_channel].reported = sample->telemetry.contact;
    }
    for (size_t c = 0; c < monitor->format->channel_count; c++) {
        struct contact_channel *channel = &monitor->channels[c];
        float value = sample->values[c];
        if (monitor->samples == 0) {
            channel->origin = channel->previous = value;
            channel->sum = channel->squares = channel->step_squares = 0;
            channel->railed = false;
        }
        double offset = value - channel->origin;
        double step = value - channel->previous;
        channel->sum += offset;
        channel->squares += offset * offset;
        channel->step_squares += step * step;
        channel->railed |= is_at_rail(&monitor->format->headset, value);
        channel->previous = value;
    }
    if ((double)++monitor->samples < monitor->format->rate) {
        return false;
    }
    end_second(monitor);
    return true;
}

struct contact_grade contact_monitor_grade(const struct contact_monitor *monitor, size_t channel)
{
    const struct contact_channel *state = &monitor->channels[channel];
    const struct contact_grade *seconds = state->history;
    enum contact low = MIN(seconds[0].grade, seconds[1].grade);
    enum contact high = MAX(seconds[0].grade, seconds[1].grade);
    enum contact median = CLAMP(seconds[2].grade, low, high);
    if (state->reported < median) {
        return (struct contact_grade){state->reported, CAUSE_REPORTED};
    }
    while (seconds->grade != median) {
        seconds++;
    }
    return *seconds;
}

const char *contact_advice(enum contact_cause cause, const struct headset_profile *headset)
{
    static const char *const advice[] = {
        [CAUSE_NONE] = "Nothing to do.",
        [CAUSE_REPORTED] = "Weak contact. Part the hair under the sensor, and press it down.",
        [CAUSE_FLAT] = "No signal. Check that the sensor is locked in and touches the scalp.",
        [CAUSE_RAILED] = "Out of range. Reseat the sensor and let it settle.",
        [CAUSE_SWINGS] = "Large swings. Press the sensor down, and ask them to keep still.",
        [CAUSE_NOISY] = "Noisy. Ask them to relax the jaw, and move away from power supplies.",
    };
    return cause == CAUSE_REPORTED && *headset->contact_remedy ? headset->contact_remedy
                                                               : advice[cause];
}
