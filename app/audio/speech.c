#include "app/audio/speech.h"

#include "base/os/files.h"
#include "base/os/process.h"

/* The text is an argument after "--", and no shell sees it, so it stays text. */
static bool run_espeak(const char *text, const char *language, const char *path,
                       struct error *error)
{
    const char *words[] = {"espeak-ng", "-v", *language ? language : "en", "-w", path, "--",
                           text,        NULL};
    enum process_result result = process_run(words);
    if (result == PROCESS_NOT_STARTED) {
        return FAIL(error,
                    "The prompt '%s' has no sound file, and espeak-ng cannot be run to speak "
                    "it. Install espeak-ng, or add the file.",
                    text);
    }
    return result == PROCESS_SUCCEEDED ||
           FAIL(error,
                "espeak-ng cannot speak the language '%s'. 'espeak-ng --voices' lists those "
                "that it can.",
                language);
}

bool speech_make(struct sound *sound, const char *text, const char *language, struct error *error)
{
    struct scratch_file file;
    if (!scratch_file_create(&file)) {
        return FAIL_ERRNO(error, "make room to speak", text);
    }
    bool ok = run_espeak(text, language, file.path, error) &&
              (sound_load(sound, file.path, error) ||
               FAIL(error,
                    "espeak-ng makes no sound for '%s'. Give the prompt 'say=' with other "
                    "words, or a sound file.",
                    text));
    scratch_file_remove(&file);
    return ok;
}
