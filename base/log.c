/* Lines wait in memory for a thread of their own, so that a slow disk holds up nobody. */
#include "base/log.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "base/os/clock.h"
#include "base/os/files.h"
#include "base/os/process.h"
#include "base/os/threads.h"
#include "base/text.h"

enum { LINE_SIZE = 1200, QUEUE_SIZE = 32 * 1024 };

const char *const log_file_names[LOG_FILE_COUNT] = {"sotto.1.log", "sotto.log"};

static struct {
    struct mutex mutex; /* never held during a call to the file system */
    struct condition changed;
    struct thread thread;
    bool running, writing;
    tick_t started;
    char folder[PATH_SIZE];
    char heading[LINE_SIZE]; /* empty once it is queued */
    char last[LINE_SIZE];
    size_t repeats, dropped;
    char queue[QUEUE_SIZE];
    size_t queued;
} the_log;

static bool is_private_word(const char *word, size_t length)
{
    if (text_starts_with(word, "/dev/hidraw")) {
        return false;
    }
    for (size_t i = 0; i < length; i++) {
        bool separates = word[i] == '/' || word[i] == '\\';
        bool in_fraction =
            i > 0 && isdigit((unsigned char)word[i - 1]) && isdigit((unsigned char)word[0]);
        if ((separates && !in_fraction) || text_starts_with(word + i, "sub-")) {
            return true;
        }
    }
    return false;
}

/* A name may itself hold a quote, so quoted text runs to the last one, or to the end if cut. */
static const char *after_quoted(const char *opening)
{
    const char *closing = strrchr(opening + 1, '\'');
    bool closes = closing && !isalnum((unsigned char)closing[1]);
    return closes ? closing + 1 : opening + strlen(opening);
}

void log_redact(char *buffer, size_t size, const char *text)
{
    buffer[0] = '\0';
    while (*text) {
        size_t length = strcspn(text, " \t\r\n");
        size_t lead = strspn(text, "([");
        if (length == 0) {
            text_append(buffer, size, " ");
            text++;
        } else if (text[lead] == '\'' && !text_starts_with(text + lead, "'/dev/hidraw")) {
            text_append(buffer, size, "%.*s'...'", (int)lead, text);
            text = after_quoted(text + lead);
        } else {
            bool hidden = is_private_word(text + lead + (text[lead] == '\''), length - lead);
            text_append(buffer, size, "%.*s", hidden ? 3 : (int)length, hidden ? "..." : text);
            text += length;
        }
    }
}

static void append_to_file(const char *bytes, size_t size)
{
    struct error ignored;
    char older[PATH_SIZE];
    char newer[PATH_SIZE];
    if (!folder_create(the_log.folder, &ignored) ||
        !path_format(older, &ignored, "%s/%s", the_log.folder, log_file_names[0]) ||
        !path_format(newer, &ignored, "%s/%s", the_log.folder, log_file_names[1])) {
        return;
    }
    struct path_status status;
    if (path_status(newer, &status) && status.size > LOG_FILE_BYTES && !file_rename(newer, older)) {
        return;
    }
    /* Opened each time and unbuffered, so that two programs can share it without mixing lines. */
    FILE *file = file_open(newer, FILE_APPEND);
    if (file) {
        setvbuf(file, NULL, _IONBF, 0);
        fwrite(bytes, 1, size, file);
        fclose(file);
    }
}

static void *write_lines(void *unused)
{
    static char bytes[QUEUE_SIZE];
    mutex_lock(&the_log.mutex);
    while (the_log.running || the_log.queued > 0) {
        size_t size = the_log.queued;
        if (size == 0) {
            condition_wait_until(&the_log.changed, &the_log.mutex, tick_now() + 3600 * TICK_SECOND);
            continue;
        }
        memcpy(bytes, the_log.queue, size);
        the_log.queued = 0;
        the_log.writing = true;
        mutex_unlock(&the_log.mutex);
        append_to_file(bytes, size);
        mutex_lock(&the_log.mutex);
        the_log.writing = false;
        condition_signal(&the_log.changed);
    }
    mutex_unlock(&the_log.mutex);
    return unused;
}

/* The date, the process, and its age in seconds, which is finer and never goes back. */
static bool enqueue(const char *text)
{
    char line[LINE_SIZE + 80];
    struct tm date = {0};
    date_split_utc(date_now(), &date);
    strftime(line, sizeof line, "%Y-%m-%dT%H:%M:%SZ", &date);
    text_append(line, sizeof line, " [%" PRIu64 " %.3f] %s\n", process_id(),
                (double)(tick_now() - the_log.started) / TICK_SECOND, text);
    size_t length = strlen(line);
    if (length > QUEUE_SIZE - the_log.queued) {
        return false;
    }
    memcpy(the_log.queue + the_log.queued, line, length);
    the_log.queued += length;
    condition_signal(&the_log.changed);
    return true;
}

static void enqueue_count(size_t *count, const char *what)
{
    char text[80] = "";
    if (*count > 0 && text_append(text, sizeof text, "log: %s: %zu", what, *count) &&
        enqueue(text)) {
        *count = 0;
    }
}

static void enqueue_counts(void)
{
    enqueue_count(&the_log.repeats, "repeats of the line above");
    enqueue_count(&the_log.dropped, "lines dropped while the disk was busy");
}

void log_write(const char *topic, const char *format, ...)
{
    int cause = errno;
    char text[LINE_SIZE];
    char line[LINE_SIZE] = "";
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    text_append(line, sizeof line, "%s: ", topic);
    log_redact(line + strlen(line), sizeof line - strlen(line), text);

    mutex_lock(&the_log.mutex);
    if (the_log.running && strcmp(line, the_log.last) == 0) {
        the_log.repeats++;
    } else if (the_log.running) {
        if (the_log.heading[0] && enqueue(the_log.heading)) {
            the_log.heading[0] = '\0';
        }
        enqueue_counts();
        the_log.dropped += !enqueue(line);
        text_copy(the_log.last, sizeof the_log.last, line);
    }
    mutex_unlock(&the_log.mutex);
    errno = cause;
}

void log_start(const char *folder, const char *heading)
{
    struct error ignored;
    mutex_lock(&the_log.mutex);
    the_log.started = tick_now();
    the_log.last[0] = '\0';
    text_copy(the_log.heading, sizeof the_log.heading, heading);
    the_log.running = text_copy(the_log.folder, sizeof the_log.folder, folder) &&
                      thread_start(&the_log.thread, "log", write_lines, NULL, &ignored);
    mutex_unlock(&the_log.mutex);
}

/* With the mutex held. */
static bool wait_until_written(void)
{
    tick_t deadline = tick_now() + TICK_SECOND;
    enqueue_counts();
    while (the_log.queued > 0 || the_log.writing) {
        if (!condition_wait_until(&the_log.changed, &the_log.mutex, deadline)) {
            return false;
        }
    }
    return true;
}

void log_flush(void)
{
    mutex_lock(&the_log.mutex);
    wait_until_written();
    mutex_unlock(&the_log.mutex);
}

void log_stop(void)
{
    mutex_lock(&the_log.mutex);
    bool idle = the_log.running && wait_until_written();
    the_log.running = false;
    condition_signal(&the_log.changed);
    mutex_unlock(&the_log.mutex);
    /* A thread that is stuck on the disk must not keep the program from ending. */
    if (idle) {
        thread_join(the_log.thread);
    }
}
