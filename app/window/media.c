#include "app/window/media.h"

#include <SDL_video.h>

#include "base/os/clock.h"

/* A session can go on without sound, so a missing device is only a warning. */
static bool open_media(void *context, struct session *session, bool true_pace, struct error *error)
{
    struct media *media = context;
    const struct paradigm *paradigm = &session->paradigm;
    bool plays = true_pace && cue_beat_seconds(paradigm) > 0;
    bool listens = true_pace && paradigm_phase(paradigm, PHASE_SPEAK);
    char voices[PATH_SIZE];
    struct error missing;
    SDL_DisableScreenSaver();
    return session_voice_folder(voices, session->settings.out, session->settings.participant,
                                error) &&
           (!plays || mixer_open(&media->mixer, media->output_device, &missing) ||
            string_list_add(&session->warnings, error, "%s", missing.message)) &&
           (!listens || microphone_open(&media->microphone, media->input_device, &missing) ||
            string_list_add(&session->warnings, error, "%s", missing.message)) &&
           cue_set_load(&media->cues, paradigm, voices, media->ui->fonts, error) &&
           string_list_extend(&session->warnings, &media->cues.warnings, error);
}

static bool follow_run(void *context, const struct run *run, bool last, struct error *error)
{
    struct media *media = context;
    if (last) {
        mixer_silence(&media->mixer);
    }
    return speech_recorder_follow(&media->speech, &media->microphone, run, last, error);
}

static void close_media(void *context)
{
    struct media *media = context;
    mixer_close(&media->mixer);
    microphone_close(&media->microphone);
    cue_set_destroy(&media->cues);
    sound_destroy(&media->tried_sound);
    SDL_EnableScreenSaver();
}

struct acquisition_front media_front(struct media *media)
{
    return (struct acquisition_front){media, open_media, follow_run, close_media};
}

/* Takes the sound over, in place of the last one. */
static bool play_once(struct media *media, struct sound sound, struct error *error)
{
    mixer_silence(&media->mixer);
    sound_destroy(&media->tried_sound);
    media->tried_sound = sound;
    if (!mixer_open(&media->mixer, media->output_device, error)) {
        return FAIL(error, "No sound device answers. Connect speakers or headphones, or choose "
                           "others on Setup's Sound tab.");
    }
    mixer_play(&media->mixer, &media->tried_sound, "", tick_now(), 1, 0);
    return true;
}

bool media_try_sound(struct media *media, const struct paradigm *paradigm,
                     const struct prompt *prompt, const char *voices, struct error *error)
{
    struct sound sound = {0};
    return cue_sound_load(&sound, paradigm, prompt, voices, error) &&
           play_once(media, sound, error);
}

bool media_play_file(struct media *media, const char *path, struct error *error)
{
    struct sound sound = {0};
    return sound_load(&sound, path, error) && play_once(media, sound, error);
}
