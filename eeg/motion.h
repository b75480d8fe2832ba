/* Head motion. The sensors report less often than the EEG does, so their reports are spread over
 * its samples to give a recording its motion channels. */
#pragma once

#include "eeg/recording.h"

enum { MOTION_CHANNELS_MAX = 9, MOTION_NAME_SIZE = 32 };

struct motion_names {
    size_t count;
    char items[MOTION_CHANNELS_MAX][MOTION_NAME_SIZE];
};

struct motion_report {
    int64_t sample; /* of the EEG, with which it arrived */
    float values[MOTION_CHANNELS_MAX];
};

struct motion_reports {
    struct motion_report *items; /* by sample */
    size_t count, capacity;
};

/* Leaves out a report that lies outside the recording, or not after the one before it. */
bool motion_reports_add(struct motion_reports *reports, const struct motion_report *report,
                        const struct recording *recording, struct error *error);

/* Gives the recording motion channels that run straight from each report to the next, and stay
 * level before the first and after the last. With no reports it gets none. */
bool motion_from_reports(struct recording *recording, const struct motion_names *names,
                         const struct motion_reports *reports, struct error *error);

/* Fills a zeroed struct, which must be destroyed even after a failure. */
bool motion_copy(struct motion *copy, const struct motion *from, struct error *error);
void motion_destroy(struct motion *motion);
