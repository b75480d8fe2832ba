/* The steps that mix channels by their names and positions alone: dropping some, changing the
 * reference, and the small Laplacian. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/preprocessing/steps.h"
#include "base/memory.h"
#include "eeg/montage.h"

enum { NEIGHBOURS = 4, NAMES_SIZE = 256 };

static bool drop_channels(const struct step_run *run, struct spatial_filter *filter,
                          struct error *error)
{
    struct string_list asked = {0};
    struct string_list dropped = {0};
    bool ok = string_list_split(&asked, run->step->text, ',', error);
    for (size_t i = 0; ok && i < asked.count; i++) {
        ok = !spatial_filter_drop(filter, asked.items[i]) ||
             string_list_add(&dropped, error, "%s", asked.items[i]);
    }
    char names[NAMES_SIZE];
    ok = ok && (dropped.count == 0 || step_note(run, OUTCOME_RAN, error, "without %s",
                                                string_list_join(&dropped, names, sizeof names)));
    string_list_destroy(&asked);
    string_list_destroy(&dropped);
    return ok && (filter->channels.count > 0 ||
                  FAIL(error, "The preprocessing drops every channel. Choose other channels."));
}

static bool subtract_mean(const struct step_run *run, struct spatial_filter *filter,
                          const struct string_list *names, struct error *error)
{
    for (size_t n = 0; n < names->count; n++) {
        if (channel_position(&filter->channels, names->items[n]) < 0) {
            return step_note(run, OUTCOME_CHANGED, error,
                             "Kept the recorded reference, because there is no channel %s.",
                             names->items[n]);
        }
    }
    if (filter->channels.count < 2 || names->count == 0) {
        return step_note(run, OUTCOME_CHANGED, error, "Kept the recorded reference, because %s.",
                         names->count ? "there is only one channel" : "no channel was named");
    }
    float *mean = spatial_filter_add_common(filter, error);
    if (!mean) {
        return false;
    }
    for (size_t n = 0; n < names->count; n++) {
        mean[channel_position(&filter->channels, names->items[n])] += 1 / (float)names->count;
    }
    for (size_t c = 0; c < filter->channels.count; c++) {
        mean[filter->channels.count + c] = 1;
    }
    return step_ran(run, error);
}

static bool change_reference(const struct step_run *run, struct spatial_filter *filter,
                             struct error *error)
{
    if (strcmp(run->step->text, "average") == 0) {
        return subtract_mean(run, filter, &filter->channels, error);
    }
    struct string_list names = {0};
    bool ok = string_list_split(&names, run->step->text, ',', error) &&
              subtract_mean(run, filter, &names, error);
    string_list_destroy(&names);
    return ok;
}

/* Turns a channel's angles to the others, infinite where unknown, into weights. Returns how many
 * neighbours it has. */
static size_t weigh_neighbours(double *row, size_t channels)
{
    const double tie = 1e-9; /* radians */
    size_t neighbours = 0;
    double reach = -1;
    while (neighbours < NEIGHBOURS) {
        double next = INFINITY;
        for (size_t c = 0; c < channels; c++) {
            next = row[c] > reach ? MIN(next, row[c]) : next;
        }
        if (isinf(next)) {
            break;
        }
        reach = next + tie;
        neighbours = 0;
        for (size_t c = 0; c < channels; c++) {
            neighbours += row[c] <= reach;
        }
    }
    for (size_t c = 0; c < channels; c++) {
        row[c] = row[c] <= reach ? -1 / (double)neighbours : 0;
    }
    return neighbours;
}

/* Fills `weights` for channel `c`, and returns how many neighbours it has. */
static size_t find_neighbours(double *weights, const struct string_list *names, size_t c)
{
    struct electrode here;
    bool placed = montage_find(names->items[c], &here);
    for (size_t other = 0; other < names->count; other++) {
        struct electrode there;
        bool known = placed && other != c && montage_find(names->items[other], &there);
        weights[other] = known ? acos(electrode_cosine(&here, &there)) : INFINITY;
    }
    return weigh_neighbours(weights, names->count);
}

/* Subtracts from each channel the mean of the four nearest, and of any as near as the fourth. */
static bool take_laplacian(const struct step_run *run, struct spatial_filter *filter,
                           struct error *error)
{
    const struct string_list *names = &filter->channels;
    struct string_list alone = {0};
    double *weights = allocate(names->count, sizeof *weights, error);
    float *before = allocate(names->count, filter->inputs * sizeof *before, error);
    bool ok = weights && before;
    if (ok) {
        memcpy(before, filter->weights, names->count * filter->inputs * sizeof *before);
    }
    for (size_t c = 0; ok && c < names->count; c++) {
        ok = find_neighbours(weights, names, c) > 0 ||
             string_list_add(&alone, error, "%s", names->items[c]);
        for (size_t other = 0; other < names->count; other++) {
            if (weights[other] != 0) {
                spatial_add(spatial_filter_row(filter, c), before + other * filter->inputs,
                            (float)weights[other], filter->inputs);
            }
        }
    }
    char list[NAMES_SIZE];
    ok = ok && (alone.count == names->count || step_ran(run, error)) &&
         (alone.count == 0 ||
          step_note(run, OUTCOME_CHANGED, error,
                    "The Laplacian leaves out channels with no known neighbours: %s.",
                    string_list_join(&alone, list, sizeof list)));
    string_list_destroy(&alone);
    free(weights);
    free(before);
    return ok;
}

const struct step_type drop_channels_step = {
    .name = "drop-channels",
    .title = "dropping of channels",
    .setting = STEP_TEXT,
    .key = "dropped",
    .in_format_1 = true,
    .mix = drop_channels,
};

const struct step_type reference_step = {
    .name = "reference",
    .title = "change of reference",
    .words = "re-referenced to {}",
    .setting = STEP_TEXT,
    .none = "recorded",
    .placeholder = "R",
    .help = "average, recorded, or the mean of channels A,B",
    .caption = "Reference",
    .texts = {"average", "F7,F8", "T7,T8", "P7,P8", "Cz"},
    .key = "reference",
    .in_format_1 = true,
    .mix = change_reference,
};

const struct step_type laplacian_step = {
    .name = "laplacian",
    .title = "Laplacian",
    .words = "small Laplacian",
    .help = "subtract each channel's nearest neighbours",
    .caption = "Small Laplacian",
    .key = "laplacian",
    .in_format_1 = true,
    .mix = take_laplacian,
};
