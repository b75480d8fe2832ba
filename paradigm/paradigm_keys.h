/* The keys of a paradigm file, as tables that its reader and its writer share. */
#pragma once

#include "base/output_file.h"
#include "paradigm/ini_file.h"
#include "paradigm/paradigm.h"

enum key_kind { KEY_TEXT, KEY_SECONDS, KEY_COUNT, KEY_SWITCH, KEY_CHOICE };

/* A table ends with a zeroed row. */
struct paradigm_key {
    const char *name;
    enum key_kind kind;
    size_t offset;            /* in the struct that the table describes */
    double least, most;       /* `most` is a text's size in bytes, and a choice's count */
    const char *const *words; /* of a choice; or of a switch, off then on */
};

extern const struct paradigm_key general_keys[]; /* of struct paradigm */
extern const struct paradigm_key phase_keys[];   /* of struct phase_plan */

/* `others` names the section's keys that are not in the table, for the error. */
bool paradigm_key_read(const struct paradigm_key *keys, const char *others, void *target,
                       const struct ini_entry *entry, struct error *error);
void paradigm_keys_write(const struct paradigm_key *keys, const void *source,
                         struct output_file *file);

/* Sets a text, or adds to it if the entry continues one. */
bool paradigm_text_read(const struct ini_entry *entry, char *text, size_t size,
                        struct error *error);

/* The position of `text` among the words, in any case; or -1, with an error that lists them. */
int paradigm_word_find(const char *const *words, size_t count, const char *what, const char *text,
                       struct error *error);
