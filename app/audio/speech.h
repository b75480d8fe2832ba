/* Speaks a prompt that has no sound file, with the espeak-ng program. */
#pragma once

#include "app/audio/sound.h"

/* `language` is an espeak-ng voice; "" is English. */
bool speech_make(struct sound *sound, const char *text, const char *language, struct error *error);
