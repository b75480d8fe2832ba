#include "app/audio/mixer.h"

#include <SDL.h>
#include <SDL_mixer.h>
#include <string.h>

#include "app/audio/sound_system.h"
#include "base/memory.h"
#include "base/os/clock.h"

enum { CHANNELS = 2, BUFFER_FRAMES = 512 };

static tick_t frames_to_ticks(int64_t frames)
{
    return frames * TICK_SECOND / AUDIO_RATE;
}

static void mix_voice(struct mixer *mixer, struct playing *voice, float *out, int64_t frames)
{
    int64_t offset = voice->onset.frame - mixer->frame;
    int64_t end = offset + (int64_t)voice->sound->length;
    if (offset >= 0 && offset < frames && mixer->onset_count < VOICES_MAX) {
        voice->onset.played = mixer->frame_time + frames_to_ticks(offset);
        mixer->onsets[mixer->onset_count++] = voice->onset;
    }
    for (int64_t i = MAX(offset, 0); i < MIN(end, frames); i++) {
        for (int channel = 0; channel < CHANNELS; channel++) {
            out[CHANNELS * i + channel] += voice->sound->frames[i - offset];
        }
    }
    if (end <= frames) {
        voice->sound = NULL;
    }
}

static void mix(void *context, Uint8 *stream, int bytes)
{
    struct mixer *mixer = context;
    int64_t frames = bytes / (int)(CHANNELS * sizeof(float));
    mutex_lock(&mixer->lock);
    /* This buffer is heard once the one before it has played. */
    mixer->frame_time = tick_now() + frames_to_ticks(frames);
    for (struct playing *voice = mixer->voices; voice < mixer->voices + VOICES_MAX; voice++) {
        if (voice->sound) {
            mix_voice(mixer, voice, (float *)stream, frames);
        }
    }
    mixer->frame += frames;
    mixer->frame_time += frames_to_ticks(frames);
    mutex_unlock(&mixer->lock);
}

bool mixer_open(struct mixer *mixer, const char *name, struct error *error)
{
    if (mixer->open) {
        return true;
    }
    if (!sound_system_start() || Mix_OpenAudioDevice(AUDIO_RATE, AUDIO_F32SYS, CHANNELS,
                                                     BUFFER_FRAMES, *name ? name : NULL, 0) != 0) {
        return FAIL(error, "No sound device answers, so the cues will be silent. Connect speakers "
                           "or headphones, or go on without sound.");
    }
    *mixer = (struct mixer){.open = true, .frame_time = tick_now()};
    sound_system_watch(false, name);
    Mix_SetPostMix(mix, mixer);
    return true;
}

void mixer_play(struct mixer *mixer, const struct sound *sound, const char *label, tick_t start,
                int count, double interval_seconds)
{
    if (!mixer->open) {
        return;
    }
    mutex_lock(&mixer->lock);
    int64_t first =
        mixer->frame + llround(fmax(tick_to_seconds(start - mixer->frame_time), 0) * AUDIO_RATE);
    int beat = 0;
    for (struct playing *voice = mixer->voices; voice < mixer->voices + VOICES_MAX; voice++) {
        if (!voice->sound && beat < count) {
            double after = interval_seconds * beat++;
            *voice = (struct playing){
                sound,
                {label, start + tick_from_seconds(after), 0, first + llround(after * AUDIO_RATE)}};
        }
    }
    mutex_unlock(&mixer->lock);
}

tick_t mixer_played_until(struct mixer *mixer)
{
    mutex_lock(&mixer->lock);
    tick_t until = mixer->frame_time;
    mutex_unlock(&mixer->lock);
    return until;
}

bool mixer_take_onset(struct mixer *mixer, struct sound_onset *onset)
{
    if (!mixer->open) {
        return false;
    }
    mutex_lock(&mixer->lock);
    bool any = mixer->onset_count > 0;
    if (any) {
        *onset = mixer->onsets[0];
        memmove(mixer->onsets, mixer->onsets + 1, --mixer->onset_count * sizeof *onset);
    }
    mutex_unlock(&mixer->lock);
    return any;
}

void mixer_silence(struct mixer *mixer)
{
    if (mixer->open) {
        mutex_lock(&mixer->lock);
        memset(mixer->voices, 0, sizeof mixer->voices);
        mixer->onset_count = 0;
        mutex_unlock(&mixer->lock);
    }
}

void mixer_close(struct mixer *mixer)
{
    if (mixer->open) {
        Mix_SetPostMix(NULL, NULL);
        Mix_CloseAudio();
        mixer->open = false;
    }
}
