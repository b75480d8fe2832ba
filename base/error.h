/* How every fallible function reports: it returns false (or NULL) and fills a `struct error`. */
#pragma once

#include <stdbool.h>

#define PRINTF_LIKE(format_at, values_at) __attribute__((format(printf, format_at, values_at)))

enum error_kind {
    ERROR_FAILED,     /* exit status 1 */
    ERROR_USAGE,      /* exit status 2: the user asked for something that makes no sense */
    ERROR_CANCELLED,  /* the user pressed Cancel */
    ERROR_NEEDS_RATE, /* exit status 1: a file does not state its sampling rate */
    ERROR_FOREIGN,    /* exit status 1: a file is not a recording; skipped in a folder */
};

struct error {
    enum error_kind kind;
    char message[1024]; /* whole sentences: the cause, then the remedy */
};

void error_set(struct error *error, enum error_kind kind, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Puts context, such as a file name, in front of the message. */
void error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* "Cannot <action> '<path>': <cause>. <remedy>", from errno. */
void error_from_errno(struct error *error, const char *action, const char *path);

/* These evaluate to false, for `return FAIL(error, ...)`. Macros, so that analysers can see it. */
#define FAIL(error, ...) (error_set(error, ERROR_FAILED, __VA_ARGS__), false)
#define FAIL_USAGE(error, ...) (error_set(error, ERROR_USAGE, __VA_ARGS__), false)
#define FAIL_ERRNO(error, action, path) (error_from_errno(error, action, path), false)
