#include "app/window/screens/run_insight.h"

const char *run_insight_name(const struct acquisition *acquisition)
{
    if (live_is_on(&acquisition->live)) {
        return "Decoding";
    }
    return session_purpose(acquisition->session) == PURPOSE_CALIBRATION ? "Estimate" : NULL;
}

void run_insight_draw(struct ui *ui, const struct participant_view *view, struct rect area)
{
    if (live_is_on(&view->acquisition->live)) {
        decoding_view_draw(ui, view, area);
    } else {
        estimate_view_draw(ui, view->acquisition, area);
    }
}
