#include "app/screens/run_insight.h"

const char *run_insight_name(const struct sitting *sitting)
{
    if (live_is_on(&sitting->live)) {
        return "Decoding";
    }
    return session_is_calibration(sitting->session) ? "Estimate" : NULL;
}

void run_insight_draw(struct app *app, struct rect area)
{
    if (live_is_on(&app->sitting.live)) {
        decoding_view_draw(app, area);
    } else {
        estimate_view_draw(&app->ui, &app->sitting, area);
    }
}
