/* Every colour, size and type style in the window. Sizes are points, on a grid of 4. */
#pragma once

#include "eeg/phase.h"
#include "report/drawing.h"

#define COLOUR_BACKGROUND 0x0F1317FFU
#define COLOUR_SURFACE 0x171C22FFU
#define COLOUR_RAISED 0x222932FFU
#define COLOUR_HOVER 0x2C353FFFU
#define COLOUR_LINE 0x29313AFFU
#define COLOUR_OUTLINE 0x3B4652FFU
#define COLOUR_TEXT 0xE9EDF1FFU
#define COLOUR_MUTED 0x9BA7B4FFU
#define COLOUR_FAINT 0x66727FFFU /* disabled things, and lines that should not draw the eye */
#define COLOUR_ACCENT 0x52D3C2FFU
#define COLOUR_ACCENT_HOVER 0x7BE2D4FFU
#define COLOUR_ON_ACCENT 0x06211DFFU
#define COLOUR_WARNING 0xF2BB55FFU
#define COLOUR_DANGER 0xF4837AFFU
#define COLOUR_TRACE 0xC3D0DCFFU
#define COLOUR_GRID 0xE9EDF10DU
#define COLOUR_SCRIM 0x05070AC0U

/* Phases are always named as well as tinted. */
static inline colour_t phase_colour(enum phase_role role)
{
    switch (role) {
    case PHASE_PROMPT:
        return 0x7FA8F5FFU;
    case PHASE_PREPARE:
        return 0xD9C28CFFU;
    case PHASE_IMAGINE:
        return COLOUR_ACCENT;
    case PHASE_SPEAK:
        return 0xC49BF2FFU;
    default:
        return COLOUR_MUTED;
    }
}

/* The colours of plots. */
// clang-format off
#define PLOT_PALETTE                                                                               \
    {.paper = COLOUR_SURFACE, .well = COLOUR_BACKGROUND,                                           \
     .grid = COLOUR_GRID,                 .axis = COLOUR_OUTLINE,                                  \
     .text = COLOUR_TEXT, .muted = COLOUR_MUTED, .accent = COLOUR_ACCENT,                          \
     .ramps = {{0x141A2BFFU, 0x27477AFFU, 0x2A8C96FFU, 0x7FD3A0FFU, 0xFBF3B0FFU},                  \
               {0x5B9BFFFFU, 0x34589AFFU, 0x252B34FFU, 0xC0713FFFU, 0xFFE2A8FFU},                  \
               {COLOUR_BACKGROUND, 0x204342FFU, 0x30736CFFU, 0x41A397FFU, COLOUR_ACCENT}}}
// clang-format on

/* Lines that are told apart, each also by its name. */
#define SERIES_COLOURS                                                                             \
    {                                                                                              \
        COLOUR_ACCENT, COLOUR_WARNING, 0x7FA8F5FFU, 0xC49BF2FFU                                    \
    }

/* The participant's view. */
#define COLOUR_PARTICIPANT_VIEW 0x000000FFU
#define COLOUR_CUE 0xE6E6E6FFU
#define COLOUR_FIXATION 0xA0A0A0FFU
#define COLOUR_CUE_DIM 0x5A5A5AFFU
#define COLOUR_SYNC 0xFFFFFFFFU

/* The opaque colour that a faded one gives on a card, which is far quicker to fill with. */
static inline colour_t on_surface(colour_t colour, double opacity)
{
    colour_t mixed = 0xFF;
    for (int shift = 8; shift < 32; shift += 8) {
        mixed |= (colour_t)((colour >> shift & 255) * opacity +
                            (COLOUR_SURFACE >> shift & 255) * (1 - opacity) + 0.5)
                 << shift;
    }
    return mixed;
}

enum {
    GAP_TIGHT = 4,
    GAP_SMALL = 8,
    GAP = 16,
    GAP_LARGE = 24,
    CONTROL_HEIGHT = 36,
    ROW_HEIGHT = 28,
    BAR_HEIGHT = 56,
    RADIUS = 6,
    CARD_RADIUS = 10,
    PAGE_WIDTH = 1080, /* forms and lists are no wider; plots take all there is */
    SMALLEST_WIDTH = 1024,
    SMALLEST_HEIGHT = 640,
};

#define TYPE_FIGURE ((struct type){40, WEIGHT_BOLD, COLOUR_TEXT})
#define TYPE_TITLE ((struct type){22, WEIGHT_BOLD, COLOUR_TEXT})
#define TYPE_HEADING ((struct type){16, WEIGHT_BOLD, COLOUR_TEXT})
#define TYPE_LABEL ((struct type){14, WEIGHT_MEDIUM, COLOUR_TEXT})
#define TYPE_BODY ((struct type){14, WEIGHT_REGULAR, COLOUR_TEXT})
#define TYPE_MUTED ((struct type){14, WEIGHT_REGULAR, COLOUR_MUTED})
#define TYPE_CAPTION ((struct type){12, WEIGHT_MEDIUM, COLOUR_MUTED})
#define TYPE_SMALL ((struct type){12, WEIGHT_REGULAR, COLOUR_MUTED})

static inline struct type coloured(struct type type, colour_t colour)
{
    type.colour = colour;
    return type;
}

static inline double line_height(struct type type)
{
    return (int)(type.size * 1.45 + 0.5);
}
