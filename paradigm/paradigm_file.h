/* Paradigms as INI files. The presets are the files in assets/paradigms. */
#pragma once

#include "paradigm/paradigm.h"

/* `name` is a preset's name or a file's path; NULL gives the default preset. */
bool paradigm_load(struct paradigm *paradigm, const char *name, struct error *error);

/* Takes a path only. */
bool paradigm_read(struct paradigm *paradigm, const char *path, struct error *error);
bool paradigm_save(const struct paradigm *paradigm, const char *path, struct error *error);

/* In the order of assets/paradigms/presets.txt, whose first is the default. */
bool paradigm_list_presets(struct string_list *names, struct error *error);

/* The file that holds a prompt's sound, in any of the usual formats. It may not exist. */
bool paradigm_sound_path(const struct paradigm *paradigm, const struct prompt *prompt,
                         char path[PATH_SIZE], struct error *error);
