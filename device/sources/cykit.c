/* The `cykit` source: an EPOC through CyKit's OpenViBE stream over TCP. The stream states neither
 * the shape of its frames nor their rate, so its first seconds are held until both are known. */
#include <string.h>

#include "base/log.h"
#include "base/number.h"
#include "base/os/tcp.h"
#include "base/text.h"
#include "device/epoc/cykit_frames.h"
#include "device/epoc/indexer.h"
#include "device/source.h"

enum { HELD_BYTES_MAX = 2048 * CYKIT_FRAME_SIZE_MAX, ARRIVALS_MAX = 16384, WAIT_MS = 100 };

/* The rate is measured over the last stretch, so that a backlog at the start does not count. */
static const tick_t warm_up = 500 * TICK_MILLISECOND;
static const tick_t measuring_time = 1500 * TICK_MILLISECOND;
static const double rate_tolerance = 0.12;

struct cykit_source {
    struct source source;
    char host[256], port[8];
    struct tcp_connection connection;
    uint8_t bytes[HELD_BYTES_MAX]; /* received, and not yet taken */
    size_t size;
    size_t position; /* bytes of frames that were given up as unreadable, before these */
    struct arrival {
        size_t end; /* of the bytes that had come by then */
        tick_t time;
    } arrivals[ARRIVALS_MAX];
    size_t arrival_count;
    bool identified;
    struct cykit_shape shape;
    int counter; /* of the last frame, or -1 */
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
                  "CyKit does not answer at '%s:%s'. Start it in its OpenViBE mode, and check the "
                  "host and port.",
                  cykit->host, cykit->port);
        return STREAM_UNREACHABLE;
    }
    cykit->size = cykit->position = cykit->arrival_count = 0;
    cykit->identified = source->sees_noise = false;
    return STREAM_CONNECTING;
}

/* Bytes a second, or 0 until enough has arrived. */
static double measured_flow(const struct cykit_source *cykit)
{
    const struct arrival *first = cykit->arrivals;
    const struct arrival *last = &cykit->arrivals[cykit->arrival_count - 1];
    if (last->time - first->time < warm_up + measuring_time) {
        return 0;
    }
    while (last->time - first[1].time > measuring_time) {
        first++;
    }
    return (double)(last->end - first->end) / tick_to_seconds(last->time - first->time);
}

static void take_frame(struct cykit_source *cykit, const uint8_t *bytes, tick_t arrival)
{
    const struct cykit_shape *shape = &cykit->shape;
    struct stepped_sample sample = {.step = 1, .arrival = arrival, .telemetry = NO_TELEMETRY};
    struct cykit_frame frame;
    cykit->source.sees_noise = !cykit_frame_parse(shape, bytes, &frame);
    if (cykit->source.sees_noise) {
        return;
    }
    if (shape->cycle > 0) {
        enum epoc_cycle cycle = (enum epoc_cycle)shape->cycle;
        int step = cykit->counter < 0 ? 1 : epoc_counter_step(cycle, cykit->counter, frame.counter);
        sample.step = step > 0 ? step : shape->cycle;
        if (step != 1 && indexer_step_is_impossible(&cykit->indexer, sample.step, arrival)) {
            return;
        }
        cykit->counter = frame.counter;
        struct epoc_report report = {.counter = frame.counter, .status = frame.status};
        if (frame.status > 0) {
            sample.telemetry.battery = epoc_report_telemetry(&report, cycle).battery;
        }
    }
    memcpy(sample.values, frame.values, sizeof sample.values);
    indexer_push(&cykit->indexer, &sample);
}

/* Takes each whole frame from `at` on, and keeps what is left of the last. */
static void take_frames(struct cykit_source *cykit, size_t at)
{
    size_t size = cykit_frame_size(&cykit->shape);
    for (size_t i = 0; i < cykit->arrival_count; i++) {
        for (; at + size <= cykit->arrivals[i].end; at += size) {
            take_frame(cykit, cykit->bytes + at, cykit->arrivals[i].time);
        }
    }
    cykit->size -= at;
    memmove(cykit->bytes, cykit->bytes + at, cykit->size);
    cykit->arrival_count = 0;
}

static void identify(struct cykit_source *cykit, double flow)
{
    struct cykit_shape *shape = &cykit->shape;
    size_t header = cykit->position == 0 ? cykit_header_size(cykit->bytes, cykit->size) : 0;
    bool is_known =
        cykit_find_shape(cykit->bytes + header, cykit->size - header, cykit->position, shape);
    double measured = flow / (double)cykit_frame_size(shape);
    double rate = measured > 192 ? 256 : 128;
    cykit->identified = is_known && fabs(measured / rate - 1) < rate_tolerance;
    cykit->source.sees_noise = !cykit->identified;
    if (!cykit->identified) {
        cykit->position += cykit->size - header;
        cykit->size = cykit->arrival_count = 0;
        return;
    }
    log_write("stream", "CyKit sends frames of %zu bytes, %zu a value, in %s",
              cykit_frame_size(shape), shape->value_size,
              shape->is_counts ? "counts" : "microvolts");
    struct stream_format format;
    epoc_stream_format(&format, "EPOC through CyKit", rate, false);
    indexer_connect(&cykit->indexer, rate, shape->cycle > 0 ? shape->cycle : NO_COUNTER);
    cykit->source.sink.begin(cykit->source.sink.context, &format);
    cykit->counter = -1;
    take_frames(cykit, header + cykit_first_frame(shape, cykit->position));
}

static enum pump_result pump(struct source *source, tick_t now)
{
    (void)now;
    struct cykit_source *cykit = (struct cykit_source *)source;
    size_t size = tcp_receive(&cykit->connection, cykit->bytes + cykit->size,
                              sizeof cykit->bytes - cykit->size, WAIT_MS);
    if (size == 0) {
        return cykit->connection.is_open ? PUMP_IDLE : PUMP_CLOSED;
    }
    cykit->size += size;
    cykit->arrivals[cykit->arrival_count++] =
        (struct arrival){cykit->size, timebase_now(source->timebase)};
    if (cykit->identified) {
        take_frames(cykit, 0);
        return PUMP_BUSY;
    }
    double flow = measured_flow(cykit);
    if (flow > 0 || cykit->size == sizeof cykit->bytes || cykit->arrival_count == ARRIVALS_MAX) {
        identify(cykit, flow);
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
    .noise_advice = "CyKit's stream cannot be read as 14 channels of EEG at 128 or 256 Hz. Start "
                    "CyKit with openvibe+generic+nocounter+noheader+nobattery and nothing else. "
                    "Check its model number too, since a wrong key gives noise: an EPOC+ is "
                    "usually 6. Or close CyKit, and let Sotto read the dongle.",
};
