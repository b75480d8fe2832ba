/* Results as text on standard output. Control characters in users' text never reach a terminal. */
#pragma once

#include "analysis/questions/findings.h"

enum { LINE_WIDTH = 100 };

/* Cuts or pads to `width` characters. */
void print_cell(const char *text, int width, bool right);

/* A paragraph, indented under its lead. */
void print_wrapped(const char *lead, const char *text);

/* After an empty line, if there are any. */
void print_warnings(const struct string_list *warnings);

bool readout_print(const struct readout *readout, struct error *error);
bool findings_print(const struct findings *findings, struct error *error);
