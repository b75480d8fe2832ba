#include "base/progress.h"

void progress_report(struct progress *progress, const char *stage, double fraction)
{
    if (progress) {
        progress->stage = stage;
        progress->fraction = fraction;
    }
}

bool progress_continue(struct progress *progress, struct error *error)
{
    if (progress && progress->cancel_requested) {
        error_set(error, ERROR_CANCELLED, "Cancelled.");
        return false;
    }
    return true;
}
