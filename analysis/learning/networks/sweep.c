#include "analysis/learning/networks/sweep.h"

#include "analysis/learning/networks/network_stage.h"
#include "base/memory.h"
#include "base/text.h"

/* So many draws in a row that are all repeats mean that nothing is left to try. */
enum { MOST_REPEATS = 1000 };

const struct sweep_axis shishkin_sweep[SETTING_COUNT] = {
    [SET_EPOCHS] = {5, {10, 20, 30, 40, 50}},
    [SET_BATCH] = {4, {16, 32, 64, 128}},
    [SET_LEARNING_RATE] = {5, {1e-5, 1e-4, 1e-3, 1e-2, 1e-1}},
    [SET_WEIGHT_DECAY] = {4, {0, 0.1, 1, 10}},
    [SET_DROPOUT] = {4, {0, 0.25, 0.5, 0.75}},
    [SET_SGD] = {2, {0, 1}},
};

static bool is_repeat(const struct matrix *tries, size_t row)
{
    bool repeat = false;
    for (size_t other = 0; other < row && !repeat; other++) {
        repeat = true;
        for (size_t i = 0; i < SETTING_COUNT; i++) {
            repeat &= matrix_row(tries, other)[i] == matrix_row(tries, row)[i];
        }
    }
    return repeat;
}

bool sweep_draw(struct matrix *tries, const struct architecture *architecture, const double *given,
                bool are_samples, uint64_t seed, struct error *error)
{
    bool both_ways = are_samples && given[SET_RHYTHMS] < 0;
    size_t at_defaults = both_ways ? 2 : 1;
    size_t wanted = given[SET_SWEEP] > 0 ? (size_t)given[SET_SWEEP] : at_defaults;
    if (!matrix_zeros(tries, wanted, SETTING_COUNT, error)) {
        return false;
    }
    struct random random = random_seeded(seed, 0);
    size_t count = 0;
    for (size_t repeats = 0; count < tries->rows && repeats < MOST_REPEATS;) {
        for (size_t i = 0; i < SETTING_COUNT; i++) {
            const struct sweep_axis *axis = &architecture->sweep[i];
            bool drawn = count >= at_defaults && axis->count > 0;
            matrix_row(tries, count)[i] = given[i] >= 0 ? given[i]
                                          : drawn ? axis->values[random_below(&random, axis->count)]
                                                  : architecture->defaults[i];
        }
        matrix_row(tries, count)[SET_RHYTHMS] =
            both_ways ? count % 2 == 1 : are_samples && given[SET_RHYTHMS] > 0;
        repeats = is_repeat(tries, count) ? repeats + 1 : 0;
        count += repeats == 0;
    }
    tries->rows = count;
    return true;
}

void network_describe_choice(const struct architecture *architecture, const struct fitted *fitted,
                             struct sweep_choice *choice)
{
    const double *kept = fitted->parts[PART_CHOICE].values;
    *choice = (struct sweep_choice){(size_t)kept[SET_SWEEP], (size_t)kept[CHOICE_DIVERGED],
                                    .pass = (size_t)kept[CHOICE_PASS], .loss = kept[CHOICE_LOSS]};
    for (size_t i = 0; i < SETTING_COUNT; i++) {
        if (architecture->sweep[i].count > 0 ||
            (i == SET_RHYTHMS && architecture->stage->parameters[i].name)) {
            text_append(choice->settings, sizeof choice->settings, "%s%s=%g",
                        *choice->settings ? " " : "", architecture->stage->parameters[i].name,
                        kept[i]);
        }
    }
}
