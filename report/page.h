/* The HTML being written. Formats are markup and are trusted; every %s is text, and is escaped. */
#pragma once

#include "base/output_file.h"
#include "base/string_list.h"

struct page {
    struct output_file file;
    int figures, tables;       /* so far, for numbering their captions */
    struct string_list sheets; /* the names of the CSV files written beside it */
    bool failed;               /* on one of those, with `failure` */
    struct error failure;
};

/* Takes %s, %d, %zu, %g, %.Nf and %%. */
void page_print(struct page *page, const char *format, ...) PRINTF_LIKE(2, 3);

void page_section(struct page *page, const char *title);

/* A figure is these three in turn, with SVG after the first and words after the second. */
void page_begin_figure(struct page *page, const char *description, double width, double height);
void page_begin_caption(struct page *page);
void page_end_figure(struct page *page);

/* Nothing if the list is empty. */
void page_list(struct page *page, const struct string_list *items);
