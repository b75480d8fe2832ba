/* Turns text into images with SDL2_ttf: Inter, then DejaVu Sans, then any font that has the glyph.
 */
#pragma once

#include <cairo.h>

#include "app/window/widgets/theme.h"
#include "base/error.h"

struct fonts;

struct rendered_text {
    int width;             /* pixels */
    int baseline;          /* pixels from the top of the mask */
    cairo_surface_t *mask; /* NULL for empty text, or if memory ran out */
};

struct fonts *fonts_create(struct error *error);

/* Cached; the result lasts until the next call. */
struct rendered_text fonts_render(struct fonts *fonts, const char *text, int pixel_size,
                                  enum weight weight);

/* The first character of `text` that no installed font has, or 0. */
uint32_t fonts_missing_glyph(struct fonts *fonts, const char *text);

void fonts_destroy(struct fonts *fonts);
