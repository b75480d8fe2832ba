/* A head seen from above, nose up, on which electrodes are placed. */
#pragma once

#include "app/window/widgets/canvas.h"

struct scalp {
    struct point centre;
    double radius;
};

/* The head as large as fits. The second draws it too. */
struct scalp scalp_within(struct rect rect);
struct scalp scalp_draw(struct canvas *canvas, struct rect rect);

/* False if the 10-10 system has no such name. */
bool scalp_place(const struct scalp *scalp, const char *electrode, struct point *place);
