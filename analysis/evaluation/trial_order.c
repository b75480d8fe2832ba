#include "analysis/evaluation/trial_order.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/evaluation/statistics.h"
#include "base/memory.h"
#include "base/os/path.h"
#include "base/random.h"
#include "base/sort.h"

/* FEIS keeps each phase of a session in a file of its own, though the trials were interleaved. */
static bool are_phases_of_one_run(const struct recording *a, const struct recording *b)
{
    char folders[2][PATH_SIZE];
    path_folder(folders[0], a->path ? a->path : "");
    path_folder(folders[1], b->path ? b->path : "");
    bool same = a->join_count > 0 && a->event_count == b->event_count &&
                strcmp(folders[0], folders[1]) == 0;
    for (size_t i = 0; same && i < a->event_count; i++) {
        same = a->events[i].phase != b->events[i].phase &&
               strcmp(a->events[i].label, b->events[i].label) == 0;
    }
    return same;
}

static int compare_places(const void *first, const void *second, void *trial_set)
{
    const struct place *a = first;
    const struct place *b = second;
    const struct trial *trials = ((const struct trial_set *)trial_set)->trials;
    int keys[] = {a->participant - b->participant, a->run - b->run,
                  trials[a->trial].event->trial - trials[b->trial].event->trial};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (keys[i] != 0) {
            return keys[i];
        }
    }
    return (a->trial > b->trial) - (a->trial < b->trial);
}

/* A recording's rank by starting time if all have one, and otherwise its position. */
static int rank_in_time(const struct dataset *dataset, size_t recording, bool of_phases)
{
    const struct recording *all = dataset->recordings;
    for (size_t r = 0; of_phases && r < recording; r++) {
        if (are_phases_of_one_run(&all[r], &all[recording])) {
            recording = r;
        }
    }
    int rank = 0;
    for (size_t r = 0; r < dataset->count; r++) {
        if (all[r].started == 0) {
            return (int)recording;
        }
        rank += all[r].started < all[recording].started ||
                (all[r].started == all[recording].started && r < recording);
    }
    return rank;
}

static bool place_trials(struct trial_order *trial_order, const struct dataset *dataset,
                         const struct trial_set *set, bool of_phases, struct error *error)
{
    struct string_list prompts = {0};
    struct string_list participants = {0};
    struct place place = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < set->count; i++) {
        const struct trial *trial = &set->trials[i];
        if (i == 0 || trial->recording != trial[-1].recording) {
            const char *participant = dataset->recordings[trial->recording].participant;
            place.participant = string_list_intern(&participants, participant, error);
            place.run = rank_in_time(dataset, trial->recording, of_phases);
        }
        const char *prompt = of_phases ? set->labels.items[trial->label] : trial->event->label;
        place.trial = i;
        place.label = trial->label;
        place.prompt = string_list_intern(&prompts, prompt, error);
        trial_order->places[i] = place;
        ok = place.participant >= 0 && place.prompt >= 0;
    }
    trial_order->prompt_count = prompts.count;
    string_list_destroy(&prompts);
    string_list_destroy(&participants);
    sort_with_context(trial_order->places, set->count, sizeof place, compare_places, (void *)set);
    for (size_t i = 0, run = 0; i < set->count; i++) {
        struct place *here = &trial_order->places[i];
        bool is_last = i + 1 < set->count && here[1].run != here->run;
        here->run = (int)run;
        run += is_last;
    }
    return ok;
}

static int key_of(const struct place *place, bool by_prompt)
{
    return by_prompt ? place->prompt : place->label;
}

/* `counts` is scratch. */
static bool comes_in_blocks(const struct trial_order *trial_order, bool by_prompt, size_t *counts)
{
    double changes = 0;
    double same_pairs = 0;
    memset(counts, 0, trial_order->prompt_count * sizeof *counts);
    for (size_t i = 0; i < trial_order->count; i++) {
        const struct place *place = &trial_order->places[i];
        changes += i > 0 && key_of(place, by_prompt) != key_of(place - 1, by_prompt);
        same_pairs += (double)counts[key_of(place, by_prompt)]++;
    }
    return labels_come_in_blocks((double)trial_order->count, changes, same_pairs);
}

/* Whether the block that ends a run, or the one that starts the next at `at`, is all of its run. */
static bool block_fills_a_run(const struct trial_order *trial_order, size_t at, bool by_prompt)
{
    const struct place *next = &trial_order->places[at];
    bool mixed[2] = {false, false};
    for (size_t i = 0; i < trial_order->count; i++) {
        const struct place *place = &trial_order->places[i];
        if (place->run == next->run || place->run == next[-1].run) {
            mixed[i >= at] |= key_of(place, by_prompt) != key_of(next, by_prompt);
        }
    }
    return !mixed[0] || !mixed[1];
}

static void find_units(struct trial_order *trial_order, bool by_prompt)
{
    for (size_t i = 1; i < trial_order->count; i++) {
        struct place *place = &trial_order->places[i];
        bool continues =
            trial_order->blocked && place->participant == place[-1].participant &&
            key_of(place, by_prompt) == key_of(place - 1, by_prompt) &&
            (place->run == place[-1].run || block_fills_a_run(trial_order, i, by_prompt));
        place->unit = place[-1].unit + !continues;
    }
}

/* Numbers start again in each session, so a new run always starts a new round. Without numbers,
 * the phases of one trial serve as a round. */
static bool take_named_rounds(struct trial_order *trial_order, const struct trial_set *set,
                              bool of_phases)
{
    bool named = true;
    for (size_t i = 0; i < set->count; i++) {
        named &= set->trials[i].event->round != NO_ROUND;
    }
    if (trial_order->blocked || (!named && !of_phases)) {
        return false;
    }
    size_t mixed = 0;
    for (size_t i = 1; i < trial_order->count; i++) {
        struct place *place = &trial_order->places[i];
        const struct event *now = set->trials[place->trial].event;
        const struct event *before = set->trials[place[-1].trial].event;
        bool continues = place->run == place[-1].run &&
                         (named ? now->round == before->round : now->trial == before->trial);
        place->round = place[-1].round + !continues;
        mixed += continues && place->label != place[-1].label;
    }
    return mixed > 0 && trial_order->places[trial_order->count - 1].round > 0;
}

/* A round ends where a label comes again. Random orders make many short rounds, so nearly all
 * must be whole, apart from the last of a run. `seen` is scratch. */
static bool infer_rounds(struct trial_order *trial_order, bool by_prompt, size_t *seen)
{
    size_t kinds = by_prompt ? trial_order->prompt_count : trial_order->class_count;
    size_t round = 0;
    size_t size = 0;
    size_t whole = 0;
    size_t broken = 0;
    memset(seen, 0, trial_order->prompt_count * sizeof *seen);
    for (size_t i = 0; i < trial_order->count; i++) {
        struct place *place = &trial_order->places[i];
        if (i == 0 || place->unit != place[-1].unit) {
            bool new_run =
                i > 0 && (trial_order->blocked ? place->participant != place[-1].participant
                                               : place->run != place[-1].run);
            if (new_run || seen[key_of(place, by_prompt)] == round + 1) {
                broken += !new_run && size < kinds;
                round++;
                size = 0;
            }
            seen[key_of(place, by_prompt)] = round + 1;
            whole += ++size == kinds;
        }
        place->round = (int)round;
    }
    return round > 0 && whole > 0 && whole >= broken * (kinds < 4 ? 12 : 2);
}

bool trial_order_build(struct trial_order *trial_order, const struct dataset *dataset,
                       const struct trial_set *set, bool of_phases, struct error *error)
{
    *trial_order = (struct trial_order){.count = set->count, .class_count = set->labels.count};
    trial_order->places = allocate(set->count, sizeof *trial_order->places, error);
    size_t *scratch = allocate(set->count, sizeof *scratch, error);
    bool ok =
        trial_order->places && scratch && place_trials(trial_order, dataset, set, of_phases, error);
    if (ok) {
        bool prompt_blocks = comes_in_blocks(trial_order, true, scratch);
        trial_order->blocked = prompt_blocks || comes_in_blocks(trial_order, false, scratch);
        bool by_prompt = prompt_blocks || !trial_order->blocked;
        find_units(trial_order, by_prompt);
        trial_order->has_rounds = take_named_rounds(trial_order, set, of_phases) ||
                                  infer_rounds(trial_order, by_prompt, scratch);
    }
    free(scratch);
    return ok;
}

struct balancer {
    bool *kept;   /* by trial */
    size_t *uses; /* by prompt */
    struct random random;
};

/* Keeps one more trial of the class, from the prompt that has been used least. */
static void keep_one(struct balancer *balancer, const struct place *places, size_t count, int label)
{
    const struct place *best = NULL;
    size_t start = random_below(&balancer->random, count);
    for (size_t i = 0; i < count; i++) {
        const struct place *place = &places[(start + i) % count];
        if (place->label == label && !balancer->kept[place->trial] &&
            (!best || balancer->uses[place->prompt] < balancer->uses[best->prompt])) {
            best = place;
        }
    }
    if (best) {
        balancer->kept[best->trial] = true;
        balancer->uses[best->prompt]++;
    }
}

static void balance_stretch(struct balancer *balancer, const struct place *places, size_t count,
                            size_t classes)
{
    size_t quota = count;
    for (int label = 0; label < (int)classes; label++) {
        size_t members = 0;
        for (size_t i = 0; i < count; i++) {
            members += places[i].label == label;
        }
        quota = members > 0 ? MIN(quota, members) : quota;
    }
    for (size_t i = 0; i < quota * classes; i++) {
        keep_one(balancer, places, count, (int)(i % classes));
    }
}

/* `moved` is scratch. */
static void drop_unkept(struct trial_order *trial_order, struct trial_set *set, const bool *kept,
                        size_t *moved)
{
    set->count = 0;
    for (size_t i = 0; i < trial_order->count; i++) {
        moved[i] = set->count;
        if (kept[i]) {
            set->trials[set->count++] = set->trials[i];
        }
    }
    for (size_t i = 0, at = 0; i < trial_order->count; i++) {
        struct place place = trial_order->places[i];
        if (kept[place.trial]) {
            place.trial = moved[place.trial];
            trial_order->places[at++] = place;
        }
    }
    trial_order->count = set->count;
}

/* Closes the holes that dropped trials leave in each numbering. */
static void renumber(struct trial_order *trial_order)
{
    struct place *places = trial_order->places;
    struct place old = places[0];
    places[0].participant = places[0].run = places[0].unit = places[0].round = 0;
    for (struct place *place = places + 1; place < places + trial_order->count; place++) {
        struct place own = *place;
        place->participant = place[-1].participant + (own.participant != old.participant);
        place->run = place[-1].run + (own.run != old.run);
        place->unit = place[-1].unit + (own.unit != old.unit);
        place->round = place[-1].round + (own.round != old.round);
        old = own;
    }
    trial_order->has_rounds &= places[trial_order->count - 1].round > 0;
}

bool trial_order_drop_rejected(struct trial_order *trial_order, struct trial_set *set,
                               struct error *error)
{
    bool *kept = allocate(set->count, sizeof *kept, error);
    size_t *moved = allocate(set->count, sizeof *moved, error);
    bool ok = kept && moved;
    if (ok) {
        for (size_t i = 0; i < set->count; i++) {
            kept[i] = !set->trials[i].event->rejected;
        }
        drop_unkept(trial_order, set, kept, moved);
        renumber(trial_order);
    }
    free(kept);
    free(moved);
    return ok;
}

bool trial_order_balance(struct trial_order *trial_order, struct trial_set *set, uint64_t seed,
                         struct error *error)
{
    struct balancer balancer = {allocate(set->count, sizeof(bool), error),
                                allocate(set->count, sizeof(size_t), error),
                                random_seeded(seed, 0)};
    bool ok = balancer.kept && balancer.uses;
    const struct place *places = trial_order->places;
    for (size_t start = 0, end = 1; ok && end <= trial_order->count; end++) {
        if (end == trial_order->count ||
            (trial_order->has_rounds ? places[end].round != places[start].round
                                     : places[end].run != places[start].run)) {
            balance_stretch(&balancer, places + start, end - start, trial_order->class_count);
            start = end;
        }
    }
    if (ok) {
        drop_unkept(trial_order, set, balancer.kept, balancer.uses);
    }
    free(balancer.kept);
    free(balancer.uses);
    return ok;
}

void trial_order_destroy(struct trial_order *trial_order)
{
    free(trial_order->places);
    *trial_order = (struct trial_order){0};
}
