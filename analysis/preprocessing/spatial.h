/* A spatial filter makes each output channel a weighted sum of the input channels. References,
 * interpolation and the removal of components are all of this one form. */
#pragma once

#include "eeg/review.h"

/* A zeroed struct is empty. */
struct spatial_filter {
    struct string_list channels; /* the outputs: some or all of the inputs, in their order */
    size_t inputs;
    float *weights;   /* outputs × inputs */
    bool keeps_means; /* of a recording's channels, whose offsets are no part of the mixture */
    /* NULL, or one signal that is then subtracted, such as a reference or a blink: the weights that
     * make it from the outputs, and after them its size in each. As weights it would take many
     * times the work. */
    float *common;
};

/* Makes a zeroed filter pass these channels unchanged. Destroy it even after a failure. */
bool spatial_filter_init(struct spatial_filter *filter, const struct string_list *channels,
                         struct error *error);

static inline float *spatial_filter_row(const struct spatial_filter *filter, size_t output)
{
    return filter->weights + output * filter->inputs;
}

/* Gives the filter a zeroed `common`. NULL after a failure. */
float *spatial_filter_add_common(struct spatial_filter *filter, struct error *error);

/* Moves any `common` into the weights, which must be done before they are changed or read. */
bool spatial_filter_fold(struct spatial_filter *filter, struct error *error);

/* Removes an output, and returns whether there was one of that name. */
bool spatial_filter_drop(struct spatial_filter *filter, const char *channel);

bool spatial_filter_is_identity(const struct spatial_filter *filter);

/* Replaces `inputs` rows of `length` with the outputs. `scratch` is as large as the rows. */
void spatial_filter_apply(const struct spatial_filter *filter, float *rows, size_t length,
                          float *scratch);

/* Makes `filter` do its own work and then that of `next`. */
bool spatial_filter_append(struct spatial_filter *filter, const struct spatial_filter *next,
                           struct error *error);

/* Replaces the recording's channels, which must be the inputs, with the outputs. */
bool spatial_filter_recording(const struct spatial_filter *filter, struct recording *recording,
                              struct error *error);

void spatial_filter_destroy(struct spatial_filter *filter);

/* Adds the names of the recording's channels. */
bool channel_names(struct string_list *names, const struct recording *recording,
                   struct error *error);

/* Adds `weight` × `from` to `to`. */
void spatial_add(float *restrict to, const float *restrict from, float weight, size_t length);
