#include "device/epoc/decoder.h"

#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"

enum {
    DETECT_EVERY = 32, /* reports between tries */
    LONGEST_LINK = 4,  /* counts between two reports of a chain */
    /* Counts between two reports that still suggest the right key, over a link that loses most.
     * Noise gives such a step at most once in eight reports. */
    LONGEST_NEAR_STEP = 16,
    NOISE_SCORE = 48, /* more far steps than near ones, that mean the key no longer fits */
    MOST_STALE_REPORTS = 2,
    FEWEST_STEPS = 24,
};

struct evidence {
    size_t steps;     /* times that the counter moved */
    size_t near;      /* times that it moved a little way forward */
    bool passed_127;  /* it counted on above 127 */
    bool wrapped_127; /* it counted up to about 127, then on from about 0 */
};

static bool is_near(int step)
{
    return step > 0 && step <= LONGEST_NEAR_STEP;
}

enum report_kind epoc_mode_decode(const struct epoc_mode *mode, const struct wire_report *wire,
                                  struct epoc_report *report)
{
    uint8_t plain[EPOC_REPORT_SIZE];
    epoc_decrypt(&mode->cipher, wire->bytes, plain);
    enum report_kind kind = epoc_report_parse(mode->cipher.variant, plain, report);
    return kind == REPORT_EEG && report->counter >= (int)mode->cycle ? REPORT_INVALID : kind;
}

static struct evidence gather_evidence(const struct epoc_mode *mode,
                                       const struct wire_report *reports, size_t count)
{
    struct evidence evidence = {0};
    int last = -1;
    int streak = 0; /* near steps that led to `last`; stale reports have at most one */
    for (size_t i = 0; i < count; i++) {
        struct epoc_report report;
        if (epoc_mode_decode(mode, &reports[i], &report) != REPORT_EEG || report.counter == last) {
            continue;
        }
        bool near = last >= 0 && is_near(report.counter - last);
        bool wraps = last < 128 && is_near(report.counter + 128 - last);
        evidence.steps++;
        evidence.near += near;
        evidence.passed_127 |= near && streak >= 2 && last >= 128;
        evidence.wrapped_127 |= wraps && streak >= 2;
        streak = near ? streak + 1 : 0;
        last = report.counter;
    }
    return evidence;
}

/* With its layout's longest cycle, under which a shorter one counts too. */
static struct evidence try_variant(const struct epoc_variant *variant, const char *serial,
                                   const struct wire_report *reports, size_t count,
                                   struct epoc_mode *mode)
{
    epoc_cipher_init(&mode->cipher, variant, serial);
    mode->cycle = variant->layout == LAYOUT_14_BIT ? CYCLE_14_BIT : CYCLE_256_HZ;
    return gather_evidence(mode, reports, count);
}

bool epoc_detect(const char *serial, const struct wire_report *reports, size_t count,
                 struct epoc_mode *mode)
{
    for (size_t v = 0; v < EPOC_VARIANTS; v++) {
        struct evidence evidence = try_variant(&epoc_variants[v], serial, reports, count, mode);
        if (evidence.near < FEWEST_STEPS || 3 * evidence.near < 2 * evidence.steps) {
            continue;
        }
        if (mode->cycle == CYCLE_14_BIT || evidence.passed_127) {
            return true;
        }
        mode->cycle = CYCLE_128_HZ;
        return evidence.wrapped_127;
    }
    return false;
}

void epoc_decoder_log_keys(const struct epoc_decoder *decoder)
{
    for (size_t v = 0; v < EPOC_VARIANTS; v++) {
        struct epoc_mode mode;
        struct evidence evidence =
            try_variant(&epoc_variants[v], decoder->serial, decoder->unidentified,
                        decoder->unidentified_count, &mode);
        log_write("key", "%s: the counter advanced in %zu of %zu steps, over %zu reports",
                  epoc_variants[v].name, evidence.near, evidence.steps,
                  decoder->unidentified_count);
    }
}

void epoc_decoder_init(struct epoc_decoder *decoder, struct sample_sink sink)
{
    memset(decoder, 0, sizeof *decoder);
    indexer_init(&decoder->indexer, sink);
}

static void forget_identity(struct epoc_decoder *decoder)
{
    decoder->identified = false;
    decoder->unidentified_count = 0;
    decoder->pending_count = 0;
    decoder->untrusted_streak = decoder->noise_score = 0;
}

void epoc_decoder_open(struct epoc_decoder *decoder, const char *serial)
{
    epoc_decoder_flush(decoder);
    forget_identity(decoder);
    decoder->has_last &= strcmp(decoder->serial, serial) == 0;
    text_copy(decoder->serial, sizeof decoder->serial, serial);
    decoder->sees_noise = false;
    decoder->just_opened = true;
}

static int step_between(const struct epoc_decoder *decoder, const struct timed_report *from,
                        const struct timed_report *to)
{
    return epoc_counter_step(decoder->mode.cycle, from->report.counter, to->report.counter);
}

static void trust(struct epoc_decoder *decoder, const struct timed_report *timed)
{
    int step = decoder->has_last ? step_between(decoder, &decoder->last, timed) : 1;
    struct stepped_sample sample = {
        .step = step > 0 ? step : (int)decoder->mode.cycle,
        .arrival = timed->arrival,
        .queued = timed->queued,
        .telemetry = epoc_report_telemetry(&timed->report, decoder->mode.cycle),
    };
    if (step != 1 && indexer_step_is_impossible(&decoder->indexer, sample.step, sample.arrival)) {
        return;
    }
    for (size_t c = 0; c < EPOC_CHANNELS; c++) {
        sample.values[c] = (float)(timed->report.raw[c] * EPOC_MICROVOLTS_PER_STEP);
    }
    decoder->last = *timed;
    decoder->has_last = true;
    decoder->just_opened = false;
    decoder->untrusted_streak = decoder->noise_score = 0;
    indexer_push(&decoder->indexer, &sample);
}

/* Ends a chain. One that is cut short still counts if it carries on from the last sample. */
static void end_chain(struct epoc_decoder *decoder)
{
    bool carries_on = decoder->pending_count > 0 && decoder->has_last && !decoder->just_opened &&
                      decoder->untrusted_streak == (int)decoder->pending_count &&
                      step_between(decoder, &decoder->last, decoder->pending) <= LONGEST_LINK;
    if (decoder->pending_count == CHAIN_LENGTH || carries_on) {
        for (size_t i = 0; i < decoder->pending_count; i++) {
            trust(decoder, &decoder->pending[i]);
        }
    }
    decoder->pending_count = 0;
}

static bool repeats(const struct epoc_decoder *decoder, const struct timed_report *before,
                    const struct timed_report *timed)
{
    return step_between(decoder, before, timed) == 0 &&
           memcmp(before->report.raw, timed->report.raw, sizeof timed->report.raw) == 0;
}

/* Whether a recent report has come again. It would look like a step of nearly a whole cycle, but a
 * real one takes half a second or more. */
static bool is_echo(const struct epoc_decoder *decoder, const struct timed_report *timed)
{
    return decoder->has_last && timed->arrival - decoder->last.arrival < TICK_SECOND / 2 &&
           step_between(decoder, timed, &decoder->last) <= 2 * LONGEST_LINK;
}

static void consider(struct epoc_decoder *decoder, const struct timed_report *timed)
{
    if (decoder->pending_count == 0 && decoder->indexer.held_count == 0 &&
        is_echo(decoder, timed)) {
        return;
    }
    if (decoder->pending_count > 0) {
        const struct timed_report *before = &decoder->pending[decoder->pending_count - 1];
        if (repeats(decoder, before, timed)) {
            return;
        }
        bool may_be_stale = decoder->just_opened && decoder->pending_count <= MOST_STALE_REPORTS;
        int step = step_between(decoder, before, timed);
        if (step == 0 || step > (may_be_stale ? 1 : LONGEST_LINK)) {
            end_chain(decoder);
        }
    } else if (decoder->has_last && !decoder->just_opened && decoder->untrusted_streak == 0) {
        if (repeats(decoder, &decoder->last, timed)) {
            return;
        }
        if (step_between(decoder, &decoder->last, timed) == 1) {
            trust(decoder, timed);
            return;
        }
    }
    decoder->untrusted_streak++;
    decoder->pending[decoder->pending_count++] = *timed;
    if (decoder->pending_count == CHAIN_LENGTH) {
        end_chain(decoder);
    }
}

/* A motion report has no place in the EEG's count, so it travels with the next EEG report. */
static void carry_motion(struct epoc_decoder *decoder, enum report_kind kind,
                         struct timed_report *timed)
{
    struct timed_report *waiting = &decoder->motion;
    if (kind == REPORT_EEG && timed->arrival - waiting->arrival < TICK_SECOND / 10) {
        timed->report.motion = waiting->report.motion;
    }
    bool may_be_stale = decoder->just_opened;
    *waiting = kind == REPORT_MOTION && !may_be_stale ? *timed : (struct timed_report){0};
}

/* A weak link leaves few chains whole, as noise does, but its counter still moves forward. */
static void score_noise(struct epoc_decoder *decoder, int counter)
{
    bool near = is_near(epoc_counter_step(decoder->mode.cycle, decoder->last_counter, counter));
    decoder->noise_score = MAX(decoder->noise_score + (near ? -1 : 1), 0);
    decoder->last_counter = counter;
}

static void decode(struct epoc_decoder *decoder, const struct wire_report *wire)
{
    struct timed_report timed = {.arrival = wire->arrival, .queued = wire->queued};
    enum report_kind kind = epoc_mode_decode(&decoder->mode, wire, &timed.report);
    carry_motion(decoder, kind, &timed);
    if (kind == REPORT_EEG) {
        score_noise(decoder, timed.report.counter);
        consider(decoder, &timed);
    } else if (kind == REPORT_INVALID) {
        decoder->untrusted_streak++;
        decoder->noise_score++;
    }
}

static void identify(struct epoc_decoder *decoder)
{
    struct epoc_mode mode;
    if (!epoc_detect(decoder->serial, decoder->unidentified, decoder->unidentified_count, &mode)) {
        return;
    }
    double rate = epoc_cycle_rate(mode.cycle);
    decoder->has_last &= mode.cycle == decoder->mode.cycle;
    if (!decoder->has_last) {
        indexer_connect(&decoder->indexer, rate, (int)mode.cycle);
    }
    decoder->mode = mode;
    decoder->identified = true;
    decoder->sees_noise = false;

    struct stream_format format;
    epoc_stream_format(&format, mode.cipher.variant->name, rate, true);
    format.motion = epoc_motion_names(mode.cipher.variant);
    decoder->indexer.sink.begin(decoder->indexer.sink.context, &format);
    for (size_t i = 0; i < decoder->unidentified_count; i++) {
        decode(decoder, &decoder->unidentified[i]);
    }
}

static void hold_for_detection(struct epoc_decoder *decoder, const struct wire_report *wire)
{
    if (decoder->unidentified_count == DETECT_REPORTS_MAX) {
        size_t kept = DETECT_REPORTS_MAX / 2;
        memmove(decoder->unidentified, decoder->unidentified + kept, kept * sizeof *wire);
        decoder->unidentified_count = kept;
        decoder->sees_noise = true;
    }
    decoder->unidentified[decoder->unidentified_count++] = *wire;
    if (decoder->unidentified_count % DETECT_EVERY == 0) {
        identify(decoder);
    }
}

void epoc_decoder_push(struct epoc_decoder *decoder, const struct wire_report *wire)
{
    if (!decoder->identified) {
        hold_for_detection(decoder, wire);
        return;
    }
    decode(decoder, wire);
    if (decoder->noise_score > NOISE_SCORE) {
        indexer_flush(&decoder->indexer);
        forget_identity(decoder);
        decoder->sees_noise = true;
    }
}

bool epoc_decoder_is_unsure(const struct epoc_decoder *decoder)
{
    return !decoder->identified || decoder->indexer.held_count > 0;
}

void epoc_decoder_flush(struct epoc_decoder *decoder)
{
    if (!decoder->identified && decoder->unidentified_count > 0) {
        identify(decoder);
    }
    end_chain(decoder);
    indexer_flush(&decoder->indexer);
}
