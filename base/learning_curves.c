#include "base/learning_curves.h"

#include <sched.h>

/* Not a mutex, which could not start as zeros. It is held for one copy. */
static void lock(struct learning_curves *curves)
{
    while (atomic_exchange(&curves->locked, true)) {
        sched_yield();
    }
}

void learning_curves_publish(struct learning_curves *curves, const struct learning_curve *curve)
{
    lock(curves);
    if (!curves->owner || curves->owner == curve) {
        curves->owner = curve;
        curves->shown = *curve;
    }
    curves->locked = false;
}

void learning_curves_release(struct learning_curves *curves, const struct learning_curve *curve)
{
    lock(curves);
    if (curves->owner == curve) {
        curves->owner = NULL;
    }
    curves->locked = false;
}

void learning_curves_advance(struct learning_curves *curves, double work)
{
    lock(curves);
    curves->under_way += work;
    curves->locked = false;
}

double learning_curves_read(struct learning_curves *curves, struct learning_curve *curve)
{
    lock(curves);
    *curve = curves->shown;
    double under_way = curves->under_way;
    curves->locked = false;
    return under_way;
}
