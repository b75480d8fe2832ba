#include "analysis/preprocessing/spatial.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/numerics/blas.h"
#include "analysis/numerics/moments.h"
#include "base/memory.h"
#include "base/text.h"

enum { BLOCK = 1024 }; /* samples of a recording that are mixed at once */

void spatial_add(float *restrict to, const float *restrict from, float weight, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        to[i] += weight * from[i];
    }
}

bool channel_names(struct string_list *names, const struct recording *recording,
                   struct error *error)
{
    bool ok = true;
    for (size_t c = 0; ok && c < recording->channel_count; c++) {
        ok = string_list_add(names, error, "%s", recording->channels[c].name);
    }
    return ok;
}

bool spatial_filter_init(struct spatial_filter *filter, const struct string_list *channels,
                         struct error *error)
{
    filter->inputs = channels->count;
    filter->weights = allocate(channels->count, channels->count * sizeof(float), error);
    bool ok = filter->weights != NULL;
    for (size_t c = 0; ok && c < channels->count; c++) {
        spatial_filter_row(filter, c)[c] = 1;
        ok = string_list_add(&filter->channels, error, "%s", channels->items[c]);
    }
    return ok;
}

float *spatial_filter_add_common(struct spatial_filter *filter, struct error *error)
{
    assert(!filter->common);
    return filter->common = allocate(filter->channels.count, 2 * sizeof(float), error);
}

/* `signal` is scratch for one row. */
static void subtract_common(const struct spatial_filter *filter, float *rows, size_t length,
                            float *signal)
{
    size_t count = filter->channels.count;
    memset(signal, 0, length * sizeof *signal);
    for (size_t c = 0; c < count; c++) {
        if (filter->common[c] != 0) {
            spatial_add(signal, rows + c * length, filter->common[c], length);
        }
    }
    for (size_t c = 0; c < count; c++) {
        spatial_add(rows + c * length, signal, -filter->common[count + c], length);
    }
}

bool spatial_filter_fold(struct spatial_filter *filter, struct error *error)
{
    float *scratch = allocate(filter->inputs, sizeof *scratch, error);
    if (!scratch) {
        return false;
    }
    if (filter->common) {
        subtract_common(filter, filter->weights, filter->inputs, scratch);
    }
    free(scratch);
    free(filter->common);
    filter->common = NULL;
    return true;
}

bool spatial_filter_drop(struct spatial_filter *filter, const char *channel)
{
    struct string_list *names = &filter->channels;
    int found = channel_position(names, channel);
    if (found < 0) {
        return false;
    }
    assert(!filter->common);
    size_t at = (size_t)found;
    size_t after = --names->count - at;
    free(names->items[at]);
    memmove(names->items + at, names->items + at + 1, after * sizeof *names->items);
    memmove(spatial_filter_row(filter, at), spatial_filter_row(filter, at + 1),
            after * filter->inputs * sizeof(float));
    return true;
}

static bool weights_are_identity(const struct spatial_filter *filter)
{
    size_t size = filter->inputs;
    bool same = filter->channels.count == size;
    for (size_t out = 0; same && out < size; out++) {
        for (size_t in = 0; in < size; in++) {
            same &= filter->weights[out * size + in] == (in == out ? 1.0F : 0.0F);
        }
    }
    return same;
}

bool spatial_filter_is_identity(const struct spatial_filter *filter)
{
    return !filter->common && weights_are_identity(filter);
}

/* Most filters are sparse, so skipping their zeros beats a matrix product. The sum starts from
 * the channel that passes unchanged, if one does. */
static void mix_row(float *out, const float *weights, const float *rows, size_t count,
                    size_t length)
{
    size_t own = 0;
    while (own + 1 < count && weights[own] != 1) {
        own++;
    }
    own = weights[own] == 1 ? own : 0;
    for (size_t i = 0; i < length; i++) {
        out[i] = weights[own] * rows[own * length + i];
    }
    for (size_t in = 0; in < count; in++) {
        if (in != own && weights[in] != 0) {
            spatial_add(out, rows + in * length, weights[in], length);
        }
    }
}

void spatial_filter_apply(const struct spatial_filter *filter, float *rows, size_t length,
                          float *scratch)
{
    if (!weights_are_identity(filter)) {
        memcpy(scratch, rows, filter->inputs * length * sizeof *rows);
        for (size_t out = 0; out < filter->channels.count; out++) {
            mix_row(rows + out * length, spatial_filter_row(filter, out), scratch, filter->inputs,
                    length);
        }
    }
    if (filter->common) {
        subtract_common(filter, rows, length, scratch);
    }
}

bool spatial_filter_append(struct spatial_filter *filter, const struct spatial_filter *next,
                           struct error *error)
{
    float *scratch = allocate(next->inputs, filter->inputs * sizeof *scratch, error);
    if (!scratch) {
        return false;
    }
    spatial_filter_apply(next, filter->weights, filter->inputs, scratch);
    free(scratch);
    string_list_destroy(&filter->channels);
    return string_list_extend(&filter->channels, &next->channels, error);
}

static void keep_channels(struct recording *recording, const struct string_list *names)
{
    while (recording->channel_count > names->count) {
        free(recording->channels[--recording->channel_count].samples);
    }
    for (size_t c = 0; c < names->count; c++) {
        text_copy(recording->channels[c].name, CHANNEL_NAME_SIZE, names->items[c]);
    }
}

/* The means are mixed apart, or else kept, so that an electrode's offset costs no precision. */
bool spatial_filter_recording(const struct spatial_filter *filter, struct recording *recording,
                              struct error *error)
{
    assert(!filter->common);
    size_t inputs = filter->inputs;
    size_t outputs = filter->channels.count;
    float *in = allocate(inputs, 2 * (BLOCK + 1) * sizeof *in, error);
    if (!in) {
        return false;
    }
    float *out = in + inputs * BLOCK;
    float *means = out + inputs * BLOCK;
    float *levels = means + inputs;
    for (size_t c = 0; c < inputs; c++) {
        means[c] = (float)signal_mean(recording->channels[c].samples, recording->sample_count);
    }
    for (size_t c = 0; c < outputs; c++) {
        const float *weights = spatial_filter_row(filter, c);
        levels[c] =
            filter->keeps_means ? means[c] : (float)cblas_dsdot((int)inputs, weights, 1, means, 1);
    }
    for (size_t start = 0; start < recording->sample_count; start += BLOCK) {
        size_t length = MIN(BLOCK, recording->sample_count - start);
        for (size_t c = 0; c < inputs; c++) {
            for (size_t i = 0; i < length; i++) {
                in[c * BLOCK + i] = recording->channels[c].samples[start + i] - means[c];
            }
        }
        cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)outputs, (int)length,
                    (int)inputs, 1, filter->weights, (int)inputs, in, BLOCK, 0, out, BLOCK);
        for (size_t c = 0; c < outputs; c++) {
            for (size_t i = 0; i < length; i++) {
                recording->channels[c].samples[start + i] = out[c * BLOCK + i] + levels[c];
            }
        }
    }
    free(in);
    keep_channels(recording, &filter->channels);
    return true;
}

void spatial_filter_destroy(struct spatial_filter *filter)
{
    string_list_destroy(&filter->channels);
    free(filter->weights);
    free(filter->common);
    *filter = (struct spatial_filter){0};
}
