/* UTF-8 strings. Sotto never leaves the C locale, so numbers always have a decimal point. */
#pragma once

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

/* New strings for the caller to free; NULL with the error set when memory runs out. */
char *text_duplicate(const char *text, struct error *error);
char *text_format(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);
char *text_format_list(struct error *error, const char *format, va_list values) PRINTF_LIKE(2, 0);

/* Fill or extend a fixed buffer, cutting between characters. False if the text was cut. */
bool text_copy(char *buffer, size_t size, const char *text);
bool text_append(char *buffer, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);

/* Removes white space from both ends, in place. Returns the new start. */
char *text_trim(char *text);

bool text_starts_with(const char *text, const char *prefix);

/* These ignore ASCII case. The second compares at most `length` bytes. */
bool text_equal_nocase(const char *a, const char *b);
bool text_equal_nocase_n(const char *a, const char *b, size_t length);
bool text_starts_nocase(const char *text, const char *prefix);
bool text_ends_with(const char *text, const char *suffix);
char *text_find_nocase(const char *text, const char *part);

/* Whether the first `length` bytes of the text are one of the words, in any case. */
bool text_is_among(const char *text, size_t length, const char *const *words, size_t count);

/* As strsep: cuts `*rest` at its first separator, steps past that, and returns the part before.
 * After the last part, `*rest` is NULL. */
char *text_split(char **rest, const char *separators);

/* As strnlen. */
size_t text_length_within(const char *text, size_t limit);

/* As stpcpy: copies the text, which must fit, and returns the place of its NUL. */
char *text_put(char *at, const char *text);

/* Decodes the character at `*cursor` and steps past it. A bad byte gives U+FFFD. */
uint32_t text_next_character(const char **cursor);

/* In characters, not bytes. */
int text_length(const char *text);

/* Whether a terminal or a page would act on the character, or drop it, rather than show it. */
bool character_is_control(uint32_t character);

/* Orders as people do: "run-2" comes before "run-10". */
int text_compare_naturally(const char *a, const char *b);

/* "s" unless the count is 1. */
const char *plural(size_t count);

/* What goes before an item, counted from 0, in "a, b and c". */
const char *list_joint(size_t index, size_t count);

/* The same on every machine. Not for secrets. */
uint64_t text_hash(const char *text, uint64_t seed);
