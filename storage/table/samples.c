#include "storage/table/samples.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "storage/annotation.h"

enum { ROWS_TO_JUDGE_MIN = 32, ROWS_TO_JUDGE_MAX = 1 << 16 };

/* EEG in µV is never this small throughout, and EEG in volts never larger. */
static const float volts_max = 0.05F;

static bool is_empty(const float *samples, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!isnan(samples[i])) {
            return false;
        }
    }
    return true;
}

/* A counter adds one, a clock never falls, and a marker is a whole number that seldom changes. */
static bool is_counter_or_marker(const float *samples, size_t count)
{
    size_t increments = 0;
    size_t falls = 0;
    size_t changes = 0;
    bool whole = true;
    count = MIN(count, ROWS_TO_JUDGE_MAX);
    for (size_t i = 1; i < count; i++) {
        increments += samples[i] == samples[i - 1] + 1;
        falls += !(samples[i] >= samples[i - 1]);
        changes += samples[i] != samples[i - 1];
        whole &= samples[i] == floorf(samples[i]);
    }
    bool unix_time = changes == 0 && samples[0] > 1e8F; /* too fine for a float to show change */
    return count >= ROWS_TO_JUDGE_MIN &&
           (unix_time || (changes > 0 && (falls == 0 || (whole && (increments > count * 9 / 10 ||
                                                                   changes < count / 10)))));
}

static void scale(struct channel *channel, size_t count, double microvolts)
{
    for (size_t i = 0; i < count; i++) {
        channel->samples[i] = (float)(channel->samples[i] * microvolts);
    }
}

static bool looks_like_volts(const struct recording *recording)
{
    bool varies = false;
    for (size_t c = 0; c < recording->channel_count; c++) {
        for (size_t i = 0; i < recording->sample_count; i++) {
            float sample = recording->channels[c].samples[i];
            if (fabsf(sample) > volts_max) {
                return false;
            }
            varies |= fabsf(sample) > 0;
        }
    }
    return varies;
}

bool samples_select_channels(struct recording *recording, const struct table *table,
                             const struct columns *columns, struct error *error)
{
    /* The labelled layout is defined to hold only EEG, in microvolts. */
    bool defined = columns->has[COLUMN_STAGE] && columns->has[COLUMN_FLAG];
    bool has_units = defined;
    struct string_list dropped = {0};
    bool ok = true;
    for (size_t i = 0, c = 0; ok && i < table->width; i++) {
        const struct column *column = &columns->items[i];
        if (column->role != COLUMN_CHANNEL) {
            continue;
        }
        struct channel *channel = &recording->channels[c];
        bool empty = is_empty(channel->samples, recording->sample_count);
        if (column->kind == CHANNEL_EYE && !empty) {
            ok = channels_move_to_eog(recording, c, error);
            continue;
        }
        if (empty || (!defined && column->kind != CHANNEL_ELECTRODE &&
                      is_counter_or_marker(channel->samples, recording->sample_count))) {
            ok = *channel->name ? string_list_add(&dropped, error, "%s", channel->name)
                                : string_list_add(&dropped, error, "column %zu", i + 1);
            channels_remove(recording, c);
            continue;
        }
        if (!*channel->name) {
            snprintf(channel->name, sizeof channel->name, "Channel %zu", c + 1);
        }
        if (column->microvolts > 0 && column->microvolts != 1) {
            scale(channel, recording->sample_count, column->microvolts);
        }
        has_units |= column->microvolts > 0;
        c++;
    }
    char names[256];
    ok = ok && (dropped.count == 0 ||
                string_list_add(&recording->warnings, error,
                                "Left out as empty, or as a counter, clock or marker: %s.",
                                string_list_join(&dropped, names, sizeof names)));
    string_list_destroy(&dropped);
    if (!ok || has_units || !looks_like_volts(recording)) {
        return ok;
    }
    for (size_t c = 0; c < recording->channel_count; c++) {
        scale(&recording->channels[c], recording->sample_count, 1e6);
    }
    return string_list_add(
        &recording->warnings, error,
        "The values name no unit and are all under %g, so they are read as volts.", volts_max);
}

static bool spread(struct channel *channel, size_t row_count, const struct timeline *timeline,
                   struct error *error)
{
    size_t capacity = 0;
    if (!RESERVE(channel->samples, capacity, timeline_sample(timeline, row_count), error)) {
        return false;
    }
    size_t end = row_count;
    for (size_t s = timeline->skip_count; s-- > 0;) {
        const struct skip *skip = &timeline->skips[s];
        float *moved = channel->samples + skip->row + skip->total;
        memmove(moved, channel->samples + skip->row, (end - skip->row) * sizeof *moved);
        for (size_t i = 1; i <= skip->lost; i++) {
            *(moved - i) = NAN;
        }
        end = skip->row;
    }
    return true;
}

/* Each channel alone, so that one empty cell does not cost its neighbours their values.
 * `lost` may be NULL. */
static bool fill_channel(struct channel *channel, size_t count, bool *lost, struct error *error)
{
    struct recording alone = {.sample_count = count, .channels = channel, .channel_count = 1};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        if (isnan(channel->samples[i])) {
            if (lost) {
                lost[i] = true;
            }
            ok = recording_add_gap(&alone, (struct span){(int64_t)i, 1}, error);
        }
    }
    recording_fill_gaps(&alone);
    free(alone.gaps);
    return ok;
}

bool samples_fill_gaps(struct recording *recording, const struct table_rows *rows,
                       const struct timeline *timeline, struct error *error)
{
    if (!rows->has_missing && timeline->skip_count == 0) {
        return true;
    }
    size_t count = timeline_sample(timeline, rows->count);
    bool *lost = allocate(count + 1, sizeof *lost, error);
    bool ok = lost != NULL;
    for (size_t c = 0; ok && c < recording->channel_count; c++) {
        ok = spread(&recording->channels[c], rows->count, timeline, error) &&
             fill_channel(&recording->channels[c], count, lost, error);
    }
    for (size_t c = 0; ok && c < recording->eog_count; c++) {
        ok = spread(&recording->eog[c], rows->count, timeline, error) &&
             fill_channel(&recording->eog[c], count, NULL, error);
    }
    recording->sample_count = ok ? count : 0;
    size_t total = 0;
    for (size_t start = 0, end; ok && start < count; start = end + 1) {
        for (end = start; lost[end]; end++) {
            total++;
        }
        ok = end == start ||
             annotation_add(recording, (double)start / recording->rate,
                            (double)(end - start) / recording->rate, ANNOTATION_GAP, error);
    }
    free(lost);
    return ok &&
           (total == 0 || string_list_add(&recording->warnings, error,
                                          "Filled in %zu sample%s whose rows or cells are missing.",
                                          total, plural(total)));
}
