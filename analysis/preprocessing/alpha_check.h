/* Judges a rig by an effect that nearly everyone shows: closing the eyes raises alpha power over
 * the back of the head. */
#pragma once

#include "eeg/recording.h"

/* The least ratio that passes. Most adults show two to twenty. */
#define ALPHA_RATIO_NEEDED 1.5

struct alpha_check {
    bool passed;
    double ratio;       /* of 8–13 Hz power, eyes closed over eyes open */
    double p_value;     /* one-sided Mann-Whitney, over trials */
    char sentence[512]; /* the finding and, after a failure, what to try */
};

static inline const char *alpha_check_title(const struct alpha_check *check)
{
    return check->passed ? "The rig passed" : "The rig failed";
}

/* Takes the trials labelled LABEL_EYES_OPEN and LABEL_EYES_CLOSED. */
bool alpha_check_run(struct alpha_check *check, const struct dataset *dataset, struct error *error);
