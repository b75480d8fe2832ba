#include "storage/prompt_traits.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "eeg/label_traits.h"
#include "paradigm/paradigm_file.h"

bool prompt_traits_define(struct recording *recording, const struct prompt *prompt,
                          struct error *error)
{
    const char *vowel = prompt->attributes[ATTRIBUTE_VOWEL];
    const char *voiced = prompt->attributes[ATTRIBUTE_VOICED];
    const char *syllable = prompt->attributes[ATTRIBUTE_SYLLABLE];
    char tone[LABEL_SIZE + 8] = "";
    text_append(tone, sizeof tone, "tone %s", prompt->attributes[ATTRIBUTE_TONE]);
    const struct {
        bool given;
        enum trait trait;
        const char *value;
    } traits[] = {
        {*vowel, TRAIT_KIND, *vowel == 'y' ? "vowel" : "consonant"},
        {*vowel == 'y', TRAIT_VOWEL, prompt->label},
        {*voiced, TRAIT_VOICING, *voiced == 'y' ? "voiced" : "voiceless"},
        {*syllable, TRAIT_SYLLABLE, syllable},
        {*prompt->attributes[ATTRIBUTE_TONE], TRAIT_TONE, tone},
    };
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(traits); i++) {
        ok = !traits[i].given ||
             label_trait_define(recording, prompt->label, traits[i].trait, traits[i].value, error);
    }
    return ok;
}

static bool load_for(struct recording *recording, struct paradigm *paradigm, struct error *error)
{
    const char *task = strstr(path_name(recording->path), "_task-");
    char path[PATH_SIZE];
    struct error problem;
    if (!task ||
        !path_format(path, &problem, "%.*s_paradigm.ini", (int)(task - recording->path),
                     recording->path) ||
        !path_exists(path)) {
        return true;
    }
    if (!paradigm_read(paradigm, path, &problem)) {
        return string_list_add(&recording->warnings, error,
                               "Its prompts' attributes were not read. %s", problem.message);
    }
    bool ok = true;
    for (size_t i = 0; ok && i < paradigm->prompt_count; i++) {
        ok = prompt_traits_define(recording, &paradigm->prompts[i], error);
    }
    return ok;
}

bool prompt_traits_load(struct dataset *dataset, struct error *error)
{
    struct paradigm *paradigm = allocate(1, sizeof *paradigm, error);
    bool ok = paradigm != NULL;
    for (size_t r = 0; ok && r < dataset->count; r++) {
        ok = load_for(&dataset->recordings[r], paradigm, error);
    }
    free(paradigm);
    return ok;
}
