/* Writes a run's journal. Its thread moves samples from the ring, and marks from a queue, into the
 * journal, and syncs it twice a second. Nobody else waits for the disk. */
#pragma once

#include "session/journal.h"

struct recorder;

/* Records from the ring's `cursor` on. */
struct recorder *recorder_start(const char *path, const struct run_header *header,
                                struct sample_ring *ring, uint64_t cursor, struct error *error);

void recorder_mark(struct recorder *recorder, const struct mark *mark);

/* False once a write has failed; what was written before stays intact. */
bool recorder_is_ok(struct recorder *recorder, struct error *error);

/* For fast-forwarded runs, which could outpace the disk: wakes the writer, and says whether to
 * wait. */
bool recorder_is_behind(struct recorder *recorder);

/* Writes and syncs what is left, then frees the recorder. False if any write failed. */
bool recorder_stop(struct recorder *recorder, struct error *error);
