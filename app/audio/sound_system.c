#include "app/audio/sound_system.h"

#include <SDL.h>
#include <stdatomic.h>
#include <string.h>

#include "app/audio/sound.h"
#include "base/text.h"

static char driver[32];

/* The speaker, then the microphone. */
static struct {
    atomic_bool removed;
    char name[AUDIO_NAME_SIZE]; /* "" where SDL does not list the device */
} devices[2];

/* Runs on the audio thread, so the loss is known however busy the window is. */
static int notice_removal(void *unused, SDL_Event *event)
{
    (void)unused;
    if (event->type == SDL_AUDIODEVICEREMOVED && event->adevice.which != 0) {
        devices[event->adevice.iscapture != 0].removed = true;
    }
    return 1;
}

bool sound_system_start(void)
{
    if (!SDL_GetCurrentAudioDriver() &&
        (SDL_WasInit(SDL_INIT_AUDIO) ? !sound_system_restart()
                                     : SDL_InitSubSystem(SDL_INIT_AUDIO) != 0)) {
        return false;
    }
    text_copy(driver, sizeof driver, SDL_GetCurrentAudioDriver());
    SDL_DelEventWatch(notice_removal, NULL);
    SDL_AddEventWatch(notice_removal, NULL);
    return true;
}

bool sound_system_restart(void)
{
    return SDL_AudioInit(*driver ? driver : NULL) == 0;
}

void sound_system_watch(bool capture, const char *name)
{
    char *kept = devices[capture].name;
    devices[capture].removed = false;
    text_copy(kept, AUDIO_NAME_SIZE, name);
#if SDL_VERSION_ATLEAST(2, 24, 0)
    char *usual = NULL;
    SDL_AudioSpec spec;
    if (!*name && SDL_GetDefaultAudioInfo(&usual, &spec, capture) == 0 && usual) {
        text_copy(kept, AUDIO_NAME_SIZE, usual);
        SDL_free(usual);
    }
#endif
    if (!sound_system_find(capture, "")) {
        sound_system_forget(capture);
    }
}

bool sound_system_has_lost(bool capture)
{
    return devices[capture].removed || !sound_system_find(capture, "");
}

const char *sound_system_find(bool capture, const char *otherwise)
{
    const char *wanted = devices[capture].name;
    int count = *wanted ? SDL_GetNumAudioDevices(capture) : 0;
    for (int i = 0; i < count; i++) {
        const char *name = SDL_GetAudioDeviceName(i, capture);
        if (name && strncmp(name, wanted, strlen(wanted)) == 0) {
            return name;
        }
    }
    return *wanted ? NULL : otherwise;
}

void sound_system_forget(bool capture)
{
    devices[capture].name[0] = '\0';
}
