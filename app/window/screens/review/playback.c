#include "app/window/screens/review/playback.h"

#include <SDL.h>
#include <string.h>

#include "base/memory.h"
#include "paradigm/paradigm_file.h"
#include "storage/file_names.h"

static void follow(struct playback *playback, const struct recording *recording)
{
    if (playback->recording == recording) {
        return;
    }
    struct error ignored;
    char path[PATH_SIZE];
    const char *task = strstr(path_name(recording->path), "_task-");
    playback->recording = recording;
    playback->is_own = task &&
                       path_format(path, &ignored, "%.*s_paradigm.ini",
                                   (int)(task - recording->path), recording->path) &&
                       paradigm_read(&playback->paradigm, path, &ignored);
    if (!playback->is_own && !paradigm_load(&playback->paradigm, NULL, &ignored)) {
        playback->paradigm.prompt_count = 0;
    }
}

int playback_beats(struct playback *playback, const struct recording *recording, struct phase phase)
{
    follow(playback, recording);
    for (size_t i = 0; playback->is_own && i < playback->paradigm.phase_count; i++) {
        if (phase_same(playback->paradigm.phases[i].phase, phase)) {
            return playback->paradigm.phases[i].beats;
        }
    }
    return 0;
}

bool playback_find_prompt(struct playback *playback, const struct recording *recording,
                          const char *label, char path[PATH_SIZE])
{
    follow(playback, recording);
    const struct paradigm *paradigm = &playback->paradigm;
    int prompt = paradigm_find_prompt(paradigm, label);
    return prompt >= 0 &&
           paradigm_sound_path(paradigm, &paradigm->prompts[prompt], path, &(struct error){0}) &&
           path_exists(path);
}

bool playback_find_speech(const struct recording *recording, int trial, char path[PATH_SIZE])
{
    char suffix[64];
    snprintf(suffix, sizeof suffix, "trial-%03d_speech.wav", trial);
    return file_name_find_bids(path, recording->path, suffix);
}

/* SDL's own queue cannot do this: its thread's small stack has no room for OpenBLAS's variables. */
static void feed(void *context, Uint8 *bytes, int size)
{
    struct playback *playback = context;
    size_t count = MIN((size_t)size / sizeof(float), playback->sound.length - playback->played);
    memset(bytes, 0, (size_t)size);
    if (count > 0) {
        memcpy(bytes, playback->sound.frames + playback->played, count * sizeof(float));
        playback->played += count;
    }
}

/* A device of its own, so that nothing played here reaches a run's log of cues. */
bool playback_play(struct playback *playback, const char *path, struct error *error)
{
    const SDL_AudioSpec spec = {AUDIO_RATE,      AUDIO_F32SYS,     .channels = 1,
                                .samples = 1024, .callback = feed, .userdata = playback};
    if (!playback->device && SDL_InitSubSystem(SDL_INIT_AUDIO) == 0) {
        playback->device = SDL_OpenAudioDevice(NULL, 0, &spec, NULL, 0);
    }
    if (!playback->device) {
        return FAIL(error, "No sound device answers (%s). Connect speakers or headphones.",
                    SDL_GetError());
    }
    /* While it is paused, `feed` does not run. */
    SDL_PauseAudioDevice(playback->device, 1);
    sound_destroy(&playback->sound);
    playback->played = 0;
    bool ok = sound_load(&playback->sound, path, error);
    SDL_PauseAudioDevice(playback->device, 0);
    return ok;
}

void playback_destroy(struct playback *playback)
{
    if (playback->device) {
        SDL_CloseAudioDevice(playback->device);
    }
    sound_destroy(&playback->sound);
}
