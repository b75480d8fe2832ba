#include "app/window/widgets/brand.h"

#include "app/window/widgets/icons.h"

enum { ICON_PIXELS = 128 };

static const double corner_share = 8.0 / 28, wave_share = 19.0 / 28;

void brand_draw(struct canvas *canvas, struct rect square)
{
    draw_rect(canvas, square, square.w * corner_share, COLOUR_ACCENT);
    draw_icon(canvas, ICON_WAVE, middle(square), square.w * wave_share, COLOUR_ON_ACCENT);
}

/* A canvas has no transparency, so the black that the rounded corners leave is keyed out. */
void brand_set_icon(SDL_Window *window)
{
    struct canvas canvas = {0};
    if (!canvas_resize(&canvas, ICON_PIXELS, ICON_PIXELS, 1, &(struct error){0})) {
        return;
    }
    brand_draw(&canvas, canvas_bounds(&canvas));
    cairo_surface_flush(canvas.surface);
    SDL_Surface *icon = SDL_CreateRGBSurfaceWithFormatFrom(
        cairo_image_surface_get_data(canvas.surface), ICON_PIXELS, ICON_PIXELS, 32,
        cairo_image_surface_get_stride(canvas.surface), SDL_PIXELFORMAT_RGB888);
    if (icon && SDL_SetColorKey(icon, SDL_TRUE, 0) == 0) {
        SDL_SetWindowIcon(window, icon);
    }
    SDL_FreeSurface(icon);
    canvas_destroy(&canvas);
}
