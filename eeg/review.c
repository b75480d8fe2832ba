#include "eeg/review.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

static const char *const flaw_names[FLAW_COUNT] = {"",      "chosen", "amplitude",   "flat",
                                                   "blink", "loss",   "uncorrelated"};

bool review_init(struct review *review, const struct recording *recording, struct error *error)
{
    size_t count = recording_trial_count(recording);
    review->trials = allocate(count, sizeof *review->trials, error);
    review->trial_count = review->trials ? count : 0;
    return review->trials != NULL;
}

static bool components_copy(struct components *copy, const struct components *from,
                            struct error *error)
{
    if (from->count == 0) {
        return true;
    }
    if (!string_list_extend(&copy->channels, &from->channels, error) ||
        !components_allocate(copy, from->count, error)) {
        return false;
    }
    size_t bytes = from->count * copy->channels.count * sizeof(double);
    memcpy(copy->filters, from->filters, bytes);
    memcpy(copy->patterns, from->patterns, bytes);
    memcpy(copy->removed, from->removed, sizeof copy->removed);
    copy->blink = from->blink;
    return true;
}

bool review_copy(struct review *copy, const struct review *review, struct error *error)
{
    copy->steps = review->steps;
    copy->trials = allocate(review->trial_count, sizeof *copy->trials, error);
    if (!copy->trials) {
        return false;
    }
    copy->trial_count = review->trial_count;
    for (size_t i = 0; i < review->trial_count; i++) {
        copy->trials[i] = review->trials[i];
    }
    return string_list_extend(&copy->bad_channels, &review->bad_channels, error) &&
           components_copy(&copy->components, &review->components, error);
}

void review_destroy(struct review *review)
{
    free(review->trials);
    string_list_destroy(&review->bad_channels);
    components_destroy(&review->components);
    *review = (struct review){0};
}

void reviews_free(struct review *reviews, size_t count)
{
    for (size_t r = 0; reviews && r < count; r++) {
        review_destroy(&reviews[r]);
    }
    free(reviews);
}

int channel_position(const struct string_list *channels, const char *name)
{
    for (size_t i = 0; i < channels->count; i++) {
        if (text_equal_nocase(channels->items[i], name)) {
            return (int)i;
        }
    }
    return -1;
}

bool review_is_bad(const struct review *review, const char *channel)
{
    return channel_position(&review->bad_channels, channel) >= 0;
}

bool review_set_bad(struct review *review, const char *channel, bool bad, struct error *error)
{
    struct string_list *list = &review->bad_channels;
    int at = channel_position(list, channel);
    if (at < 0) {
        return !bad || string_list_add(list, error, "%s", channel);
    }
    if (!bad) {
        free(list->items[at]);
        list->items[at] = list->items[--list->count];
    }
    return true;
}

bool components_allocate(struct components *components, size_t count, struct error *error)
{
    components->filters = allocate(count * components->channels.count, sizeof(double), error);
    components->patterns = allocate(count * components->channels.count, sizeof(double), error);
    components->blink = NO_COMPONENT;
    bool ok = components->filters && components->patterns;
    components->count = ok ? count : 0;
    return ok;
}

size_t components_removed(const struct components *components)
{
    size_t removed = 0;
    for (size_t k = 0; k < components->count; k++) {
        removed += components->removed[k];
    }
    return removed;
}

void components_destroy(struct components *components)
{
    string_list_destroy(&components->channels);
    free(components->filters);
    free(components->patterns);
    *components = (struct components){0};
}

const char *flaw_name(enum flaw flaw)
{
    return flaw_names[flaw];
}

enum flaw flaw_from_name(const char *name)
{
    enum flaw flaw = FLAW_COUNT - 1;
    while (flaw != FLAW_NONE && strcmp(flaw_names[flaw], name) != 0) {
        flaw--;
    }
    return flaw;
}
