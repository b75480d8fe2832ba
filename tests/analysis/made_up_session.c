#include "tests/analysis/made_up_session.h"

#include <string.h>

#include "base/random.h"
#include "base/text.h"
#include "tests/support/test.h"

static void add_effect(struct recording *recording, size_t start, int letter,
                       enum made_up_effect effect, struct random *random)
{
    float *samples = recording->channels[letter % MADE_UP_CHANNELS].samples + start;
    double phase = 2 * M_PI * random_uniform(random);
    for (int i = 0; effect != EFFECT_NONE && i < MADE_UP_RATE; i++) {
        double time = (double)i / MADE_UP_RATE;
        samples[i] += (float)(effect == EFFECT_RHYTHM ? 15 * sin(2 * M_PI * 11 * time + phase)
                                                      : 15 * exp(-pow((time - 0.4) / 0.05, 2)));
    }
}

void add_made_up(struct dataset *dataset, struct made_up design)
{
    static const char *const names[MADE_UP_CHANNELS] = {"F3", "F4", "O1", "O2"};
    size_t trials = 0;
    for (const char *letter = design.order; *letter; letter++) {
        trials += *letter != ' ';
    }
    struct random random = random_seeded(design.seed, dataset->count);
    struct recording recording = {.rate = MADE_UP_RATE, .format = "csv"};
    recording.path = text_format(&test_error, "run-%zu.csv", dataset->count + 1);
    char *participant = (char *)(design.participant ? design.participant : "unnamed");
    const struct provenance own = {participant, (char[]){"ses-01"}, recording.path,
                                   !design.participant};
    assert_ok(provenance_copy(&recording.provenance, &own, &test_error));
    assert_ok(recording_allocate(&recording, MADE_UP_CHANNELS, trials * MADE_UP_RATE, &test_error));
    for (size_t c = 0; c < MADE_UP_CHANNELS; c++) {
        text_copy(recording.channels[c].name, CHANNEL_NAME_SIZE, names[c]);
        for (size_t i = 0; i < recording.sample_count; i++) {
            recording.channels[c].samples[i] = (float)(4200 + 5 * random_normal(&random));
        }
    }
    struct event event = {.duration = 1, .phase = phase_standard(PHASE_IMAGINE)};
    event.round = design.names_rounds ? 0 : NO_ROUND;
    for (const char *letter = design.order; *letter; letter++) {
        if (*letter == ' ') {
            event.round += design.names_rounds;
            continue;
        }
        char label[] = {*letter, '\0'};
        event.label = label;
        event.onset = event.trial;
        size_t start = (size_t)event.trial * MADE_UP_RATE;
        assert_ok(recording_add_event(&recording, event, &test_error));
        assert_ok(!design.epoched || start == 0 ||
                  recording_add_join(&recording, (int64_t)start, &test_error));
        add_effect(&recording, start, *letter, design.effect, &random);
        event.trial++;
    }
    assert_ok(dataset_take(dataset, &recording, &test_error));
}

const char *shuffled_rounds(const char *letters, size_t rounds, uint64_t seed)
{
    static char order[1024];
    struct random random = random_seeded(seed, 0);
    size_t size = strlen(letters);
    order[0] = '\0';
    for (size_t round = 0; round < rounds; round++) {
        assert_true(text_append(order, sizeof order, "%s ", letters));
        random_shuffle(&random, order + round * (size + 1), size, 1);
    }
    return order;
}

struct readout train_on(const struct dataset *dataset, struct train_request request)
{
    struct readout readout;
    assert_ok(train(&readout, dataset, &(struct trial_filter){0}, &request, NULL, &test_error));
    return readout;
}
