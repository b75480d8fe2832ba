#include "device/epoc/decoder.h"

#include <string.h>

#include "base/text.h"

enum {
    DETECT_EVERY = 32, /* reports between tries */
    LONGEST_LINK = 4,  /* counts between two reports of a chain */
    NOISE_STREAK = 48, /* untrusted reports in a row that mean the key no longer fits */
    MOST_STALE_REPORTS = 2,
};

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
    decoder->untrusted_streak = 0;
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
    decoder->untrusted_streak = 0;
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

static void decode(struct epoc_decoder *decoder, const struct wire_report *wire)
{
    struct timed_report timed = {.arrival = wire->arrival};
    enum report_kind kind = epoc_mode_decode(&decoder->mode, wire, &timed.report);
    if (kind == REPORT_EEG) {
        consider(decoder, &timed);
    } else if (kind == REPORT_INVALID) {
        decoder->untrusted_streak++;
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
    if (decoder->untrusted_streak > NOISE_STREAK) {
        indexer_flush(&decoder->indexer);
        forget_identity(decoder);
        decoder->sees_noise = true;
    }
}

void epoc_decoder_flush(struct epoc_decoder *decoder)
{
    if (!decoder->identified && decoder->unidentified_count > 0) {
        identify(decoder);
    }
    end_chain(decoder);
    indexer_flush(&decoder->indexer);
}
