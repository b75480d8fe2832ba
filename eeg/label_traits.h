/* What a label is in linguistic terms, for tasks that group labels. */
#pragma once

#include "eeg/recording.h"

/* The labels that make a session an alpha check. */
#define LABEL_EYES_OPEN "eyes open"
#define LABEL_EYES_CLOSED "eyes closed"

enum trait {
    TRAIT_KIND,     /* "consonant" or "vowel" */
    TRAIT_VOICING,  /* "voiced" or "voiceless", of a consonant or of the one that opens a word */
    TRAIT_U,        /* "u" or "not u" */
    TRAIT_VOWEL,    /* a lone vowel's keyword, such as "fleece" */
    TRAIT_SYLLABLE, /* a Mandarin syllable without its tone */
    TRAIT_TONE,     /* "tone 1" to "tone 4" */
};

/* Notes what a recording's own paradigm says of a label. */
bool label_trait_define(struct recording *recording, const char *label, enum trait trait,
                        const char *value, struct error *error);

/* By the recordings' paradigms, or else as in the published datasets. NULL if the label is unknown
 * or the trait does not apply to it. */
const char *label_trait(const struct dataset *dataset, const char *label, enum trait trait);
