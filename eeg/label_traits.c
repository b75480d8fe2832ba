#include "eeg/label_traits.h"

#include <string.h>

#include "base/memory.h"

/* Each row gives one value of a trait to the labels between its spaces. */
static const struct {
    enum trait trait;
    const char *value, *labels;
} rows[] = {
    {TRAIT_KIND, "consonant", " p t k f s sh v z zh m n ng piy tiy diy pat pot knew gnaw "},
    {TRAIT_KIND, "vowel", " fleece goose trap thought iy uw "},
    {TRAIT_VOICING, "voiced", " v z zh m n ng diy knew gnaw "},
    {TRAIT_VOICING, "voiceless", " p t k f s sh piy tiy pat pot "},
    {TRAIT_U, "u", " goose uw knew "},
    {TRAIT_U, "not u", " p t k f s sh v z zh m n ng fleece trap thought "},
    {TRAIT_U, "not u", " iy piy tiy diy pat pot gnaw "},
    {TRAIT_VOWEL, "fleece", " fleece iy "},
    {TRAIT_VOWEL, "goose", " goose uw "},
    {TRAIT_VOWEL, "trap", " trap "},
    {TRAIT_VOWEL, "thought", " thought "},
    {TRAIT_SYLLABLE, "ma", " ma1 ma2 ma3 ma4 "},
    {TRAIT_SYLLABLE, "meng", " meng1 meng2 meng3 meng4 "},
    {TRAIT_SYLLABLE, "duo", " duo1 duo2 duo3 duo4 "},
    {TRAIT_SYLLABLE, "tui", " tui1 tui2 tui3 tui4 "},
    {TRAIT_TONE, "tone 1", " ma1 meng1 duo1 tui1 "},
    {TRAIT_TONE, "tone 2", " ma2 meng2 duo2 tui2 "},
    {TRAIT_TONE, "tone 3", " ma3 meng3 duo3 tui3 "},
    {TRAIT_TONE, "tone 4", " ma4 meng4 duo4 tui4 "},
};

static bool lists(const char *labels, const char *label)
{
    size_t length = strlen(label);
    for (const char *space = labels; space[1]; space = strchr(space + 1, ' ')) {
        if (strcspn(space + 1, " ") == length && strncmp(space + 1, label, length) == 0) {
            return true;
        }
    }
    return false;
}

/* Each entry is the trait's digit, the label, a tab and the value. */
bool label_trait_define(struct recording *recording, const char *label, enum trait trait,
                        const char *value, struct error *error)
{
    return string_list_add(&recording->traits, error, "%d%s\t%s", (int)trait, label, value);
}

const char *label_trait(const struct dataset *dataset, const char *label, enum trait trait)
{
    size_t length = strlen(label);
    for (size_t r = 0; r < dataset->count; r++) {
        const struct string_list *traits = &dataset->recordings[r].traits;
        for (size_t i = 0; i < traits->count; i++) {
            const char *entry = traits->items[i];
            if (entry[0] == '0' + (int)trait && strncmp(entry + 1, label, length) == 0 &&
                entry[length + 1] == '\t') {
                return entry + length + 2;
            }
        }
    }
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (rows[i].trait == trait && lists(rows[i].labels, label)) {
            return rows[i].value;
        }
    }
    return NULL;
}
