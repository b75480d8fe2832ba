/* The `cykit` source: an EPOC through CyKit's OpenViBE stream, which is TCP frames of 14 big-endian
 * floats with no header, counter or rate. */
#include <string.h>

#include "base/number.h"
#include "base/os/bytes.h"
#include "base/os/tcp.h"
#include "base/text.h"
#include "device/epoc/indexer.h"
#include "device/source.h"

enum { FRAME_SIZE = 4 * EPOC_CHANNELS, EARLY_FRAMES_MAX = 2048, WAIT_MS = 100 };

/* The rate is measured over the last stretch, so that a backlog at the start does not count. */
static const tick_t warm_up = 500 * TICK_MILLISECOND;
static const tick_t measuring_time = 1500 * TICK_MILLISECOND;
static const double rate_tolerance = 0.12;

struct cykit_source {
    struct source source;
    char host[256], port[8];
    struct tcp_connection connection;
    uint8_t frame[FRAME_SIZE];
    size_t frame_bytes;
    bool identified;
    struct stepped_sample early[EARLY_FRAMES_MAX]; /* held while the rate is measured */
    size_t early_count;
    struct indexer indexer;
};

static bool create(struct source *source, const char *argument, struct error *error)
{
    struct cykit_source *cykit = (struct cykit_source *)source;
    indexer_init(&cykit->indexer, source->sink);
    bool fits = text_copy(cykit->host, sizeof cykit->host, *argument ? argument : "localhost:5151");
    char *colon = strrchr(cykit->host, ':');
    int64_t port = 0;
    if (!fits || !colon || colon == cykit->host || !text_to_integer(colon + 1, &port) || port < 1 ||
        port > UINT16_MAX) {
        return FAIL_USAGE(error, "'%s' is not HOST:PORT. For example: cykit:localhost:5151",
                          argument);
    }
    *colon = '\0';
    return text_append(cykit->port, sizeof cykit->port, "%d", (int)port);
}

static void close_socket(struct source *source)
{
    tcp_close(&((struct cykit_source *)source)->connection);
}

static enum stream_state connect_cykit(struct source *source, struct error *error)
{
    struct cykit_source *cykit = (struct cykit_source *)source;
    if (!tcp_connect(&cykit->connection, cykit->host, cykit->port)) {
        error_set(error, ERROR_FAILED,
                  "CyKit does not answer at %s:%s. Start it in its OpenViBE mode, and check the "
                  "host and port.",
                  cykit->host, cykit->port);
        return STREAM_UNREACHABLE;
    }
    cykit->frame_bytes = cykit->early_count = 0;
    cykit->identified = source->sees_noise = false;
    return STREAM_CONNECTING;
}

/* 0 until enough has arrived. */
static double measured_rate(const struct cykit_source *cykit)
{
    const struct stepped_sample *first = cykit->early;
    const struct stepped_sample *last = &cykit->early[cykit->early_count - 1];
    if (last->arrival - first->arrival < warm_up + measuring_time) {
        return 0;
    }
    while (last->arrival - first[1].arrival > measuring_time) {
        first++;
    }
    return (double)(last - first) / tick_to_seconds(last->arrival - first->arrival);
}

static void identify(struct cykit_source *cykit, double measured)
{
    double rate = measured > 192 ? 256 : 128;
    cykit->identified = fabs(measured / rate - 1) < rate_tolerance;
    cykit->source.sees_noise = !cykit->identified;
    if (cykit->identified) {
        struct stream_format format;
        epoc_stream_format(&format, "EPOC through CyKit", rate, false);
        indexer_connect(&cykit->indexer, rate, NO_COUNTER);
        cykit->source.sink.begin(cykit->source.sink.context, &format);
        for (size_t i = 0; i < cykit->early_count; i++) {
            indexer_push(&cykit->indexer, &cykit->early[i]);
        }
    }
    cykit->early_count = 0;
}

/* False if the bytes cannot be microvolts, as when CyKit sends text. */
static bool parse_frame(const uint8_t *frame, float values[EPOC_CHANNELS])
{
    for (size_t i = 0; i < EPOC_CHANNELS; i++) {
        uint32_t bits = get_be32(frame + 4 * i);
        float *value = &values[epoc_wire_order[i]];
        memcpy(value, &bits, sizeof bits);
        if (!(fabsf(*value) < 1e5F)) {
            return false;
        }
    }
    return true;
}

static void take_frame(struct cykit_source *cykit, tick_t arrival)
{
    struct stepped_sample sample = {.step = 1, .arrival = arrival, .telemetry = NO_TELEMETRY};
    bool valid = parse_frame(cykit->frame, sample.values);
    if (cykit->identified || !valid) {
        cykit->source.sees_noise = !valid;
        if (valid) {
            indexer_push(&cykit->indexer, &sample);
        }
        return;
    }
    cykit->early[cykit->early_count++] = sample;
    double rate = measured_rate(cykit);
    if (rate > 0 || cykit->early_count == EARLY_FRAMES_MAX) {
        identify(cykit, rate);
    }
}

static enum pump_result pump(struct source *source, tick_t now)
{
    (void)now;
    struct cykit_source *cykit = (struct cykit_source *)source;
    size_t size = tcp_receive(&cykit->connection, cykit->frame + cykit->frame_bytes,
                              FRAME_SIZE - cykit->frame_bytes, WAIT_MS);
    if (size == 0) {
        return cykit->connection.is_open ? PUMP_IDLE : PUMP_CLOSED;
    }
    cykit->frame_bytes += size;
    if (cykit->frame_bytes == FRAME_SIZE) {
        cykit->frame_bytes = 0;
        take_frame(cykit, timebase_now(source->timebase));
    }
    return PUMP_BUSY;
}

static void flush(struct source *source)
{
    indexer_flush(&((struct cykit_source *)source)->indexer);
}

const struct source_type cykit_source = {
    .name = "cykit",
    .usage = "cykit[:HOST:PORT]",
    .size = sizeof(struct cykit_source),
    .channel_count = EPOC_CHANNELS,
    .create = create,
    .connect = connect_cykit,
    .pump = pump,
    .flush = flush,
    .destroy = close_socket,
    .silence_advice = "CyKit is connected, but sends nothing. Switch the headset on, and look at "
                      "CyKit's own messages.",
    .noise_advice = "CyKit's stream is not 14 channels of EEG at 128 or 256 Hz. A wrong model "
                    "number gives a wrong key, and so noise. Correct it and use CyKit's OpenViBE "
                    "mode, or let Sotto read the dongle with --source auto.",
};
