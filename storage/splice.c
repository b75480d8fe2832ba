#include "storage/splice.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/os/bytes.h"
#include "base/text.h"
#include "storage/annotation.h"

struct piece {
    const struct recording *from;
    struct span span;
    size_t first_event, event_count;
};

bool splice_compatible(const struct recording *a, const struct recording *b)
{
    bool same = a->rate == b->rate && a->channel_count == b->channel_count;
    for (size_t c = 0; same && c < a->channel_count; c++) {
        same = recording_find_channel(b, a->channels[c].name) >= 0;
    }
    return same;
}

static bool is_phase_of(const struct recording *part, const struct recording *first)
{
    bool same = part->event_count > 0 && part->event_count == first->event_count &&
                splice_compatible(first, part);
    int64_t end = 0;
    for (size_t i = 0; same && i < part->event_count; i++) {
        const struct event *event = &part->events[i];
        struct span span = recording_event_span(part, event);
        same = event->trial != NO_TRIAL && phase_same(event->phase, part->events[0].phase) &&
               span.length > 0 && span.start == end &&
               strcmp(event->label, first->events[i].label) == 0;
        end += span.length;
    }
    return same && end == (int64_t)part->sample_count;
}

bool splice_are_phases(const struct recording *parts, size_t count)
{
    struct phase_list phases = {0};
    for (size_t p = 0; p < count; p++) {
        if (!is_phase_of(&parts[p], parts) || !phase_list_add(&phases, parts[p].events[0].phase)) {
            return false;
        }
    }
    return count > 1;
}

/* Adds the piece's events, gaps and joins, for its samples placed at `at`. */
static bool add_marks(struct recording *whole, const struct piece *piece, int64_t at,
                      struct error *error)
{
    const struct recording *from = piece->from;
    int64_t shift = at - piece->span.start;
    int64_t end = piece->span.start + piece->span.length;
    bool ok = true;
    for (size_t i = 0; ok && i < piece->event_count; i++) {
        struct event event = from->events[piece->first_event + i];
        event.onset = (double)(recording_sample_at(from, event.onset) + shift) / whole->rate;
        ok = recording_add_event(whole, event, error);
    }
    for (size_t i = 0; ok && i < from->gap_count; i++) {
        int64_t start = MAX(from->gaps[i].start, piece->span.start);
        int64_t stop = MIN(from->gaps[i].start + from->gaps[i].length, end);
        ok = start >= stop ||
             recording_add_gap(whole, (struct span){start + shift, stop - start}, error);
    }
    for (int64_t start = piece->span.start; ok && start < end;) {
        struct span segment = recording_segment_at(from, start);
        ok = start + shift == 0 || recording_add_join(whole, start + shift, error);
        start = segment.start + segment.length;
    }
    return ok;
}

static void move_channel(struct channel *channel, struct recording *parts, size_t count,
                         const struct piece *pieces, size_t piece_count)
{
    float *out = channel->samples;
    for (size_t i = 0; i < piece_count; i++) {
        const struct recording *from = pieces[i].from;
        const struct channel *source = &from->channels[recording_find_channel(from, channel->name)];
        out = put_bytes(out, source->samples + pieces[i].span.start,
                        (size_t)pieces[i].span.length * sizeof *out);
        if (source->step != channel->step || source->lowest != channel->lowest) {
            channel->step = 0;
        }
    }
    for (size_t p = 0; p < count; p++) {
        struct channel *source =
            &parts[p].channels[recording_find_channel(&parts[p], channel->name)];
        free(source->samples);
        source->samples = NULL;
    }
}

static bool splice_eog(struct recording *whole, const struct piece *pieces, size_t piece_count,
                       struct error *error)
{
    size_t shared = piece_count > 0 ? pieces->from->eog_count : 0;
    for (size_t i = 0; i < piece_count; i++) {
        shared = pieces[i].from->eog_count == shared ? shared : 0;
    }
    bool ok = true;
    for (size_t c = 0; ok && c < shared; c++) {
        float *samples = allocate(whole->sample_count, sizeof *samples, error);
        float *out = samples;
        for (const struct piece *piece = pieces; out && piece < pieces + piece_count; piece++) {
            out = put_bytes(out, piece->from->eog[c].samples + piece->span.start,
                            (size_t)piece->span.length * sizeof *out);
        }
        ok = samples && recording_add_eog(whole, pieces->from->eog[c].name, samples, error);
    }
    return ok;
}

static bool splice(struct recording *whole, struct recording *parts, size_t count,
                   const struct piece *pieces, size_t piece_count, struct error *error)
{
    *whole =
        (struct recording){.format = parts->format, .started = parts->started, .rate = parts->rate};
    int64_t total = 0;
    bool ok = provenance_copy(&whole->provenance, &parts->provenance, error);
    for (size_t i = 0; ok && i < piece_count; i++) {
        ok = add_marks(whole, &pieces[i], total, error);
        total += pieces[i].span.length;
    }
    for (size_t p = 0; p < count; p++) {
        whole->origin = origin_of_both(whole->origin, parts[p].origin);
        if (*recording_filtering(&parts[p])) {
            text_copy(whole->filtering, sizeof whole->filtering, recording_filtering(&parts[p]));
        }
        for (size_t i = 0; ok && i < parts[p].warnings.count; i++) {
            ok = string_list_intern(&whole->warnings, parts[p].warnings.items[i], error) >= 0;
        }
    }
    ok = ok && recording_allocate(whole, parts->channel_count, (size_t)total, error);
    for (size_t c = 0; ok && c < whole->channel_count; c++) {
        float *samples = whole->channels[c].samples;
        whole->channels[c] = parts->channels[c];
        whole->channels[c].samples = samples;
        whole->channels[c].slow = 0;
        move_channel(&whole->channels[c], parts, count, pieces, piece_count);
    }
    events_number_trials(whole);
    return ok && splice_eog(whole, pieces, piece_count, error);
}

bool splice_phases(struct recording *whole, struct recording *parts, size_t count,
                   struct error *error)
{
    struct piece *pieces = allocate(count * parts->event_count, sizeof *pieces, error);
    size_t filled = 0;
    struct phase_list phases = {0};
    for (size_t p = 0; p < count; p++) {
        phase_list_add(&phases, parts[p].events[0].phase);
    }
    for (size_t trial = 0; pieces && trial < parts->event_count; trial++) {
        for (size_t i = 0; i < phases.count; i++) {
            for (const struct recording *part = parts; part < parts + count; part++) {
                if (phase_same(part->events[trial].phase, phases.items[i])) {
                    pieces[filled++] = (struct piece){
                        part, recording_event_span(part, &part->events[trial]), trial, 1};
                }
            }
        }
    }
    bool ok = pieces && splice(whole, parts, count, pieces, filled, error);
    free(pieces);
    return ok;
}

bool splice_in_turn(struct recording *whole, struct recording *parts, size_t count,
                    struct error *error)
{
    struct piece *pieces = allocate(count, sizeof *pieces, error);
    for (size_t p = 0; pieces && p < count; p++) {
        pieces[p] =
            (struct piece){&parts[p], {0, (int64_t)parts[p].sample_count}, 0, parts[p].event_count};
    }
    bool ok = pieces && splice(whole, parts, count, pieces, count, error);
    free(pieces);
    return ok;
}
