#include "tests/storage/describe.h"

#include <string.h>

#include "base/text.h"

enum { TEXT_SIZE = 1 << 16 };

struct recording imported;

bool import_path(const char *path, const struct import_options *options)
{
    recording_destroy(&imported);
    return import_recording(path, options ? options : &(struct import_options){0}, &imported,
                            &test_error);
}

bool import_text(const char *name, const char *text, const struct import_options *options)
{
    return import_path(test_write_text(name, text), options);
}

static char *next_text(void)
{
    static char texts[4][TEXT_SIZE];
    static size_t turn;
    char *text = texts[turn++ % 4];
    *text = '\0';
    return text;
}

const char *describe_samples(const struct recording *recording)
{
    char *text = next_text();
    for (size_t c = 0; c < recording->channel_count; c++) {
        text_append(text, TEXT_SIZE, " %s", recording->channels[c].name);
        for (size_t i = 0; i < recording->sample_count; i++) {
            text_append(text, TEXT_SIZE, "%c%g", i ? ',' : '=', recording->channels[c].samples[i]);
        }
    }
    return text_trim(text);
}

const char *describe_events(const struct recording *recording)
{
    char *text = next_text();
    for (size_t i = 0; i < recording->event_count; i++) {
        const struct event *event = &recording->events[i];
        struct span span = recording_event_span(recording, event);
        if (event->trial != NO_TRIAL) {
            text_append(text, TEXT_SIZE, "%d:", event->trial);
        }
        assert_true(text_append(text, TEXT_SIZE, "%s%s%s@%ld+%ld ", event->phase.name,
                                event->phase.role == PHASE_NONE ? "" : "/", event->label,
                                (long)span.start, (long)span.length));
    }
    for (size_t i = 0; i < recording->gap_count; i++) {
        text_append(text, TEXT_SIZE, "gap@%ld+%ld ", (long)recording->gaps[i].start,
                    (long)recording->gaps[i].length);
    }
    for (size_t i = 0; i < recording->join_count; i++) {
        text_append(text, TEXT_SIZE, "join@%ld ", (long)recording->joins[i]);
    }
    return text_trim(text);
}

bool warns_of(const struct recording *recording, const char *words)
{
    for (size_t i = 0; i < recording->warnings.count; i++) {
        if (strstr(recording->warnings.items[i], words)) {
            return true;
        }
    }
    return false;
}
