/* SDL's audio as a whole, and whether the open speaker and microphone are still there. SDL goes on
 * calling for a lost device, and a sound server moves a stream to another device unasked, so
 * neither shows in the stream itself. For the main thread. */
#pragma once

#include <stdbool.h>

bool sound_system_start(void);

/* Connects to the same sound system anew, which a server that has ended needs. Close both devices
 * first. */
bool sound_system_restart(void);

/* Call once a device is open. `name` is as it was asked for, "" being the default. */
void sound_system_watch(bool capture, const char *name);

bool sound_system_has_lost(bool capture);

/* The name that opens the watched device again, whichever is the default by now. NULL while it is
 * gone, and `otherwise` if none is watched. */
const char *sound_system_find(bool capture, const char *otherwise);

/* From now on any device will do in its place. */
void sound_system_forget(bool capture);
