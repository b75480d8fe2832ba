#include "analysis/preprocessing/filter.h"

#include "base/memory.h"

double filter_settle(const struct filter *filter, struct filter_state *state, double level)
{
    for (size_t i = 0; i < filter->count; i++) {
        const struct filter_section *s = &filter->sections[i];
        double out = level * (s->b0 + s->b1 + s->b2) / (1 + s->a1 + s->a2);
        state->delays[i][0] = out - s->b0 * level;
        state->delays[i][1] = s->b2 * level - s->a2 * out;
        level = out;
    }
    state->started = true;
    return level;
}

double filter_step(const struct filter *filter, struct filter_state *state, double sample)
{
    if (!state->started) {
        filter_settle(filter, state, sample);
    }
    for (size_t i = 0; i < filter->count; i++) {
        const struct filter_section *s = &filter->sections[i];
        double *delays = state->delays[i];
        double out = s->b0 * sample + delays[0];
        delays[0] = s->b1 * sample + delays[1] - s->a1 * out;
        delays[1] = s->b2 * sample - s->a2 * out;
        sample = out;
    }
    return sample;
}

size_t filter_padding(const struct filter *filter, size_t count)
{
    size_t order = 0;
    for (size_t i = 0; i < filter->count; i++) {
        order += filter->sections[i].a2 == 0 && filter->sections[i].b2 == 0 ? 1 : 2;
    }
    return MIN(3 * (order + 1), MAX(count, 1) - 1);
}

void filter_zero_phase(const struct filter *filter, double *samples, size_t count)
{
    size_t padding = filter_padding(filter, count);
    double tail[FILTER_PADDING_MAX];
    for (size_t i = 0; i < padding; i++) {
        tail[i] = 2 * samples[count - 1] - samples[count - 2 - i];
    }
    struct filter_state state = {0};
    for (size_t i = padding; i > 0; i--) {
        filter_step(filter, &state, 2 * samples[0] - samples[i]);
    }
    for (size_t i = 0; i < count; i++) {
        samples[i] = filter_step(filter, &state, samples[i]);
    }
    for (size_t i = 0; i < padding; i++) {
        tail[i] = filter_step(filter, &state, tail[i]);
    }
    state.started = false;
    for (size_t i = padding; i-- > 0;) {
        filter_step(filter, &state, tail[i]);
    }
    for (size_t i = count; i-- > 0;) {
        samples[i] = filter_step(filter, &state, samples[i]);
    }
}
