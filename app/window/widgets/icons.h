/* Small line icons, which let status and direction be read without colour. */
#pragma once

#include "app/window/widgets/canvas.h"

enum icon {
    ICON_TICK,
    ICON_CROSS,
    ICON_ALERT,
    ICON_INFO,
    ICON_DASH,
    ICON_PLUS,
    ICON_LEFT,
    ICON_RIGHT,
    ICON_DOWN,
    ICON_FOLDER,
    ICON_FILE,
    ICON_WAVE,
};

void draw_icon(struct canvas *canvas, enum icon icon, struct point centre, double size,
               colour_t colour);

/* Sotto's mark, as in packaging/sotto.svg. */
void draw_logo(struct canvas *canvas, struct rect square);
