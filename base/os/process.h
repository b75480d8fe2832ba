/* This program among others: its own files, its signals, its environment, its terminal, and
 * programs it runs. */
#pragma once

#include <stddef.h>

#include "base/os/path.h"

/* Call first in main. */
void process_init(void);

uint64_t process_id(void);

/* The path of `name` among the files that ship with Sotto: beside an installed program, or else in
 * the checkout that it was built from. */
bool asset_path(char path[PATH_SIZE], const char *name, struct error *error);

enum process_result { PROCESS_SUCCEEDED, PROCESS_FAILED, PROCESS_NOT_STARTED };

/* Runs a program from the search path, with no shell and its output discarded, and waits for it.
 * `words` is its name, its arguments, then NULL. */
enum process_result process_run(const char *const *words);

/* From catch to release, Ctrl+C, a kill or a closed terminal only asks the program to finish. */
void interrupt_catch(void);
void interrupt_release(void);
bool interrupt_requested(void);

/* NULL if the variable is not set. */
const char *environment_get(const char *name);

/* NULL, or false, if the user has none. */
const char *user_home_folder(void);
bool user_settings_folder(char folder[PATH_SIZE]);
bool user_state_folder(char folder[PATH_SIZE]);

/* The operating system, its version and the processor's kind. Never the computer's name. */
void system_describe(char *buffer, size_t size);

/* The width of the terminal on standard error; 0 if that is not one on which a line can be
 * redrawn. */
int terminal_columns(void);

/* The system's words for an errno value, which may or may not be put in `buffer`. */
const char *system_error_text(int code, char *buffer, size_t size);
