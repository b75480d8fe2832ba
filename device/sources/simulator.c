/* A simulated headset. It encrypts real reports, so its samples take the same path as a dongle's.
 */
#include "base/memory.h"
#include "base/os/threads.h"
#include "device/epoc/decoder.h"
#include "device/source.h"
#include "device/sources/simulated_brain.h"
#include "device/sources/simulator_settings.h"

enum { REST_LEVEL = 32768, FIRM_CONTACT = 600, LOOSE_CONTACT = 90, SAMPLES_A_MOTION_REPORT = 4 };

static const char serial[] = "UD2000SIMULATED1";
static const double loose_gain = 25;

struct simulator {
    struct source source;
    struct simulator_settings settings;
    struct epoc_mode mode;
    struct simulated_brain brain;
    struct random radio;
    tick_t start;
    int64_t next;
    tick_t burst_end;
    struct mutex lock; /* guards `imagined` */
    struct {
        uint64_t label;
        tick_t start, end;
    } imagined;
    struct epoc_decoder decoder;
};

static bool create(struct source *source, const char *argument, struct error *error)
{
    struct simulator *simulator = (struct simulator *)source;
    struct simulator_settings *settings = &simulator->settings;
    source->origin = ORIGIN_SIMULATED;
    if (!simulator_settings_parse(settings, argument, source->settings.seed, error)) {
        return false;
    }
    epoc_cipher_init(&simulator->mode.cipher, settings->variant, serial);
    simulator->mode.cycle = settings->rate == 256 ? CYCLE_256_HZ : CYCLE_128_HZ;
    if (settings->variant->layout == LAYOUT_14_BIT) {
        simulator->mode.cycle = CYCLE_14_BIT;
    }
    uint64_t seed = (uint64_t)settings->seed;
    simulated_brain_init(&simulator->brain, settings->rate, settings->effect, seed);
    simulator->radio = random_seeded(seed, 2);
    epoc_decoder_init(&simulator->decoder, source->sink);
    return true;
}

static enum stream_state connect_simulator(struct source *source, struct error *error)
{
    (void)error;
    struct simulator *simulator = (struct simulator *)source;
    epoc_decoder_open(&simulator->decoder, serial);
    simulator->start = timebase_now(source->timebase);
    return STREAM_CONNECTING;
}

static void imagine(struct source *source, const char *label, tick_t start, tick_t end)
{
    struct simulator *simulator = (struct simulator *)source;
    mutex_lock(&simulator->lock);
    simulator->imagined.label = simulated_label(label);
    simulator->imagined.start = start;
    simulator->imagined.end = end;
    mutex_unlock(&simulator->lock);
}

static uint64_t label_at(struct simulator *simulator, tick_t when)
{
    mutex_lock(&simulator->lock);
    bool imagining = when >= simulator->imagined.start && when < simulator->imagined.end;
    uint64_t label = imagining ? simulator->imagined.label : 0;
    mutex_unlock(&simulator->lock);
    return label;
}

static struct epoc_report measure(struct simulator *simulator, tick_t sent)
{
    const struct simulator_settings *settings = &simulator->settings;
    enum epoc_cycle cycle = simulator->mode.cycle;
    struct epoc_report report = {.counter = (int)(simulator->next % cycle)};
    double microvolts[EPOC_CHANNELS];
    simulated_brain_next(&simulator->brain, label_at(simulator, sent - epoc_profile.delay),
                         microvolts);
    for (size_t c = 0; c < EPOC_CHANNELS; c++) {
        double steps =
            microvolts[c] * (settings->loose[c] ? loose_gain : 1) / EPOC_MICROVOLTS_PER_STEP;
        report.raw[c] = (uint16_t)lround(CLAMP(REST_LEVEL + steps, 0, UINT16_MAX));
    }
    if (report.counter < EPOC_CHANNELS) {
        bool loose = settings->loose[epoc_wire_order[report.counter]];
        report.status = loose ? LOOSE_CONTACT : FIRM_CONTACT;
    } else if (report.counter == (int)cycle - 1) {
        report.status = epoc_battery_status(cycle, settings->battery / 100);
    }
    return report;
}

static bool is_within(double seconds, double start, double length)
{
    return seconds >= start && seconds < start + length;
}

static void transmit(struct simulator *simulator, enum report_kind kind,
                     const struct epoc_report *report, tick_t arrival)
{
    const struct simulator_settings *settings = &simulator->settings;
    double seconds = (double)simulator->next / settings->rate;
    if (random_uniform(&simulator->radio) < settings->loss ||
        is_within(seconds, settings->outage_at, settings->outage)) {
        return;
    }
    uint8_t plain[EPOC_REPORT_SIZE];
    struct wire_report wire = {.arrival = arrival};
    epoc_report_pack(settings->variant->layout, kind, report, plain);
    epoc_encrypt(&simulator->mode.cipher, plain, wire.bytes);
    if (is_within(seconds, settings->noise_at, settings->noise)) {
        for (size_t i = 0; i < EPOC_REPORT_SIZE; i++) {
            wire.bytes[i] = (uint8_t)random_bits(&simulator->radio);
        }
    }
    epoc_decoder_push(&simulator->decoder, &wire);
    simulator->source.sees_noise = simulator->decoder.sees_noise;
}

static enum pump_result pump(struct source *source, tick_t now)
{
    struct simulator *simulator = (struct simulator *)source;
    const struct simulator_settings *settings = &simulator->settings;
    double true_rate = settings->rate * (1 + settings->drift * 1e-6);
    tick_t sent = simulator->start + tick_from_seconds((double)simulator->next / true_rate);
    if (sent > simulator->burst_end) {
        double held = settings->burst / 1000 * random_uniform(&simulator->radio);
        simulator->burst_end = sent + tick_from_seconds(held);
    }
    if (simulator->burst_end > now) {
        return PUMP_IDLE;
    }
    struct epoc_report report = measure(simulator, sent);
    transmit(simulator, REPORT_EEG, &report, simulator->burst_end);
    if (settings->variant->layout == LAYOUT_16_BIT &&
        simulator->next % SAMPLES_A_MOTION_REPORT == 0) {
        struct epoc_report motion = {.counter =
                                         (int)(simulator->next / SAMPLES_A_MOTION_REPORT % 64)};
        transmit(simulator, REPORT_MOTION, &motion, simulator->burst_end);
    }
    simulator->next++;
    return PUMP_BUSY;
}

static void flush(struct source *source)
{
    epoc_decoder_flush(&((struct simulator *)source)->decoder);
}

const struct source_type simulator_source = {
    .name = "sim",
    .usage = "sim[:key=value,...]",
    .size = sizeof(struct simulator),
    .channel_count = EPOC_CHANNELS,
    .generated = true,
    .create = create,
    .connect = connect_simulator,
    .pump = pump,
    .flush = flush,
    .imagine = imagine,
    .silence_advice = "The simulator is in the outage that it was given. Wait for it to pass.",
    .noise_advice = "The simulator is sending the noise that it was given. Wait for it to pass.",
};
