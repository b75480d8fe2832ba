#include "app/audio/speech.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

/* The text is an argument after "--", and no shell sees it, so it stays text. */
static bool run_espeak(const char *text, const char *language, const char *path,
                       struct error *error)
{
    const char *words[] = {"espeak-ng", "-v", *language ? language : "en", "-w", path, "--",
                           text,        NULL};
    posix_spawn_file_actions_t actions;
    pid_t child;
    int status = -1;
    bool started = posix_spawn_file_actions_init(&actions) == 0;
    if (started) {
        started =
            posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0) ==
                0 &&
            posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO) == 0 &&
            posix_spawnp(&child, words[0], &actions, NULL, (char *const *)words, environ) == 0;
        posix_spawn_file_actions_destroy(&actions);
    }
    if (!started) {
        return FAIL(error,
                    "The prompt '%s' has no sound file, and espeak-ng cannot be run to speak "
                    "it. Install espeak-ng, or add the file.",
                    text);
    }
    return (waitpid(child, &status, 0) == child && status == 0) ||
           FAIL(error,
                "espeak-ng cannot speak the language '%s'. 'espeak-ng --voices' lists those "
                "that it can.",
                language);
}

bool speech_make(struct sound *sound, const char *text, const char *language, struct error *error)
{
    int file = memfd_create("speech", 0);
    if (file < 0) {
        return FAIL_ERRNO(error, "make room to speak", text);
    }
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    bool ok = run_espeak(text, language, path, error) &&
              (sound_load(sound, path, error) ||
               FAIL(error,
                    "espeak-ng makes no sound for '%s'. Give the prompt 'say=' with other "
                    "words, or a sound file.",
                    text));
    close(file);
    return ok;
}
