/* Sotto's mark, as in packaging/sotto.svg. */
#pragma once

#include <SDL_video.h>

#include "app/window/widgets/canvas.h"

void brand_draw(struct canvas *canvas, struct rect square);

/* For task bars and window switchers. If it fails, the window keeps the desktop's default. */
void brand_set_icon(SDL_Window *window);
