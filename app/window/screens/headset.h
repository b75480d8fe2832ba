/* The Headset screen: fit the headset while watching its signal, then start a run. */
#pragma once

#include "app/window/screens/signal_view.h"
#include "app/window/session_flow.h"

struct headset_screen {
    struct navigation *navigation;
    struct dialogs *dialogs;
    struct acquisition *acquisition;

    struct signal_view view;
    int gain_change; /* steps from the usual */
};

extern const struct screen headset_screen;
