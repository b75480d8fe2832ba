/* Where the electrodes of the 10-10 system lie on a spherical head. */
#pragma once

#include <stdbool.h>

struct electrode {
    /* On the unit sphere: x to the right ear, y to the nose, z to the top of the head. */
    double x, y, z;
    /* Seen from above, nose up (+y), at a distance from Cz in proportion to that over the scalp.
     * The circle through Nz, T9 and Iz has radius 1, and that through Fpz, T7 and Oz has 0.8. */
    double map_x, map_y;
};

/* Takes a name in any case, and the old T3, T4, T5 and T6. False if the system has no such name. */
bool montage_find(const char *name, struct electrode *electrode);

/* Of the angle between two electrodes, at the centre of the head. */
double electrode_cosine(const struct electrode *a, const struct electrode *b);
