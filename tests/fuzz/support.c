#include "tests/fuzz/support.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/os/path.h"
#include "storage/csv_write.h"
#include "storage/edf_write.h"

void fuzz_fail(const char *condition, const char *file, int line)
{
    fprintf(stderr, "%s:%d: not true: %s\n", file, line, condition);
    abort();
}

const char *fuzz_write(const char *name, const void *bytes, size_t size)
{
    static char paths[4][PATH_SIZE];
    static size_t turn;
    char *path = paths[turn++ % 4];
    const char *folder = getenv("SOTTO_FUZZ_SCRATCH");
    snprintf(path, PATH_SIZE, "%s/%s", folder ? folder : ".", name);
    remove(path); /* a new file is faster than an emptied one, which ext4 flushes */
    FILE *file = fopen(path, "wb");
    REQUIRE(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
    return path;
}

void fuzz_check_recording(const struct recording *recording)
{
    int64_t count = (int64_t)recording->sample_count;
    REQUIRE(recording->rate > 0 && recording->channel_count > 0);
    for (size_t c = 0; c < recording->channel_count; c++) {
        for (int64_t i = 0; i < count; i++) {
            REQUIRE(isfinite(recording->channels[c].samples[i]));
        }
    }
    int trial = NO_TRIAL;
    for (size_t i = 0; i < recording->event_count; i++) {
        const struct event *event = &recording->events[i];
        REQUIRE(event->label && isfinite(event->onset) && event->duration >= 0);
        REQUIRE(i == 0 || event[-1].onset <= event->onset);
        REQUIRE(event->trial == NO_TRIAL || event->trial == trial || event->trial == ++trial);
    }
    for (size_t i = 0; i < recording->gap_count; i++) {
        const struct span *gap = &recording->gaps[i];
        REQUIRE(gap->start >= (i ? gap[-1].start + gap[-1].length : 0));
        REQUIRE(gap->length > 0 && gap->start + gap->length <= count);
    }
    for (size_t i = 0; i < recording->join_count; i++) {
        REQUIRE(recording->joins[i] > (i ? recording->joins[i - 1] : 0) &&
                recording->joins[i] < count);
    }
}

static void write_and_read(const struct recording *recording)
{
    struct error error;
    struct recording again = {0};
    REQUIRE(csv_write(recording, fuzz_write("again.csv", "", 0), &error));
    const char *path = fuzz_write("again.edf", "", 0);
    if (edf_write(recording, path, &error) &&
        import_recording(path, &(struct import_options){0}, &again, &error)) {
        fuzz_check_recording(&again);
        REQUIRE(again.sample_count <= recording->sample_count);
    }
    recording_destroy(&again);
}

void fuzz_import(const char *path, const struct import_options *options)
{
    struct error error = {0};
    struct recording recording = {0};
    if (!import_recording(path, options, &recording, &error)) {
        REQUIRE(*error.message && !strchr(error.message, '\n'));
        return;
    }
    fuzz_check_recording(&recording);
    /* Writing waits for the disk, so only a few inputs do. */
    if ((recording.sample_count + recording.event_count + recording.warnings.count) % 16 == 0 &&
        recording.rate < 600) {
        write_and_read(&recording);
    }
    recording_destroy(&recording);
}
