/* The one place that decodes users' text files. It streams them, line by line, as UTF-8, from UTF-8
 * or UTF-16 (with or without a byte-order mark) or a Windows code page, with any line ending. */
#pragma once

#include <stdio.h>

#include "base/error.h"
#include "base/string_list.h"

enum {
    TEXT_LINE_MAX = 1 << 20, /* bytes */
    TEXT_LINE_PADDING = 16,  /* readable bytes from a line's NUL on, for scanning several at once */
};

/* Where bytes come from. `read` gives fewer than `size` only at the end, and sets errno if it
 * fails. */
struct byte_stream {
    bool (*read)(void *context, void *bytes, size_t size, size_t *got);
    void *context;
};

struct text_reader {
    /* The current line without its ending, or NULL at the end of the file. It may be edited in
     * place, and lasts until the next call. */
    char *line;
    size_t length;
    size_t number;  /* from 1 */
    bool ended;     /* false if the file stops in this line, with no line ending */
    bool is_binary; /* why text_reader_next failed */

    /* No file names its code page, so callers that keep the text should say which was assumed. */
    const char *code_page; /* NULL while all is Unicode */
    size_t code_page_line; /* the first line that needed it */

    const char *name;     /* for messages */
    struct charset *wide; /* NULL unless the file is UTF-16 */

    /* Private. */
    struct byte_stream stream;
    FILE *file; /* if the reader opened it */
    bool drained, after_return;
    bool is_ascii;     /* the whole buffer */
    size_t endings[2]; /* where the next CR and LF are */
    struct charset *legacy;
    char *text, *raw, *recoded;
    size_t start, end, capacity, raw_count, recoded_capacity;
};

/* The path or name appears in messages and must outlive the reader. Close it in either case. */
bool text_reader_open(struct text_reader *reader, const char *path, struct error *error);

/* The same for bytes from elsewhere. */
bool text_reader_attach(struct text_reader *reader, struct byte_stream stream, const char *name,
                        struct error *error);

/* Steps to the next line. Fails on a read error, binary data or a line over TEXT_LINE_MAX:
 *     while ((ok = text_reader_next(&reader, error)) && reader.line) { ... } */
bool text_reader_next(struct text_reader *reader, struct error *error);

/* Adds a warning if a code page had to be assumed. */
bool text_reader_warn(const struct text_reader *reader, struct string_list *warnings,
                      struct error *error);

/* Accepts a zeroed reader. */
void text_reader_close(struct text_reader *reader);
