/* The importer for EDF, EDF+ and BDF. */
#include <fftw3.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/os/aligned_memory.h"
#include "base/os/libc.h"
#include "base/os/threads.h"
#include "base/text.h"
#include "base/workers.h"
#include "storage/edf/events.h"
#include "storage/edf/layout.h"
#include "storage/import_limits.h"

static bool run_once(fftw_plan plan, struct error *error)
{
    if (!plan) {
        error_out_of_memory(error);
        return false;
    }
    fftw_execute(plan);
    fftw_destroy_plan(plan);
    return true;
}

/* Brings a slow channel up to the file's fastest rate by Fourier interpolation, as MNE does.
 * `samples` holds `count` values, and has room for the `wanted` that replace them. */
static bool upsample(float *samples, size_t count, size_t wanted, struct error *error)
{
    static struct once once;
    once_run(&once, fftw_make_planner_thread_safe);
    if (wanted > INT_MAX) {
        return FAIL(error, "The recording is too long to bring to one rate. Split it.");
    }
    /* Transformed in place: the values, then their spectrum, then the longer values. */
    double *values = allocate(wanted + 2, sizeof *values, error);
    if (!values) {
        return false;
    }
    fftw_complex *spectrum = (fftw_complex *)values;
    for (size_t i = 0; i < count; i++) {
        values[i] = samples[i] / (double)count;
    }
    bool ok = run_once(fftw_plan_dft_r2c_1d((int)count, values, spectrum, FFTW_ESTIMATE), error);
    if (count % 2 == 0) {
        spectrum[count / 2][0] /= 2; /* the old Nyquist bin now has a mirror image */
    }
    ok = ok && run_once(fftw_plan_dft_c2r_1d((int)wanted, spectrum, values, FFTW_ESTIMATE), error);
    for (size_t i = 0; i < wanted; i++) {
        samples[i] = (float)values[i];
    }
    free(values);
    return ok;
}

enum {
    CHUNK_BYTES = 256 << 10, /* stays in cache between the read and the decoding */
    EOG_CHANNELS_MAX = 8,
    PART_BYTES_MIN = 8 << 20, /* less is not worth a thread */
};

struct reading {
    const struct import_source *source;
    struct edf_header header;
    struct recording *recording;
    unsigned char **event_bytes; /* by signal, for all but the EEG */
    size_t part_count;
};

static bool accepts(const struct import_source *source)
{
    const unsigned char *head = source->head;
    if (memcmp(head,
               "\xFF"
               "BIOSEMI",
               EDF_NUMBER_WIDTH) == 0) {
        return true;
    }
    for (size_t i = 1; i < EDF_NUMBER_WIDTH; i++) {
        if (head[i] != ' ' && head[i] != '\0') {
            return false;
        }
    }
    /* Columns that are aligned with spaces may begin like EDF, but soon reach a line's end. */
    return head[0] == '0' && !memchr(head, '\n', EDF_BLOCK);
}

/* Inlined once for each sample size, so that the compiler can vectorise the loop. */
static inline void decode(float *restrict out, const unsigned char *restrict bytes,
                          const struct edf_signal *signal, size_t sample_bytes)
{
    double lowest = signal->lowest;
    double step = signal->step;
    double digital_min = signal->digital_min;
    for (size_t i = 0, count = signal->samples; i < count; i++) {
        double n = edf_digital(bytes + i * sample_bytes, sample_bytes) - digital_min;
        out[i] = (float)(lowest + step * n);
    }
}

CLONED_FOR_AVX2 static void decode_records(const struct reading *reading,
                                           const unsigned char *chunk, size_t first, size_t count)
{
    const struct edf_header *header = &reading->header;
    const struct channel *channel = reading->recording->channels;
    for (size_t s = 0; s < header->signal_count; s++) {
        const struct edf_signal *signal = &header->signals[s];
        size_t size = signal->samples * header->sample_bytes;
        for (size_t r = 0; r < count && signal->use != SIGNAL_UNUSED; r++) {
            const unsigned char *bytes = chunk + r * header->record_bytes + signal->offset;
            if (signal->use != SIGNAL_EEG) {
                memcpy(reading->event_bytes[s] + (first + r) * size, bytes, size);
            } else if (header->sample_bytes == 2) {
                decode(channel->samples + (first + r) * signal->samples, bytes, signal, 2);
            } else {
                decode(channel->samples + (first + r) * signal->samples, bytes, signal, 3);
            }
        }
        channel += signal->use == SIGNAL_EEG;
    }
}

static bool read_part(void *context, size_t part, int worker, struct error *error)
{
    (void)worker;
    const struct reading *reading = context;
    const struct edf_header *header = &reading->header;
    struct progress *progress = reading->source->options->progress;
    size_t end = header->record_count * (part + 1) / reading->part_count;
    size_t chunk_records = CLAMP(CHUNK_BYTES / header->record_bytes, 1, header->record_count);
    unsigned char *chunk = allocate(chunk_records, header->record_bytes, error);
    bool ok = chunk != NULL;
    for (size_t first = header->record_count * part / reading->part_count; ok && first < end;
         first += chunk_records) {
        size_t count = MIN(chunk_records, end - first);
        ok = progress_continue(progress, error) &&
             source_read_at(reading->source, header->data_offset + first * header->record_bytes,
                            chunk, count * header->record_bytes, error);
        if (ok) {
            decode_records(reading, chunk, first, count);
        }
    }
    free(chunk);
    return ok;
}

static bool allocate_channels(const struct reading *reading, struct error *error)
{
    const struct edf_header *header = &reading->header;
    const char *path = reading->source->path;
    size_t channels = 0;
    size_t fastest = 0;
    for (size_t s = 0; s < header->signal_count; s++) {
        if (header->signals[s].use == SIGNAL_EEG) {
            channels++;
            fastest = MAX(fastest, header->signals[s].samples);
        }
    }
    if (channels == 0) {
        return FAIL_FOREIGN(error,
                            "'%s' has no EEG channel: by their names and units, its signals "
                            "are of other kinds. Choose the file that holds the EEG.",
                            path);
    }
    if (channels > CHANNELS_MAX) {
        return FAIL(error, "'%s' has %zu channels, and Sotto reads up to %d. Export fewer.", path,
                    channels, CHANNELS_MAX);
    }
    if (!(header->record_seconds >= 1e-6 && header->record_seconds <= 1e8)) {
        return FAIL(error,
                    "The header of '%s' gives its records no duration, so the rate is "
                    "unknown. Export or copy the file again.",
                    path);
    }
    if (channels * fastest > UPSAMPLING_MAX * (header->record_bytes / header->sample_bytes)) {
        return FAIL(error, "The channels of '%s' differ too much in rate. Export the EEG alone.",
                    path);
    }
    struct recording *recording = reading->recording;
    recording->rate = (double)fastest / header->record_seconds;
    bool ok = recording_allocate(recording, channels, 0, error);
    recording->sample_count = fastest * header->record_count;
    for (size_t c = 0; ok && c < channels; c++) {
        free(recording->channels[c].samples);
        recording->channels[c].samples =
            allocate_large(recording->sample_count, sizeof(float), error);
        ok = recording->channels[c].samples != NULL;
    }
    return ok;
}

static bool allocate_event_bytes(struct reading *reading, struct error *error)
{
    const struct edf_header *header = &reading->header;
    reading->event_bytes = allocate(header->signal_count, sizeof *reading->event_bytes, error);
    bool ok = reading->event_bytes != NULL;
    for (size_t s = 0; ok && s < header->signal_count; s++) {
        const struct edf_signal *signal = &header->signals[s];
        if (signal->use != SIGNAL_UNUSED && signal->use != SIGNAL_EEG) {
            reading->event_bytes[s] =
                allocate(header->record_count, signal->samples * header->sample_bytes, error);
            ok = reading->event_bytes[s] != NULL;
        }
    }
    return ok;
}

static bool finish_channels(const struct reading *reading, struct error *error)
{
    struct recording *recording = reading->recording;
    struct channel *channel = recording->channels;
    struct string_list slow = {0};
    bool ok = true;
    for (size_t s = 0; ok && s < reading->header.signal_count; s++) {
        const struct edf_signal *signal = &reading->header.signals[s];
        size_t count = signal->samples * reading->header.record_count;
        if (signal->use != SIGNAL_EEG) {
            continue;
        }
        text_copy(channel->name, sizeof channel->name, signal->name);
        if (count < recording->sample_count) {
            ok = upsample(channel->samples, count, recording->sample_count, error) &&
                 string_list_add(&slow, error, "%s", signal->name);
        } else if (signal->step > 0) {
            channel->step = signal->step;
            channel->lowest = signal->lowest;
        }
        channel++;
    }
    char names[256];
    ok = ok && (slow.count == 0 ||
                string_list_add(&recording->warnings, error, "Resampled %s up to %g Hz.",
                                string_list_join(&slow, names, sizeof names), recording->rate));
    string_list_destroy(&slow);
    return ok;
}

/* Whatever their own rate, each gives its latest value at each sample of the EEG. */
static bool add_eye_channels(const struct reading *reading, struct error *error)
{
    const struct edf_header *header = &reading->header;
    struct recording *recording = reading->recording;
    bool ok = true;
    for (size_t s = 0; ok && s < header->signal_count; s++) {
        const struct edf_signal *signal = &header->signals[s];
        if (signal->use != SIGNAL_EOG || recording->eog_count == EOG_CHANNELS_MAX) {
            continue;
        }
        size_t count = recording->sample_count;
        double ratio = (double)(signal->samples * header->record_count) / (double)MAX(count, 1);
        float *samples = allocate(count, sizeof *samples, error);
        for (size_t i = 0; samples && i < count; i++) {
            size_t at = (size_t)((double)i * ratio) * header->sample_bytes;
            double digital = edf_digital(reading->event_bytes[s] + at, header->sample_bytes);
            samples[i] = (float)(signal->lowest + signal->step * (digital - signal->digital_min));
        }
        ok = samples && recording_add_eog(recording, signal->name, samples, error);
    }
    return ok;
}

static bool read_edf(const struct import_source *source, struct recording *recording,
                     struct error *error)
{
    size_t threads = source->is_member ? 1 : (size_t)workers_count(0);
    struct reading reading = {.source = source,
                              .recording = recording,
                              .part_count = CLAMP(source->size / PART_BYTES_MIN, 1, threads)};
    bool ok =
        edf_header_read(&reading.header, source, recording, error) &&
        allocate_channels(&reading, error) && allocate_event_bytes(&reading, error) &&
        workers_run((int)reading.part_count, reading.part_count, read_part, &reading, error) &&
        finish_channels(&reading, error) && add_eye_channels(&reading, error) &&
        edf_read_events(&reading.header, reading.event_bytes, recording, error);
    recording->format = reading.header.sample_bytes == 3 ? "bdf" : "edf";
    for (size_t s = 0; reading.event_bytes && s < reading.header.signal_count; s++) {
        free(reading.event_bytes[s]);
    }
    free(reading.event_bytes);
    free(reading.header.signals);
    return ok;
}

const struct importer edf_importer = {accepts, read_edf};
