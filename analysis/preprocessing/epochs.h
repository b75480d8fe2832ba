/* The cleaned samples of each trial, at one rate and with one list of channels. */
#pragma once

#include "analysis/preprocessing/steps.h"
#include "base/progress.h"
#include "eeg/trials.h"

struct epoch {
    float *samples; /* µV: channel c starts at samples + c × length */
    size_t length;
    double seconds; /* as recorded */
};

/* Holds no labels: epoch i is trial i of the set. A zeroed struct is empty. */
struct epochs {
    struct epoch *items;
    size_t count;
    size_t shortest, longest; /* lengths, which differ where trials are self-paced */
    double rate;              /* Hz */
    struct string_list channels;
    struct cleaning_record cleaning; /* all that was done after cleaning_apply */
    float *storage;
};

/* Steps that are fitted on a session cannot be fitted on one live trial. So a model fits them once,
 * to all its training trials, and keeps what they add up to. A zeroed struct is empty. */
struct session_fit {
    struct spatial_filter filter;
    struct cleaning_record record; /* of the fitting */
};

struct epoch_request {
    const struct dataset *dataset;
    const struct trial_set *trials;
    const struct cleaning_steps *steps;
    int threads;               /* 0: every core */
    struct progress *progress; /* may be NULL */
    struct session_fit *fit;   /* filled if it is empty; NULL fits each recording by itself */
};

/* Filters each unbroken stretch of a recording whole, cuts and adjusts the trials, and mixes their
 * channels. Keeps the channels that every recording has, in the first one's order, at the slowest
 * rate. Never reads a label. Whatever is scored or exported is cut from causal_epochs.h, whose
 * stretches end with their trials. Destroy the epochs whether or not this succeeds. */
bool epochs_extract(struct epochs *epochs, const struct epoch_request *request,
                    struct error *error);

/* Its first part alone: sets the channels and the rate of zeroed epochs. */
bool epochs_agree(struct epochs *epochs, const struct epoch_request *request, struct error *error);

void epochs_destroy(struct epochs *epochs);

void session_fit_destroy(struct session_fit *fit);

/* One past the last trial that is from the same recording as trial `first`. */
size_t trials_recording_end(const struct trial_set *trials, size_t first);
