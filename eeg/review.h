/* What was decided about one recording: its trials, its channels and its cleaning. */
#pragma once

#include "eeg/cleaning_steps.h"
#include "eeg/recording.h"

enum { COMPONENTS_MAX = 20, NO_COMPONENT = -1 };

enum decision { UNDECIDED, DECIDED_KEEP, DECIDED_REJECT };

/* Why a trial or a channel should go. */
enum flaw {
    FLAW_NONE,
    FLAW_CHOSEN, /* the user's own judgement */
    FLAW_AMPLITUDE,
    FLAW_FLAT,
    FLAW_BLINK,
    FLAW_LOSS,
    FLAW_UNCORRELATED,
    FLAW_COUNT,
};

struct trial_mark {
    enum decision decision;
    enum flaw flaw; /* of a rejected trial */
};

/* Independent components, the strongest first. Each has unit variance. */
struct components {
    size_t count;
    struct string_list channels;
    double *filters;  /* count × channels: the weights that give each from the channels */
    double *patterns; /* count × channels: the µV that each adds to the channels */
    int blink;        /* the one proposed, or NO_COMPONENT */
    bool removed[COMPONENTS_MAX];
};

/* A zeroed struct is empty. */
struct review {
    struct trial_mark *trials; /* by the events' trial number */
    size_t trial_count;
    struct string_list bad_channels;
    struct cleaning_steps steps;
    struct components components;
};

/* Each fills a zeroed struct, which must be destroyed even after a failure. */
bool review_init(struct review *review, const struct recording *recording, struct error *error);
bool review_copy(struct review *copy, const struct review *review, struct error *error);
void review_destroy(struct review *review);

/* Destroys each of an allocated array, which may be NULL, and frees it. */
void reviews_free(struct review *reviews, size_t count);

/* Where a channel's name is in a list, in any case; or -1. */
int channel_position(const struct string_list *channels, const char *name);

bool review_is_bad(const struct review *review, const char *channel);
bool review_set_bad(struct review *review, const char *channel, bool bad, struct error *error);

/* Makes room for `count` components of the channels that are listed already. */
bool components_allocate(struct components *components, size_t count, struct error *error);
size_t components_removed(const struct components *components);
void components_destroy(struct components *components);

/* One word, as it is stored and shown; "" for FLAW_NONE. */
const char *flaw_name(enum flaw flaw);

/* FLAW_NONE for any other text. */
enum flaw flaw_from_name(const char *name);
