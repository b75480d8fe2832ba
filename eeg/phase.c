#include "eeg/phase.h"

#include "base/text.h"

static const struct {
    const char *name;
    const char *feis_name;
} names[PHASE_COUNT] = {
    [PHASE_NONE] = {"", ""},
    [PHASE_BASELINE] = {"baseline", ""},
    [PHASE_PROMPT] = {"prompt", "stimuli"},
    [PHASE_PREPARE] = {"prepare", "articulators"},
    [PHASE_IMAGINE] = {"imagine", "thinking"},
    [PHASE_SPEAK] = {"speak", "speaking"},
    [PHASE_REST] = {"rest", "resting"},
};

const char *phase_name(enum phase phase)
{
    return names[phase].name;
}

const char *phase_feis_name(enum phase phase)
{
    return names[phase].feis_name;
}

enum phase phase_from_name(const char *name)
{
    for (enum phase phase = PHASE_NONE; phase < PHASE_COUNT; phase++) {
        if (text_equal_nocase(name, names[phase].name) ||
            text_equal_nocase(name, names[phase].feis_name)) {
            return phase;
        }
    }
    return PHASE_NONE;
}
