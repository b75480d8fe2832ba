#include "storage/eeg_check.h"

#include <math.h>

#include "base/memory.h"
#include "storage/channel_names.h"

enum {
    STRETCHES = 32, /* spread over the recording, so that a day costs what a minute does */
    STRETCH_LENGTH = 256,
    SAMPLES_MIN = 64,
};

enum fault { FAULT_NOISE, FAULT_TEST_NOISE, FAULT_FLAT, FAULT_RAILED, FAULT_AUXILIARY, FAULT_NONE };

static const struct {
    const char *state;
    const char *advice;
} faults[FAULT_NONE] = {
    [FAULT_NOISE] = {"uniform noise",
                     "The likely cause is a wrong decryption key: check the "
                     "headset model and serial number that the recording program used."},
    [FAULT_TEST_NOISE] = {"uniform noise",
                          "It may come from a test generator, or from a wrong decryption key."},
    [FAULT_FLAT] = {"flat", "Check that the headset was on, and its sensors wet and in contact."},
    [FAULT_RAILED] = {"railed (stuck at the limit of the range)",
                      "Check the contact of those sensors and of the reference."},
    [FAULT_AUXILIARY] = {"auxiliary by name",
                         "Leave out with --channels what was not on the scalp."},
};

/* Scalp EEG never varies by less: an EPOC's own noise is about 1 µV. */
static const double flat_microvolts = 0.05;
static const double railed_share = 0.4;
/* Uniform noise has a kurtosis of 1.8 and no autocorrelation. EEG has 3 or more, and a high one. */
static const double uniform_kurtosis_max = 2.2;
static const double white_correlation_max = 0.1;
/* A wrong key spreads the values over the whole 8.4 mV range, with an SD of 2400 µV. */
static const double wrong_key_microvolts = 500;

static size_t gather(float *values, const float *samples, size_t count)
{
    size_t wanted = MIN(count, (size_t)STRETCHES * STRETCH_LENGTH);
    size_t stride = MAX(count / STRETCHES, STRETCH_LENGTH);
    for (size_t i = 0; i < wanted; i++) {
        values[i] = samples[i / STRETCH_LENGTH * stride + i % STRETCH_LENGTH];
    }
    return wanted;
}

static enum fault judge(const float *values, size_t count)
{
    double n = (double)count;
    double mean = 0;
    float least = values[0];
    float most = values[0];
    for (size_t i = 0; i < count; i++) {
        mean += values[i] / n;
        least = MIN(least, values[i]);
        most = MAX(most, values[i]);
    }
    double squares = 0;
    double fourths = 0;
    double lagged[2] = {0};
    double at_limit = 0;
    for (size_t i = 0; i < count; i++) {
        double deviation = values[i] - mean;
        squares += deviation * deviation;
        fourths += deviation * deviation * deviation * deviation;
        lagged[0] += i >= 1 ? deviation * (values[i - 1] - mean) : 0;
        lagged[1] += i >= 2 ? deviation * (values[i - 2] - mean) : 0;
        at_limit += values[i] == least || values[i] == most;
    }
    double spread = sqrt(squares / n);
    if (at_limit > railed_share * n || spread < flat_microvolts) {
        /* A still signal that toggles by a step of its converter also sits at its extremes. */
        return spread < 1 ? FAULT_FLAT : FAULT_RAILED;
    }
    double memory = fmax(fabs(lagged[0]), fabs(lagged[1])) / squares;
    bool uniform = n * fourths / (squares * squares) < uniform_kurtosis_max;
    if (!uniform || memory >= white_correlation_max + 3 / sqrt(n)) {
        return FAULT_NONE;
    }
    return spread > wrong_key_microvolts ? FAULT_NOISE : FAULT_TEST_NOISE;
}

static enum fault channel_fault(const struct channel *channel, size_t sample_count)
{
    float values[STRETCHES * STRETCH_LENGTH];
    size_t count = gather(values, channel->samples, sample_count);
    enum fault fault = count < SAMPLES_MIN ? FAULT_NONE : judge(values, count);
    char name[CHANNEL_NAME_SIZE];
    bool auxiliary = channel_name_tidy(name, channel->name) == CHANNEL_DOUBTFUL;
    return fault == FAULT_NONE && auxiliary ? FAULT_AUXILIARY : fault;
}

static bool warn(struct recording *recording, enum fault fault, const struct string_list *names,
                 struct error *error)
{
    if (fault != FAULT_AUXILIARY && 2 * names->count > recording->channel_count) {
        return string_list_add(
            &recording->warnings, error, NOT_EEG ": the signal is %s on %zu of %zu channels. %s",
            faults[fault].state, names->count, recording->channel_count, faults[fault].advice);
    }
    char list[256];
    return names->count == 0 ||
           string_list_add(&recording->warnings, error, "%s %s %s. %s",
                           string_list_join(names, list, sizeof list),
                           names->count == 1 ? "is" : "are", faults[fault].state,
                           faults[fault == FAULT_AUXILIARY ? fault : FAULT_RAILED].advice);
}

bool eeg_check(struct recording *recording, struct error *error)
{
    struct string_list names[FAULT_NONE] = {0};
    bool ok = true;
    for (size_t c = 0; ok && c < recording->channel_count; c++) {
        enum fault fault = channel_fault(&recording->channels[c], recording->sample_count);
        ok = fault == FAULT_NONE ||
             string_list_add(&names[fault], error, "%s", recording->channels[c].name);
    }
    for (enum fault fault = FAULT_NOISE; fault < FAULT_NONE; fault++) {
        ok = ok && warn(recording, fault, &names[fault], error);
        string_list_destroy(&names[fault]);
    }
    return ok;
}
