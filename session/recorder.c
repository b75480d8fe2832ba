#include "session/recorder.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/os/clock.h"
#include "base/os/threads.h"

static const tick_t write_interval = 200 * TICK_MILLISECOND;
static const tick_t sync_interval = 350 * TICK_MILLISECOND; /* so, on every second write */
static const double record_seconds = 0.25;                  /* the most that a torn record costs */

struct recorder {
    struct sample_ring *ring;
    _Atomic uint64_t cursor;
    size_t record_samples;
    struct thread thread;

    struct mutex lock; /* guards this group */
    struct condition wake;
    struct mark *marks;
    size_t mark_count, mark_capacity;
    bool stopping, failed;
    struct error failure;

    struct journal_writer journal;
    struct sample_stamp stamps[RECORD_SAMPLES_MAX];
    float values[RECORD_SAMPLES_MAX * STREAM_CHANNELS_MAX];
};

static bool take_mark(struct recorder *recorder, tick_t until, struct mark *mark)
{
    mutex_lock(&recorder->lock);
    bool due = recorder->mark_count > 0 && recorder->marks[0].time <= until;
    if (due) {
        *mark = recorder->marks[0];
        memmove(recorder->marks, recorder->marks + 1, --recorder->mark_count * sizeof *mark);
    }
    mutex_unlock(&recorder->lock);
    return due;
}

static bool write_marks(struct recorder *recorder, tick_t until, struct error *error)
{
    bool ok = true;
    for (struct mark mark; ok && take_mark(recorder, until, &mark);) {
        ok = journal_add_mark(&recorder->journal, &mark, error);
    }
    return ok;
}

/* Marks go in before the samples that they label, so that a journal cut anywhere has its labels. */
static bool write_waiting(struct recorder *recorder, struct error *error)
{
    uint64_t cursor = recorder->cursor;
    uint64_t end = sample_ring_written(recorder->ring);
    while (cursor < end) {
        size_t count = sample_ring_read(recorder->ring, &cursor, recorder->record_samples,
                                        recorder->stamps, recorder->values);
        if (!write_marks(recorder, recorder->stamps[count - 1].arrival, error) ||
            !journal_add_samples(&recorder->journal, recorder->stamps, recorder->values, count,
                                 error)) {
            return false;
        }
        recorder->cursor = cursor;
    }
    return write_marks(recorder, INT64_MAX, error);
}

/* True when it is time to stop. */
static bool wait_for_work(struct recorder *recorder)
{
    mutex_lock(&recorder->lock);
    if (!recorder->stopping) {
        condition_wait_until(&recorder->wake, &recorder->lock, tick_now() + write_interval);
    }
    bool stopping = recorder->stopping;
    mutex_unlock(&recorder->lock);
    return stopping;
}

static void *run(void *argument)
{
    struct recorder *recorder = argument;
    struct error error;
    bool ok = true;
    tick_t synced = tick_now();
    for (bool stopping = false; ok && !stopping;) {
        stopping = wait_for_work(recorder);
        ok = write_waiting(recorder, &error);
        if (ok && (stopping || tick_now() - synced >= sync_interval)) {
            synced = tick_now();
            ok = journal_sync(&recorder->journal, &error);
        }
    }
    if (!ok) {
        journal_sync(&recorder->journal, &(struct error){0});
        mutex_lock(&recorder->lock);
        recorder->failed = true;
        recorder->failure = error;
        mutex_unlock(&recorder->lock);
    }
    return NULL;
}

static void release(struct recorder *recorder)
{
    journal_close(&recorder->journal);
    free(recorder->marks);
    free(recorder);
}

struct recorder *recorder_start(const char *path, const struct run_header *header,
                                struct sample_ring *ring, uint64_t cursor, struct error *error)
{
    struct recorder *recorder = allocate(1, sizeof *recorder, error);
    if (!recorder || !journal_create(&recorder->journal, path, header, error)) {
        free(recorder);
        return NULL;
    }
    recorder->ring = ring;
    recorder->cursor = cursor;
    recorder->record_samples =
        (size_t)CLAMP(record_seconds * header->format.rate, 1, RECORD_SAMPLES_MAX);
    if (!thread_start(&recorder->thread, "journal", run, recorder, error)) {
        release(recorder);
        return NULL;
    }
    return recorder;
}

void recorder_mark(struct recorder *recorder, const struct mark *mark)
{
    mutex_lock(&recorder->lock);
    if (RESERVE(recorder->marks, recorder->mark_capacity, recorder->mark_count + 1,
                &recorder->failure)) {
        recorder->marks[recorder->mark_count++] = *mark;
    } else {
        recorder->failed = true;
    }
    mutex_unlock(&recorder->lock);
}

bool recorder_is_sound(struct recorder *recorder, struct error *error)
{
    mutex_lock(&recorder->lock);
    bool failed = recorder->failed;
    if (failed) {
        *error = recorder->failure;
    }
    mutex_unlock(&recorder->lock);
    return !failed;
}

bool recorder_is_behind(struct recorder *recorder)
{
    uint64_t cursor = recorder->cursor;
    uint64_t waiting = sample_ring_written(recorder->ring) - cursor;
    if (waiting > RING_SAMPLES / 16) {
        condition_signal(&recorder->wake);
    }
    return waiting > RING_SAMPLES / 4;
}

bool recorder_stop(struct recorder *recorder, struct error *error)
{
    mutex_lock(&recorder->lock);
    recorder->stopping = true;
    condition_signal(&recorder->wake);
    mutex_unlock(&recorder->lock);
    thread_join(recorder->thread);
    bool ok = recorder_is_sound(recorder, error);
    release(recorder);
    return ok;
}
