/* The rule for a file that is in an output's way. What the same command derived earlier, and nobody
 * has changed since, is replaced. Anything else is first renamed NAME.backup-N, which no folder
 * reads as a recording. output_file_commit applies it, so no writer has to.
 *
 * An output is known again by a note on it (see file_note_write) of its command, name, size and
 * checksum. A file with no note, or a note that no longer fits, is in doubt and is kept. */
#pragma once

#include "base/os/path.h"
#include "base/string_list.h"

#define BACKUP_MARK ".backup-"

/* Names the command that derives what this thread writes from now on. With NULL, as at first,
 * outputs get no note, and so are never replaced. */
void outputs_derived_by(const char *command);

/* Names the recording that they are copies of. Once it is gone they are originals, and are kept. */
void outputs_copied_from(const char *recording);

/* Renames `finished` to `path`, under the rule. `reason`, or NULL, is what the message says of a
 * file that is kept, as in "was read-only". */
bool backup_replace(const char *finished, const char *path, const char *reason,
                    struct error *error);

/* Deletes an output that is out of date, under the rule. */
bool backup_remove(const char *path, struct error *error);

/* Where this program last kept a file from `path`. False if it kept none. */
bool backup_find(char backup[PATH_SIZE], const char *path);

/* Adds a sentence for each backup that this program has made. */
bool backup_messages(struct string_list *messages, struct error *error);

/* For the window: appends those that no earlier call has given. */
void backup_append_news(char *text, size_t size);
