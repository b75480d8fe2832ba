/* What every source delivers: numbered, stamped samples in one format. */
#pragma once

#include "base/tick.h"
#include "eeg/recording.h"

enum { STREAM_CHANNELS_MAX = 256, NOT_REPORTED = -1 };

struct stream_format {
    char model[64]; /* such as "EPOC+ 16-bit" */
    double rate;    /* nominal, in Hz */
    size_t channel_count;
    struct stream_channel {
        char name[CHANNEL_NAME_SIZE];
        double step, lowest; /* as in struct channel */
    } channels[STREAM_CHANNELS_MAX];
};

/* In rising order, so that the worse of two is the smaller. */
enum contact { CONTACT_NONE, CONTACT_POOR, CONTACT_FAIR, CONTACT_GOOD };

/* What a headset tells about itself, a little with each sample. */
struct telemetry {
    int contact_channel; /* or NOT_REPORTED */
    enum contact contact;
    int battery; /* percent, or NOT_REPORTED */
};

#define NO_TELEMETRY ((struct telemetry){NOT_REPORTED, CONTACT_NONE, NOT_REPORTED})

struct sample {
    int64_t index; /* only grows; lost samples are skipped */
    tick_t arrival;
    const float *values; /* µV, one a channel */
    struct telemetry telemetry;
};

struct sample_sink {
    void *context;
    /* Comes before the first sample, and again whenever the stream has been identified anew. */
    void (*begin)(void *context, const struct stream_format *format);
    void (*sample)(void *context, const struct sample *sample);
};

/* The EPOC's 14 channels. `step` is 0 where the values are off its integer scale. */
void stream_format_epoc(struct stream_format *format, const char *model, double rate, double step);

/* Gives an empty recording this format's rate and channels. */
bool stream_format_allocate(const struct stream_format *format, size_t sample_count,
                            struct recording *recording, struct error *error);

/* Puts a sample into such a recording, and notes a gap if it lies after `expected`. */
bool stream_store(struct recording *recording, int64_t expected, int64_t position,
                  const float *values, struct error *error);
