/* The `replay:` source plays any recording's samples as if they were arriving now. */
#include <stdatomic.h>

#include "base/text.h"
#include "device/epoc/profile.h"
#include "device/source.h"

struct replay_source {
    struct source source;
    const struct recording *recording;
    tick_t start;
    int64_t next;          /* the index to deliver */
    _Atomic int64_t first; /* the index at which the latest rewind takes effect */
    int64_t position;      /* in the recording, of the last index looked at */
    size_t next_gap;
};

static bool create(struct source *source, const char *argument, struct error *error)
{
    const struct recording *recording = source->settings.replayed;
    if (!recording) {
        return FAIL_USAGE(error, "The replay source needs a recording. Give it as replay:FILE.");
    }
    ((struct replay_source *)source)->recording = recording;
    source->channel_count = recording->channel_count;
    source->origin = recording->origin == ORIGIN_SIMULATED ? ORIGIN_SIMULATED : ORIGIN_REPLAYED;
    return recording->channel_count <= STREAM_CHANNELS_MAX ||
           FAIL(error,
                "'%s' has %zu channels; a replay takes %d. Convert it with --channels first.",
                argument, recording->channel_count, STREAM_CHANNELS_MAX);
}

static enum stream_state connect_replay(struct source *source, struct error *error)
{
    (void)error;
    struct replay_source *replay = (struct replay_source *)source;
    const struct recording *recording = replay->recording;
    /* A recording's labels already allow for its headset's delay. */
    struct stream_format format = {{.model = "Replayed recording", .delay_is_known = true},
                                   recording->rate,
                                   recording->channel_count};
    text_copy(format.headset.prefilter, PROFILE_TEXT_SIZE, recording->channels[0].prefilter);
    if (recording->channels[0].step == EPOC_MICROVOLTS_PER_STEP &&
        recording->channels[0].lowest == 0) {
        format.headset.highest = epoc_profile.highest;
    }
    for (size_t c = 0; c < recording->channel_count; c++) {
        const struct channel *channel = &recording->channels[c];
        format.channels[c] = (struct stream_channel){"", channel->step, channel->lowest};
        text_copy(format.channels[c].name, CHANNEL_NAME_SIZE, channel->name);
    }
    source->sink.begin(source->sink.context, &format);
    replay->start = timebase_now(source->timebase);
    return STREAM_CONNECTING;
}

static bool is_lost(struct replay_source *replay, int64_t position)
{
    const struct recording *recording = replay->recording;
    replay->next_gap = position < replay->position ? 0 : replay->next_gap;
    replay->position = position;
    for (; replay->next_gap < recording->gap_count; replay->next_gap++) {
        struct span gap = recording->gaps[replay->next_gap];
        if (position < gap.start + gap.length) {
            return position >= gap.start;
        }
    }
    return false;
}

static tick_t arrival_of(const struct replay_source *replay, int64_t index)
{
    return replay->start + tick_from_seconds((double)index / replay->recording->rate);
}

static enum pump_result pump(struct source *source, tick_t now)
{
    struct replay_source *replay = (struct replay_source *)source;
    const struct recording *recording = replay->recording;
    int64_t count = (int64_t)recording->sample_count;
    int64_t first = replay->first;
    if (count == 0 || (replay->next >= count && !source->settings.loops)) {
        return PUMP_ENDED;
    }
    tick_t arrival = arrival_of(replay, replay->next);
    if (arrival > now) {
        return PUMP_IDLE;
    }
    int64_t index = replay->next++;
    int64_t position = (index < first ? index : index - first) % count;
    /* What was lost stays lost. */
    if (!is_lost(replay, position)) {
        float values[STREAM_CHANNELS_MAX];
        for (size_t c = 0; c < recording->channel_count; c++) {
            values[c] = recording->channels[c].samples[position];
        }
        struct sample sample = {index, arrival, values, NO_TELEMETRY};
        source->sink.sample(source->sink.context, &sample);
    }
    return PUMP_BUSY;
}

static tick_t rewind_replay(struct source *source, tick_t earliest)
{
    struct replay_source *replay = (struct replay_source *)source;
    int64_t first =
        (int64_t)ceil(tick_to_seconds(earliest - replay->start) * replay->recording->rate);
    replay->first = first;
    return arrival_of(replay, first);
}

const struct source_type replay_source = {
    .name = "replay",
    .usage = "replay:FILE",
    .size = sizeof(struct replay_source),
    .generated = true,
    .create = create,
    .connect = connect_replay,
    .pump = pump,
    .rewind = rewind_replay,
    .silence_advice = "The recording has a long gap here. Wait for it to pass.",
    .noise_advice = "The recording is uniform noise, not EEG; a wrong decryption key is the likely "
                    "cause. Replay another file.",
};
