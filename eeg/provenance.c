#include "eeg/provenance.h"

#include <ctype.h>
#include <string.h>
#include <time.h>

#include "base/memory.h"
#include "base/os/clock.h"
#include "base/os/path.h"
#include "base/text.h"

const char *const speech_kinds[SPEECH_KINDS] = {"imagined", "inner"};

static bool holds_word(const char *name, size_t length, const char *word)
{
    size_t size = strlen(word);
    for (const char *at = name; (at = text_find_nocase(at, word)) && at < name + length; at++) {
        if ((at == name || !isalpha((unsigned char)at[-1])) && !isalpha((unsigned char)at[size])) {
            return true;
        }
    }
    return false;
}

const char *recording_speech_kind(const struct recording *recording)
{
    const char *kind = NULL;
    for (const char *name = recording->path; name && *name; name += *name == '/') {
        size_t length = strcspn(name, "/");
        bool inner = holds_word(name, length, speech_kinds[1]);
        if (inner != holds_word(name, length, speech_kinds[0])) {
            kind = speech_kinds[inner];
        }
        name += length;
    }
    return kind;
}

void recording_session(char session[SESSION_NAME_SIZE], const struct recording *recording)
{
    const char *path = recording->path ? recording->path : "";
    const char *named = NULL;
    for (const char *at = path; (at = strstr(at, "ses-")); at++) {
        named = at == path || at[-1] == '/' || at[-1] == '_' ? at : named;
    }
    if (named) {
        text_copy(session, MIN(strcspn(named, "_/.") + 1, SESSION_NAME_SIZE), named);
        return;
    }
    char folder[PATH_SIZE];
    char day[24] = "";
    struct tm date;
    path_folder(folder, path);
    if (recording->started != 0 && date_split_local(recording->started, &date)) {
        strftime(day, sizeof day, " %F", &date);
    }
    /* A recording made from a folder of phases has that folder for its path. */
    bool is_folder = !strchr(path_name(path), '.');
    text_copy(session, SESSION_NAME_SIZE - sizeof day, path_name(is_folder ? path : folder));
    text_append(session, SESSION_NAME_SIZE, "%s", day);
}
