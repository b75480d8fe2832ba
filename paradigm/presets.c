/* Finds paradigm files and their sounds. */
#include "base/assets.h"
#include "base/memory.h"
#include "base/os/path.h"
#include "base/text_reader.h"
#include "paradigm/paradigm_file.h"

bool paradigm_list_presets(struct string_list *names, struct error *error)
{
    char path[PATH_SIZE];
    struct text_reader reader = {0};
    bool ok =
        asset_path(path, "paradigms/presets.txt", error) && text_reader_open(&reader, path, error);
    while (ok && (ok = text_reader_next(&reader, error)) && reader.line) {
        ok = string_list_split(names, reader.line, ',', error);
    }
    text_reader_close(&reader);
    return ok && (names->count > 0 || FAIL(error, "'%s' is empty. Install Sotto again.", path));
}

bool paradigm_load(struct paradigm *paradigm, const char *name, struct error *error)
{
    struct string_list presets = {0};
    char relative[PATH_SIZE];
    char path[PATH_SIZE];
    char known[512];
    bool ok = paradigm_list_presets(&presets, error);
    if (ok && (!name || string_list_find(&presets, name) >= 0)) {
        ok = path_format(relative, error, "paradigms/%s.ini", name ? name : presets.items[0]) &&
             asset_path(path, relative, error) && paradigm_read(paradigm, path, error);
    } else if (ok && !path_exists(name)) {
        ok = FAIL(error, "There is no paradigm '%s'. Give a file's path, or one of: %s.", name,
                  string_list_join(&presets, known, sizeof known));
    } else {
        ok = ok && paradigm_read(paradigm, name, error);
    }
    string_list_destroy(&presets);
    return ok;
}

bool paradigm_sound_path(const struct paradigm *paradigm, const struct prompt *prompt,
                         char path[PATH_SIZE], struct error *error)
{
    static const char *const extensions[] = {"flac", "ogg", "opus", "mp3", "aiff",
                                             "aif",  "au",  "caf",  "WAV", "wav"};
    char own[PATH_SIZE];
    bool ok = path_is_absolute(paradigm->sounds) || asset_path(own, "sounds/", error);
    for (size_t i = 0; ok && i < COUNT_OF(extensions) && (i == 0 || !path_exists(path)); i++) {
        ok = path_format(path, error, "%s%s/%s.%s", path_is_absolute(paradigm->sounds) ? "" : own,
                         paradigm->sounds, prompt->label, extensions[i]);
    }
    return ok;
}
