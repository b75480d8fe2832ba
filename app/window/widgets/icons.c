#include "app/window/widgets/icons.h"

enum { STROKES_MAX = 2, POINTS_MAX = 8 };

/* On a square from -8 to 8. */
static const struct stroke {
    size_t count;
    struct point points[POINTS_MAX];
} icons[][STROKES_MAX] = {
    [ICON_TICK] = {{3, {{-5, 0.5}, {-1.5, 4}, {5, -3.5}}}},
    [ICON_CROSS] = {{2, {{-4, -4}, {4, 4}}}, {2, {{-4, 4}, {4, -4}}}},
    [ICON_ALERT] = {{2, {{0, -5}, {0, 1.2}}}, {2, {{0, 4.6}, {0, 5}}}},
    [ICON_INFO] = {{2, {{0, 5}, {0, -1.2}}}, {2, {{0, -4.6}, {0, -5}}}},
    [ICON_DASH] = {{2, {{-5, 0}, {5, 0}}}},
    [ICON_PLUS] = {{2, {{-5, 0}, {5, 0}}}, {2, {{0, -5}, {0, 5}}}},
    [ICON_LEFT] = {{3, {{2.5, -5}, {-2.5, 0}, {2.5, 5}}}},
    [ICON_RIGHT] = {{3, {{-2.5, -5}, {2.5, 0}, {-2.5, 5}}}},
    [ICON_DOWN] = {{3, {{-4, -2}, {0, 2}, {4, -2}}}},
    [ICON_FOLDER] = {{7,
                      {{-7, -5.5}, {-2, -5.5}, {0, -3}, {7, -3}, {7, 5.5}, {-7, 5.5}, {-7, -5.5}}}},
    [ICON_FILE] = {{6, {{-5, -7}, {1.5, -7}, {5, -3.5}, {5, 7}, {-5, 7}, {-5, -7}}}},
    [ICON_WAVE] = {{7, {{-8, 0}, {-5, 0}, {-2.8, -6}, {0.6, 6}, {3.2, -2.5}, {4.8, 0}, {8, 0}}}},
};

void draw_icon(struct canvas *canvas, enum icon icon, struct point centre, double size,
               colour_t colour)
{
    for (const struct stroke *stroke = icons[icon]; stroke < icons[icon] + STROKES_MAX; stroke++) {
        struct point points[POINTS_MAX];
        for (size_t i = 0; i < stroke->count; i++) {
            points[i] = (struct point){centre.x + stroke->points[i].x * size / 16,
                                       centre.y + stroke->points[i].y * size / 16};
        }
        draw_lines(canvas, points, stroke->count, fmax(size / 10, 1.6), colour);
    }
}

void draw_logo(struct canvas *canvas, struct rect square)
{
    const double corner_share = 8.0 / 28, wave_share = 19.0 / 28;
    draw_rect(canvas, square, square.w * corner_share, COLOUR_ACCENT);
    draw_icon(canvas, ICON_WAVE, middle(square), square.w * wave_share, COLOUR_ON_ACCENT);
}
