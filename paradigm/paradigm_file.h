/* Paradigms as INI files. The presets are the files in assets/paradigms. */
#pragma once

#include "paradigm/paradigm.h"

#define DEFAULT_PARADIGM "bath"

/* `name` is a preset's name or a file's path. */
bool paradigm_load(struct paradigm *paradigm, const char *name, struct error *error);
bool paradigm_save(const struct paradigm *paradigm, const char *path, struct error *error);

bool paradigm_list_presets(struct string_list *names, struct error *error);

/* The file that holds a prompt's sound. It may not exist. */
bool paradigm_sound_path(const struct paradigm *paradigm, const struct prompt *prompt,
                         char path[PATH_SIZE], struct error *error);
