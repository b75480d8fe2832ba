/* What to do about a headset's contact and battery, worded alike before a run and during it. */
#pragma once

#include "app/window/screens/live_view.h"

/* Cuts one notice off the top: the thing that most needs doing, or that all is well. */
void signal_advice_draw(struct ui *ui, struct rect *area, const struct live_view *view);

/* For a low one. The text lasts as long as a phrase. */
const char *signal_advice_on_battery(int percent);
