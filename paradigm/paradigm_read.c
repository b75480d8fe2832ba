#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/assets.h"
#include "base/memory.h"
#include "base/text.h"
#include "paradigm/ini_file.h"
#include "paradigm/paradigm_file.h"

static const char extension[] = ".ini";

static bool is_key(const struct ini_entry *entry, const char *key)
{
    return strcasecmp(entry->key, key) == 0;
}

static bool refuse_value(const struct ini_entry *entry, const char *allowed, struct error *error)
{
    return FAIL(error, "%s cannot be '%s'. Give %s.", entry->key, entry->value, allowed);
}

static bool read_text(const struct ini_entry *entry, char *text, size_t size, struct error *error)
{
    text[entry->continues ? strlen(text) : 0] = '\0';
    return text_append(text, size, "%s%s", *text ? " " : "", entry->value) ||
           FAIL(error, "%s is too long. Keep it under %zu bytes.", entry->key, size);
}

static bool read_seconds(const struct ini_entry *entry, double least, double *seconds,
                         struct error *error)
{
    return (text_to_number(entry->value, seconds) && *seconds >= least && *seconds <= 3600) ||
           FAIL(error, "%s cannot be '%s'. Give seconds from %g to 3600, with a decimal point.",
                entry->key, entry->value, least);
}

static bool read_count(const char *text, int most, int *count)
{
    int64_t integer;
    bool ok = text_to_integer(text, &integer) && integer >= 1 && integer <= most;
    *count = ok ? (int)integer : 0;
    return ok;
}

static bool read_runs(struct paradigm *paradigm, const struct ini_entry *entry, struct error *error)
{
    struct string_list runs = {0};
    paradigm->run_count = entry->continues ? paradigm->run_count : 0;
    bool ok = string_list_split(&runs, entry->value, ',', error);
    for (size_t i = 0; ok && i < runs.count; i++) {
        int rounds;
        ok = read_count(runs.items[i], ROUNDS_MAX - paradigm_rounds(paradigm), &rounds) ||
             refuse_value(entry, "each run's rounds, such as 7, 7, 6, and at most 1000 in all",
                          error);
        if (ok) {
            paradigm->run_rounds[paradigm->run_count++] = rounds;
        }
    }
    string_list_destroy(&runs);
    return ok;
}

static bool read_general(struct paradigm *paradigm, const struct ini_entry *entry,
                         struct error *error)
{
    int format;
    if (is_key(entry, "format")) {
        return read_count(entry->value, PARADIGM_FORMAT, &format) ||
               FAIL(error, "format is '%s', and this Sotto reads format %d. Update Sotto.",
                    entry->value, PARADIGM_FORMAT);
    }
    if (is_key(entry, "title")) {
        return read_text(entry, paradigm->title, sizeof paradigm->title, error);
    }
    if (is_key(entry, "description")) {
        return read_text(entry, paradigm->description, sizeof paradigm->description, error);
    }
    if (is_key(entry, "sounds")) {
        return read_text(entry, paradigm->sounds, sizeof paradigm->sounds, error);
    }
    if (is_key(entry, "baseline")) {
        return read_seconds(entry, 0, &paradigm->baseline, error);
    }
    if (is_key(entry, "runs")) {
        return read_runs(paradigm, entry, error);
    }
    return FAIL(error,
                "[paradigm] has no key '%s'. Use format, title, description, baseline, runs or "
                "sounds.",
                entry->key);
}

/* Labels go into file names, annotations, tables and comma-separated flags. */
static bool is_plain_label(const char *label)
{
    for (const char *c = label; *c; c++) {
        if ((unsigned char)*c < ' ' || strchr("/\\,;\"", *c)) {
            return false;
        }
    }
    return *label && !strchr("=+-@.", *label) && strlen(label) < LABEL_SIZE;
}

static bool read_prompt(struct paradigm *paradigm, const struct ini_entry *entry,
                        struct error *error)
{
    if (!is_plain_label(entry->key)) {
        return FAIL(error,
                    "'%s' cannot be a label. Keep it under %d bytes, start it with a letter or "
                    "digit, and leave out / \\ , ; and \".",
                    entry->key, LABEL_SIZE);
    }
    if (entry->continues) {
        return FAIL(error, "'%s' is not a prompt. Write each as 'label = symbol'.", entry->value);
    }
    if (paradigm_find_prompt(paradigm, entry->key) >= 0) {
        return FAIL(error, "the label '%s' is there twice. Remove one.", entry->key);
    }
    if (paradigm->prompt_count == PROMPTS_MAX) {
        return FAIL(error, "there are too many prompts. Give at most %d.", PROMPTS_MAX);
    }
    struct prompt *prompt = &paradigm->prompts[paradigm->prompt_count++];
    text_copy(prompt->label, LABEL_SIZE, entry->key);
    text_copy(prompt->symbol, LABEL_SIZE, entry->key);
    return !*entry->value || read_text(entry, prompt->symbol, LABEL_SIZE, error);
}

static bool read_phase_key(struct phase_plan *plan, const struct ini_entry *entry,
                           struct error *error)
{
    if (is_key(entry, "seconds")) {
        return read_seconds(entry, 0.05, &plan->seconds, error);
    }
    if (is_key(entry, "text")) {
        return read_text(entry, plan->text, sizeof plan->text, error);
    }
    if (is_key(entry, "beats")) {
        return read_count(entry->value, 20, &plan->beats) ||
               refuse_value(entry, "a whole number from 1 to 20", error);
    }
    if (is_key(entry, "sound")) {
        plan->sound = strcasecmp(entry->value, "yes") == 0;
        return plan->sound || strcasecmp(entry->value, "no") == 0 ||
               refuse_value(entry, "yes or no", error);
    }
    if (!is_key(entry, "show")) {
        return FAIL(error, "a phase has no key '%s'. Use seconds, show, text, sound or beats.",
                    entry->key);
    }
    for (enum display display = 0; display < DISPLAY_COUNT; display++) {
        if (strcasecmp(entry->value, display_name(display)) == 0) {
            plan->display = display;
            return true;
        }
    }
    return refuse_value(entry, "blank, symbol, text, fixation or mark", error);
}

static bool read_phase(struct paradigm *paradigm, const char *name, const struct ini_entry *entry,
                       struct error *error)
{
    enum phase phase = phase_from_name(name);
    if (phase <= PHASE_BASELINE) {
        return FAIL(error, "there is no phase '%s'. Use prompt, prepare, imagine, speak or rest.",
                    name);
    }
    size_t position = 0;
    while (position < paradigm->phase_count && paradigm->phases[position].phase != phase) {
        position++;
    }
    if (position == paradigm->phase_count) {
        paradigm->phases[paradigm->phase_count++] = (struct phase_plan){phase, .beats = 1};
    } else if (position + 1 < paradigm->phase_count) {
        return FAIL(error, "the phase '%s' is there twice. A trial has each phase once.", name);
    }
    return read_phase_key(&paradigm->phases[position], entry, error);
}

static bool read_entry(void *context, const struct ini_entry *entry, struct error *error)
{
    struct paradigm *paradigm = context;
    char heading[64];
    text_copy(heading, sizeof heading, entry->section);
    char *section = text_trim(heading);
    if (strcasecmp(section, "paradigm") == 0) {
        return read_general(paradigm, entry, error);
    }
    if (strcasecmp(section, "prompts") == 0) {
        return read_prompt(paradigm, entry, error);
    }
    if (strncasecmp(section, "phase ", strlen("phase ")) == 0) {
        return read_phase(paradigm, text_trim(section + strlen("phase ")), entry, error);
    }
    if (strcasecmp(section, "instructions") != 0) {
        return FAIL(error,
                    "'%s' is under the unknown heading [%s]. Use [paradigm], [instructions], "
                    "[prompts] or [phase NAME].",
                    entry->key, section);
    }
    enum modality modality;
    if (!modality_from_name(entry->key, &modality, error)) {
        error->kind = ERROR_FAILED;
        return false;
    }
    return read_text(entry, paradigm->instructions[modality], sizeof *paradigm->instructions,
                     error);
}

static bool check_complete(const struct paradigm *paradigm, const char *path, struct error *error)
{
    if (paradigm->prompt_count == 0) {
        return FAIL(error, "'%s' has no prompts. List them under [prompts].", path);
    }
    if (paradigm->run_count == 0) {
        return FAIL(error, "'%s' has no runs. Add a line like 'runs = 10' under [paradigm].", path);
    }
    bool has_task = false;
    for (size_t i = 0; i < paradigm->phase_count; i++) {
        has_task |= paradigm->phases[i].phase != PHASE_REST;
        if (paradigm->phases[i].seconds == 0) {
            return FAIL(error, "'%s': [phase %s] has no length. Add a line like 'seconds = 3'.",
                        path, phase_name(paradigm->phases[i].phase));
        }
    }
    return has_task || FAIL(error, "'%s' has no task. Add a [phase imagine] section.", path);
}

/* A folder beside the file becomes a full path, so that a saved copy still finds it. */
static bool resolve_sounds(struct paradigm *paradigm, const char *path, struct error *error)
{
    char folder[PATH_SIZE];
    char beside[PATH_SIZE];
    path_folder(folder, path);
    if (!*paradigm->sounds || *paradigm->sounds == '/') {
        return true;
    }
    if (!path_format(beside, error, "%s/%s", folder, paradigm->sounds)) {
        return false;
    }
    return !path_is_folder(beside) || realpath(beside, paradigm->sounds) ||
           FAIL_ERRNO(error, "open the folder", beside);
}

static bool find_file(const char *name, char path[PATH_SIZE], struct error *error)
{
    struct string_list presets = {0};
    char relative[PATH_SIZE];
    char known[512];
    bool ok = paradigm_list_presets(&presets, error);
    if (ok && string_list_find(&presets, name) >= 0) {
        ok = path_format(relative, error, "paradigms/%s%s", name, extension) &&
             asset_path(path, relative, error);
    } else if (ok && !path_exists(name)) {
        ok = FAIL(error, "There is no paradigm '%s'. Give a file's path, or one of: %s.", name,
                  string_list_join(&presets, known, sizeof known));
    } else {
        ok = ok && path_format(path, error, "%s", name);
    }
    string_list_destroy(&presets);
    return ok;
}

bool paradigm_load(struct paradigm *paradigm, const char *name, struct error *error)
{
    char path[PATH_SIZE];
    memset(paradigm, 0, sizeof *paradigm);
    if (!find_file(name, path, error) || !ini_file_read(path, read_entry, paradigm, error)) {
        return false;
    }
    if (!*paradigm->title) {
        text_copy(paradigm->title, sizeof paradigm->title, path_name(path));
    }
    return check_complete(paradigm, path, error) && resolve_sounds(paradigm, path, error);
}

bool paradigm_list_presets(struct string_list *names, struct error *error)
{
    char folder[PATH_SIZE];
    struct string_list files = {0};
    bool ok = asset_path(folder, "paradigms", error) && folder_list(folder, &files, error);
    for (size_t i = 0; ok && i < files.count; i++) {
        const char *file = files.items[i];
        ok = !text_ends_with(file, extension) ||
             string_list_add(names, error, "%.*s", (int)(strlen(file) - strlen(extension)), file);
    }
    string_list_destroy(&files);
    return ok;
}

bool paradigm_sound_path(const struct paradigm *paradigm, const struct prompt *prompt,
                         char path[PATH_SIZE], struct error *error)
{
    char own[PATH_SIZE];
    if (*paradigm->sounds == '/') {
        return path_format(path, error, "%s/%s.wav", paradigm->sounds, prompt->label);
    }
    return path_format(own, error, "sounds/%s/%s.wav", paradigm->sounds, prompt->label) &&
           asset_path(path, own, error);
}
