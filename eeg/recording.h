/* A recording in memory, whatever file or headset it came from. A zeroed struct is empty. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "base/string_list.h"
#include "eeg/cleaning_steps.h"
#include "eeg/phase.h"
#include "eeg/provenance.h"

enum {
    CHANNEL_NAME_SIZE = 64,
    PARTICIPANT_SIZE = 64, /* of an id that Sotto records under; imported names have no limit */
    FILTERING_SIZE = 81,
    NO_TRIAL = -1,
    NO_ROUND = -1,
};

#define ZERO_PHASE "zero-phase"

enum origin { ORIGIN_MEASURED, ORIGIN_SIMULATED, ORIGIN_REPLAYED };

struct channel {
    char name[CHANNEL_NAME_SIZE];
    float *samples; /* µV, unfiltered, always finite */
    /* The source's integer scale, so that writing it again changes no bit:
     * µV = lowest + step × n, for n from 0. A step of 0 means that there is no such scale. */
    double step;
    double lowest;
    char prefilter[FILTERING_SIZE]; /* the source's filters, as EDF+ spells them; "" if unknown */
    size_t slow; /* 0, or the place from 1 among the recording's `slow` of what it was made from */
};

/* A channel as its file has it, at less than the recording's rate: `own` samples to every `full`.
 */
struct slow_channel {
    float *samples;
    size_t count, own, full;
};

/* One phase of a trial, a bare marker (a trial with NO_PHASE), or, with NO_TRIAL, a baseline or a
 * note such as "BAD_spoiled/p". A trial's phases share its number and label. */
struct event {
    double onset;    /* seconds: sample index ÷ rate */
    double duration; /* seconds; 0 for an instant */
    struct phase phase;
    const char *label;     /* never NULL; "" for a baseline or an unlabelled trial */
    int trial;             /* from 0, in time order */
    int round;             /* from 0 within the session, or NO_ROUND where the file does not say */
    bool rejected;         /* its trial, by a review that has been applied */
    const char *rejection; /* why, as flaw_name gives it; or NULL */
};

/* Samples from `start` up to, but not including, `start + length`. */
struct span {
    int64_t start;
    int64_t length;
};

/* What the headset's motion sensors measured, in their own counts. Sample i lies at i ÷ rate
 * seconds on the EEG's time axis. The rate is the EEG's as recorded, and stays so if that is
 * resampled. */
struct motion {
    struct channel *channels;
    size_t channel_count; /* 0 where no motion was recorded */
    size_t sample_count;
    double rate; /* Hz */
};
struct review;

struct recording {
    char *path;
    const char *format; /* a string literal, such as "edf" */
    struct provenance provenance;
    enum origin origin;
    int64_t started; /* Unix time of sample 0, or 0 if unknown */
    double rate;     /* Hz */
    size_t sample_count;
    struct channel *channels; /* EEG only */
    size_t channel_count;
    struct event *events; /* by onset; the recording owns their labels */
    size_t event_count, event_capacity;
    struct span *gaps; /* lost samples that were filled in, in order */
    size_t gap_count, gap_capacity;
    /* In order, each sample that does not follow the one before it in time, as at the start of
     * every later epoch of an epoched file. No filter or trial may cross one. */
    int64_t *joins;
    size_t join_count, join_capacity;
    struct string_list traits; /* see label_traits.h */
    struct string_list warnings;
    struct review *review; /* NULL, or its own copy of the one that will clean each trial */
    struct cleaning_record cleaning;   /* what a review has done to the samples */
    struct cleaning_steps trial_steps; /* the review's that remain, for when trials are cut */
    /* Eye channels, sample for sample with the EEG. They only show ICA where the blinks are, so
     * their unit is the file's, and copies and cleaned recordings have none. */
    struct channel *eog;
    size_t eog_count;
    struct slow_channel *slow;
    size_t slow_count;
    /* Empty unless a filter has run over all of it, carrying later samples into earlier ones. Then
     * it ends in ZERO_PHASE, after the edges as EDF gives them: "HP:1Hz LP:40Hz N:50Hz". */
    char filtering[FILTERING_SIZE];
    struct motion motion; /* kept by copies and by cleaning; see motion.h */
};

/* Recordings that are reviewed or trained together, in the order that they were found. */
struct dataset {
    struct recording *recordings;
    size_t count, capacity;
};

/* Gives an empty recording unnamed channels of zeroed samples. */
bool recording_allocate(struct recording *recording, size_t channel_count, size_t sample_count,
                        struct error *error);

/* Fills a zeroed recording, which must be destroyed even after a failure. */
bool recording_copy(struct recording *copy, const struct recording *from, struct error *error);

/* Gives the recording a copy of the review, in place of any that it has. */
bool recording_set_review(struct recording *recording, const struct review *review,
                          struct error *error);

/* Adds an eye channel, which takes over `samples` even on failure. */
bool recording_add_eog(struct recording *recording, const char *name, float *samples,
                       struct error *error);
void recording_drop_eog(struct recording *recording);

/* Keeps a copy of a slow channel's samples, before they are brought to the recording's rate. */
bool recording_add_slow(struct recording *recording, struct slow_channel slow, struct error *error);

/* Its `filtering`, for a file that is written from it. Slow channels were resampled whole, too. */
const char *recording_filtering(const struct recording *recording);

/* Copies the event and its label. Call recording_sort_events if they come out of order. */
bool recording_add_event(struct recording *recording, struct event event, struct error *error);
bool recording_sort_events(struct recording *recording, struct error *error);

void recording_clear_events(struct recording *recording);

/* Gives the recording copies of the events of another, in place of its own. */
bool recording_replace_events(struct recording *recording, const struct recording *from,
                              struct error *error);

/* Gaps and joins must come in order. A gap that touches the last one extends it. */
bool recording_add_gap(struct recording *recording, struct span gap, struct error *error);
bool recording_add_join(struct recording *recording, int64_t sample, struct error *error);

/* Draws a straight line across each gap. */
void recording_fill_gaps(struct recording *recording);

/* The nearest sample to a time in seconds. */
int64_t recording_sample_at(const struct recording *recording, double seconds);

struct span recording_event_span(const struct recording *recording, const struct event *event);

/* The unbroken stretch, between joins, that holds `sample`. */
struct span recording_segment_at(const struct recording *recording, int64_t sample);

/* Whether the span has samples, and all lie in one unbroken stretch. */
bool recording_holds(const struct recording *recording, struct span span);

int64_t recording_lost_within(const struct recording *recording, struct span span);
int64_t recording_lost_samples(const struct recording *recording);
size_t recording_trial_count(const struct recording *recording);

/* The position of the channel with this name in any case, or -1. */
int recording_find_channel(const struct recording *recording, const char *name);

void recording_destroy(struct recording *recording);

/* Moves the recording into the dataset and leaves it empty; on failure it is unchanged. */
bool dataset_take(struct dataset *dataset, struct recording *recording, struct error *error);

/* Fills a zeroed dataset, which must be destroyed even after a failure. */
bool dataset_copy(struct dataset *copy, const struct dataset *from, struct error *error);

/* Adds each participant once, in the order of their first recordings. */
bool dataset_participants(const struct dataset *dataset, struct string_list *names,
                          struct error *error);
bool dataset_has_one_participant(const struct dataset *dataset);
void dataset_destroy(struct dataset *dataset);

/* "measured", "simulated" or "replayed". */
const char *origin_name(enum origin origin);

/* ORIGIN_MEASURED for any other text. */
enum origin origin_from_name(const char *name);

/* Of data from both: simulated if either is, or else replayed if either is. */
enum origin origin_of_both(enum origin first, enum origin second);
