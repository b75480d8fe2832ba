/* A network's losses as they grow, and how long the work has left. */
#pragma once

#include "app/window/widgets/text.h"
#include "base/job.h"

enum { TRAINING_CURVES_HEIGHT = 272 };

/* What a job has done so far. A zeroed struct is ready for any job. */
struct training_watch {
    struct learning_curve curve; /* with no points until a network has made a pass */
    double fraction;             /* counts the passes of unfinished networks too */

    /* Where the pace is measured from. */
    tick_t job_started, since;
    double from, reported;
    const char *stage;
};

/* Call it for each frame. */
void training_watch_update(struct training_watch *watch, struct job *job);

/* Such as ", about 2 min left"; empty until a network or a study has set a pace. */
const char *training_watch_time_left(const struct training_watch *watch);

void training_curves_draw(struct ui *ui, struct rect rect, const struct learning_curve *curve);
