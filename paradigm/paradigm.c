#include "paradigm/paradigm.h"

#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/text.h"

const char *modality_name(enum modality modality)
{
    return modality == MODALITY_INNER ? "inner" : "imagined";
}

bool modality_from_name(const char *name, enum modality *modality, struct error *error)
{
    for (*modality = 0; *modality < MODALITY_COUNT; (*modality)++) {
        if (strcasecmp(name, modality_name(*modality)) == 0) {
            return true;
        }
    }
    return FAIL_USAGE(error, "There is no modality '%s'. Use imagined or inner.", name);
}

const char *display_name(enum display display)
{
    static const char *const names[] = {"blank", "symbol", "text", "fixation", "mark"};
    return names[display];
}

int paradigm_find_prompt(const struct paradigm *paradigm, const char *label)
{
    for (size_t i = 0; i < paradigm->prompt_count; i++) {
        if (strcmp(paradigm->prompts[i].label, label) == 0) {
            return (int)i;
        }
    }
    return -1;
}

static bool mark_prompt(const struct paradigm *paradigm, const char *name, bool *kept,
                        struct error *error)
{
    int found = paradigm_find_prompt(paradigm, name);
    char known[512] = "";
    for (size_t i = 0; found < 0 && i < paradigm->prompt_count; i++) {
        found = strcmp(paradigm->prompts[i].symbol, name) == 0 ? (int)i : -1;
        text_append(known, sizeof known, "%s%s", i ? ", " : "", paradigm->prompts[i].label);
    }
    if (found < 0) {
        return FAIL_USAGE(error, "The paradigm has no prompt '%s'. Choose from: %s.", name, known);
    }
    kept[found] = true;
    return true;
}

bool paradigm_keep_prompts(struct paradigm *paradigm, const char *labels, struct error *error)
{
    struct string_list names = {0};
    bool kept[PROMPTS_MAX] = {false};
    bool ok = string_list_split(&names, labels, ',', error) &&
              (names.count > 0 || FAIL_USAGE(error, "No prompt is chosen. Choose at least one."));
    for (size_t i = 0; ok && i < names.count; i++) {
        ok = mark_prompt(paradigm, names.items[i], kept, error);
    }
    string_list_destroy(&names);
    if (!ok) {
        return false;
    }
    size_t count = 0;
    for (size_t i = 0; i < paradigm->prompt_count; i++) {
        if (kept[i]) {
            paradigm->prompts[count++] = paradigm->prompts[i];
        }
    }
    paradigm->prompt_count = count;
    return true;
}

void paradigm_set_rounds(struct paradigm *paradigm, int rounds)
{
    size_t pattern = paradigm->run_count;
    size_t run = 0;
    for (; rounds > 0; run++) {
        paradigm->run_rounds[run] = MIN(rounds, paradigm->run_rounds[run % pattern]);
        rounds -= paradigm->run_rounds[run];
    }
    paradigm->run_count = run;
}

int paradigm_rounds(const struct paradigm *paradigm)
{
    int rounds = 0;
    for (size_t run = 0; run < paradigm->run_count; run++) {
        rounds += paradigm->run_rounds[run];
    }
    return rounds;
}

double paradigm_trial_seconds(const struct paradigm *paradigm)
{
    double seconds = 0;
    for (size_t i = 0; i < paradigm->phase_count; i++) {
        seconds += paradigm->phases[i].seconds;
    }
    return seconds;
}

double paradigm_seconds(const struct paradigm *paradigm)
{
    double trials = (double)paradigm->prompt_count * paradigm_rounds(paradigm);
    return trials * paradigm_trial_seconds(paradigm) +
           (double)paradigm->run_count * paradigm->baseline;
}
