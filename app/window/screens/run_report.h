/* What follows a run: its saving, then its timing and quality, and what to do next. */
#pragma once

#include "app/window/app.h"

void run_report_draw(struct app *app, struct rect page);
