/* Users' text on standard output. Control characters in it never reach the terminal. */
#pragma once

#include <stdbool.h>

enum { LINE_WIDTH = 100 };

/* In characters. */
int width_of(const char *text);

/* Cuts or pads to `width` characters. */
void print_cell(const char *text, int width, bool right);

/* A paragraph, indented under its lead. */
void print_wrapped(const char *lead, const char *text);
