/* A growing list that owns its strings. A zeroed struct is an empty list. */
#pragma once

#include <stddef.h>

#include "base/error.h"

struct string_list {
    char **items;
    size_t count;
    size_t capacity;
};

bool string_list_add(struct string_list *list, struct error *error, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Adds `text` unless the list holds it already. Returns its position, or -1 on failure. */
int string_list_intern(struct string_list *list, const char *text, struct error *error);

/* Adds each string of `other` that the list does not hold already. */
bool string_list_extend(struct string_list *list, const struct string_list *other,
                        struct error *error);

/* Adds each trimmed, non-empty part of `text`, as in "A, B". */
bool string_list_split(struct string_list *list, const char *text, char separator,
                       struct error *error);

/* The position of `text`, or -1. */
int string_list_find(const struct string_list *list, const char *text);

/* Sorts with text_compare_naturally. */
void string_list_sort(struct string_list *list);

/* Writes "a, b, c" for a message, ending in an ellipsis if it does not fit. Returns `buffer`. */
const char *string_list_join(const struct string_list *list, char *buffer, size_t size);

void string_list_destroy(struct string_list *list);
