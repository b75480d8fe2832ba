/* Users' text in a CSV or TSV cell, where it must never act as a formula or a separator. */
#pragma once

#include "base/error.h"

/* The cell for `text`, for the caller to free: with an apostrophe before anything that a
 * spreadsheet would compute, spaces for control characters, and quotes where needed. */
char *cell_escape(const char *text, char separator, struct error *error);

/* Steps past the apostrophe that cell_escape put before a formula. */
const char *cell_unguard(const char *cell);

/* A copy for use as a label, for the caller to free: with spaces for control characters, and with
 * accents composed, so that a name typed on Linux equals the same one saved on macOS. */
char *cell_label(const char *text, struct error *error);

/* Replaces tabs, line breaks and other control characters with spaces. */
void cell_blank_controls(char *text);
