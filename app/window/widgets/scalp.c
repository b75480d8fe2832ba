#include "app/window/widgets/scalp.h"

#include "eeg/montage.h"

struct scalp scalp_within(struct rect rect)
{
    double radius = fmin(rect.w, rect.h) / 2.2;
    return (struct scalp){{middle(rect).x, middle(rect).y + radius * 0.05}, radius};
}

struct scalp scalp_draw(struct canvas *canvas, struct rect rect)
{
    double radius = scalp_within(rect).radius;
    struct point centre = scalp_within(rect).centre;
    const struct point nose[] = {{centre.x - radius * 0.13, centre.y - radius * 0.98},
                                 {centre.x, centre.y - radius * 1.12},
                                 {centre.x + radius * 0.13, centre.y - radius * 0.98}};
    draw_lines(canvas, nose, 3, 1.5, COLOUR_OUTLINE);
    for (int side = -1; side <= 1; side += 2) {
        struct point ear = {centre.x + side * radius, centre.y};
        draw_outline(canvas, around(ear, radius * 0.16, radius * 0.36), radius * 0.08, 1.5,
                     COLOUR_OUTLINE);
    }
    draw_disc(canvas, centre, radius, COLOUR_BACKGROUND);
    draw_ring(canvas, centre, radius, 1.5, COLOUR_OUTLINE);
    return (struct scalp){centre, radius};
}

bool scalp_place(const struct scalp *scalp, const char *electrode, struct point *place)
{
    struct electrode found;
    if (!montage_find(electrode, &found)) {
        return false;
    }
    *place = (struct point){scalp->centre.x + found.map_x * scalp->radius,
                            scalp->centre.y - found.map_y * scalp->radius};
    return true;
}
