/* The `capture:` source plays a capture's reports through the decoder, at their own pace. */
#include "device/epoc/capture.h"
#include "device/epoc/decoder.h"
#include "device/source.h"

struct capture_source {
    struct source source;
    struct capture capture;
    tick_t start;
    size_t next;
    struct epoc_decoder decoder;
};

static bool create(struct source *source, const char *argument, struct error *error)
{
    struct capture_source *player = (struct capture_source *)source;
    source->origin = ORIGIN_REPLAYED;
    epoc_decoder_init(&player->decoder, source->sink);
    if (!*argument) {
        return FAIL_USAGE(error, "The capture source needs a file. Give it as capture:FILE.");
    }
    return capture_read(argument, &player->capture, error);
}

static enum stream_state connect_capture(struct source *source, struct error *error)
{
    (void)error;
    struct capture_source *player = (struct capture_source *)source;
    epoc_decoder_open(&player->decoder, player->capture.serial);
    player->start = timebase_now(source->timebase);
    return STREAM_CONNECTING;
}

static enum pump_result pump(struct source *source, tick_t now)
{
    struct capture_source *player = (struct capture_source *)source;
    if (player->next == player->capture.count) {
        return PUMP_ENDED;
    }
    struct wire_report report = player->capture.reports[player->next];
    report.arrival += player->start - player->capture.reports[0].arrival;
    if (report.arrival > now) {
        return PUMP_IDLE;
    }
    player->next++;
    epoc_decoder_push(&player->decoder, &report);
    source->sees_noise = player->decoder.sees_noise;
    return PUMP_BUSY;
}

static void flush(struct source *source)
{
    epoc_decoder_flush(&((struct capture_source *)source)->decoder);
}

static void destroy(struct source *source)
{
    capture_destroy(&((struct capture_source *)source)->capture);
}

const struct source_type capture_source = {
    .name = "capture",
    .usage = "capture:FILE",
    .size = sizeof(struct capture_source),
    .channel_count = EPOC_CHANNELS,
    .generated = true,
    .create = create,
    .connect = connect_capture,
    .pump = pump,
    .flush = flush,
    .destroy = destroy,
    .silence_advice = "The capture has a long gap here. Wait for it to pass.",
    .noise_advice = "This part of the capture fits no known EPOC key, so it decodes to noise. "
                    "Attach the file to a bug report.",
};
