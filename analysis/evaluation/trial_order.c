/* Neighbouring trials share drift, so a fair split and a fair shuffle must follow the order of
 * recording. Files seldom state their design, so blocks (one label many times running) and rounds
 * (each label once) are found from the order of the labels. */
#include "analysis/evaluation/trial_order.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/evaluation/statistics.h"
#include "base/memory.h"
#include "base/random.h"
#include "base/sort.h"

/* FEIS keeps each phase of a session in a file of its own, though the trials were interleaved. */
static bool are_phases_of_one_run(const struct recording *a, const struct recording *b)
{
    bool same = a->join_count > 0 && a->event_count == b->event_count &&
                provenance_same_session(&a->provenance, &b->provenance);
    for (size_t i = 0; same && i < a->event_count; i++) {
        same = !phase_same(a->events[i].phase, b->events[i].phase) &&
               strcmp(a->events[i].label, b->events[i].label) == 0;
    }
    return same;
}

static int compare_trials(const void *first, const void *second, void *trial_set)
{
    const struct ordered_trial *a = first;
    const struct ordered_trial *b = second;
    const struct trial *trials = ((const struct trial_set *)trial_set)->trials;
    int keys[] = {a->domain - b->domain, a->run - b->run,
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

/* Ranks participants by name, so that the order of the paths does not change the folds. Within
 * one, sessions are ranked by their first recording. Equal ranks mean the same domain. */
static int rank_domain(const struct dataset *dataset, size_t recording, bool by_session)
{
    const struct provenance *own = &dataset->recordings[recording].provenance;
    bool met_own_session = !by_session;
    int rank = 0;
    for (size_t r = 0; r < dataset->count; r++) {
        const struct provenance *other = &dataset->recordings[r].provenance;
        int order = provenance_compare(other, own);
        met_own_session |= order == 0 && provenance_same_session(other, own);
        rank += order < 0 || (order == 0 && !met_own_session);
    }
    return rank;
}

static bool sort_trials(struct trial_order *trial_order, const struct dataset *dataset,
                        const struct trial_set *set, struct order_request request,
                        struct error *error)
{
    struct string_list prompts = {0};
    struct ordered_trial next = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < set->count; i++) {
        const struct trial *trial = &set->trials[i];
        if (i == 0 || trial->recording != trial[-1].recording) {
            next.domain = rank_domain(dataset, trial->recording, request.by_session);
            next.run = rank_in_time(dataset, trial->recording, request.of_phases);
        }
        const char *prompt =
            request.of_phases ? set->labels.items[trial->label] : trial->event->label;
        next.trial = i;
        next.label = trial->label;
        next.prompt = string_list_intern(&prompts, prompt, error);
        trial_order->trials[i] = next;
        ok = next.prompt >= 0;
    }
    trial_order->prompt_count = prompts.count;
    string_list_destroy(&prompts);
    sort_with_context(trial_order->trials, set->count, sizeof next, compare_trials, (void *)set);
    for (size_t i = 0, run = 0; i < set->count; i++) {
        struct ordered_trial *here = &trial_order->trials[i];
        bool is_last = i + 1 < set->count && here[1].run != here->run;
        here->run = (int)run;
        run += is_last;
    }
    return ok;
}

static const struct recording *recording_at(const struct trial_order *trial_order, size_t at,
                                            const struct dataset *dataset,
                                            const struct trial_set *set)
{
    return &dataset->recordings[set->trials[trial_order->trials[at].trial].recording];
}

/* Seconds from the end of one recording to the start of the next, or 0 if that is not known. */
static double pause_between(const struct recording *a, const struct recording *b)
{
    double apart = (double)b->started - (double)a->started;
    return a->started && b->started ? fmax(apart - (double)a->sample_count / a->rate, 0) : 0;
}

/* Whether the run that holds position `at` has one label only. */
static bool run_has_one_label(const struct trial_order *trial_order, size_t at)
{
    const struct ordered_trial *all = trial_order->trials;
    for (int step = -1; step <= 1; step += 2) {
        for (size_t i = at; i < trial_order->count && all[i].run == all[at].run; i += step) {
            if (all[i].label != all[at].label) {
                return false;
            }
        }
    }
    return true;
}

static bool find_visits(struct trial_order *trial_order, const struct dataset *dataset,
                        const struct trial_set *set, struct error *error)
{
    /* A pause ends a visit if it is this many seconds, and this many times the usual one. */
    const double long_pause = 120;
    const double times_usual = 5;
    struct ordered_trial *all = trial_order->trials;
    double *pauses = allocate(set->count, sizeof *pauses, error);
    if (!pauses) {
        return false;
    }
    size_t count = 0;
    for (size_t i = 1; i < set->count; i++) {
        if (all[i].run != all[i - 1].run) {
            pauses[count++] = pause_between(recording_at(trial_order, i - 1, dataset, set),
                                            recording_at(trial_order, i, dataset, set));
        }
    }
    sort_numbers(pauses, count);
    double longest = count ? fmax(long_pause, times_usual * pauses[(count - 1) / 2]) : 0;
    free(pauses);
    for (size_t i = 1; i < set->count; i++) {
        const struct recording *before = recording_at(trial_order, i - 1, dataset, set);
        const struct recording *now = recording_at(trial_order, i, dataset, set);
        bool continues =
            all[i].run == all[i - 1].run ||
            (provenance_same_session(&before->provenance, &now->provenance) &&
             pause_between(before, now) <= longest && run_has_one_label(trial_order, i - 1) &&
             run_has_one_label(trial_order, i));
        all[i].visit = all[i - 1].visit + !continues;
    }
    return true;
}

/* Files of one trial each are in their true order only if all have times. Files that claim the same
 * second lie in the order of their folders, which is by label. */
static void join_single_trials(struct trial_order *trial_order, const struct dataset *dataset,
                               const struct trial_set *set)
{
    struct ordered_trial *all = trial_order->trials;
    bool joins = set->count > 1 && (size_t)all[set->count - 1].run + 1 == set->count;
    for (size_t r = 0; r < dataset->count; r++) {
        joins &= dataset->recordings[r].started != 0;
    }
    size_t ties = 0;
    for (size_t i = 1; joins && i < set->count; i++) {
        ties += recording_at(trial_order, i, dataset, set)->started ==
                recording_at(trial_order, i - 1, dataset, set)->started;
    }
    trial_order->file_a_trial = joins && 2 * ties < set->count;
    for (size_t i = 0; trial_order->file_a_trial && i < set->count; i++) {
        all[i].run = all[i].visit;
    }
}

static int key_of(const struct ordered_trial *here, bool by_prompt)
{
    return by_prompt ? here->prompt : here->label;
}

/* `counts` is scratch. */
static bool comes_in_blocks(const struct trial_order *trial_order, bool by_prompt, size_t *counts)
{
    double changes = 0;
    double same_pairs = 0;
    memset(counts, 0, trial_order->prompt_count * sizeof *counts);
    for (size_t i = 0; i < trial_order->count; i++) {
        const struct ordered_trial *here = &trial_order->trials[i];
        changes += i > 0 && key_of(here, by_prompt) != key_of(here - 1, by_prompt);
        same_pairs += (double)counts[key_of(here, by_prompt)]++;
    }
    return labels_come_in_blocks((double)trial_order->count, changes, same_pairs);
}

/* Whether the block that ends a run, or the one that starts the next at `at`, is all of its run. */
static bool block_fills_a_run(const struct trial_order *trial_order, size_t at, bool by_prompt)
{
    const struct ordered_trial *next = &trial_order->trials[at];
    bool mixed[2] = {false, false};
    for (size_t i = 0; i < trial_order->count; i++) {
        const struct ordered_trial *here = &trial_order->trials[i];
        if (here->run == next->run || here->run == next[-1].run) {
            mixed[i >= at] |= key_of(here, by_prompt) != key_of(next, by_prompt);
        }
    }
    return !mixed[0] || !mixed[1];
}

static void find_units(struct trial_order *trial_order, bool by_prompt)
{
    for (size_t i = 1; i < trial_order->count; i++) {
        struct ordered_trial *here = &trial_order->trials[i];
        bool continues =
            trial_order->blocked && here->domain == here[-1].domain &&
            key_of(here, by_prompt) == key_of(here - 1, by_prompt) &&
            (here->run == here[-1].run || block_fills_a_run(trial_order, i, by_prompt));
        here->unit = here[-1].unit + !continues;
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
        struct ordered_trial *here = &trial_order->trials[i];
        const struct event *now = set->trials[here->trial].event;
        const struct event *before = set->trials[here[-1].trial].event;
        bool continues = here->run == here[-1].run &&
                         (named ? now->round == before->round : now->trial == before->trial);
        here->round = here[-1].round + !continues;
        mixed += continues && here->label != here[-1].label;
    }
    return mixed > 0 && trial_order->trials[trial_order->count - 1].round > 0;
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
        struct ordered_trial *here = &trial_order->trials[i];
        if (i == 0 || here->unit != here[-1].unit) {
            bool new_run = i > 0 && (trial_order->blocked ? here->domain != here[-1].domain
                                                          : here->run != here[-1].run);
            if (new_run || seen[key_of(here, by_prompt)] == round + 1) {
                broken += !new_run && size < kinds;
                round++;
                size = 0;
            }
            seen[key_of(here, by_prompt)] = round + 1;
            whole += ++size == kinds;
        }
        here->round = (int)round;
    }
    return round > 0 && whole > 0 && whole >= broken * (kinds < 4 ? 12 : 2);
}

bool trial_order_build(struct trial_order *trial_order, const struct dataset *dataset,
                       const struct trial_set *set, struct order_request request,
                       struct error *error)
{
    *trial_order = (struct trial_order){.count = set->count, .class_count = set->labels.count};
    trial_order->trials = allocate(set->count, sizeof *trial_order->trials, error);
    size_t *scratch = allocate(set->count, sizeof *scratch, error);
    bool ok = trial_order->trials && scratch &&
              sort_trials(trial_order, dataset, set, request, error) &&
              find_visits(trial_order, dataset, set, error);
    if (ok && !request.by_file) {
        join_single_trials(trial_order, dataset, set);
    }
    if (ok) {
        bool prompt_blocks = comes_in_blocks(trial_order, true, scratch);
        trial_order->blocked = prompt_blocks || comes_in_blocks(trial_order, false, scratch);
        bool by_prompt = prompt_blocks || !trial_order->blocked;
        find_units(trial_order, by_prompt);
        trial_order->has_rounds = take_named_rounds(trial_order, set, request.of_phases) ||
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
static void keep_one(struct balancer *balancer, const struct ordered_trial *ordered, size_t count,
                     int label)
{
    const struct ordered_trial *best = NULL;
    size_t start = random_below(&balancer->random, count);
    for (size_t i = 0; i < count; i++) {
        const struct ordered_trial *here = &ordered[(start + i) % count];
        if (here->label == label && !balancer->kept[here->trial] &&
            (!best || balancer->uses[here->prompt] < balancer->uses[best->prompt])) {
            best = here;
        }
    }
    if (best) {
        balancer->kept[best->trial] = true;
        balancer->uses[best->prompt]++;
    }
}

static void balance_stretch(struct balancer *balancer, const struct ordered_trial *ordered,
                            size_t count, size_t classes)
{
    size_t quota = count;
    for (int label = 0; label < (int)classes; label++) {
        size_t members = 0;
        for (size_t i = 0; i < count; i++) {
            members += ordered[i].label == label;
        }
        quota = members > 0 ? MIN(quota, members) : quota;
    }
    for (size_t i = 0; i < quota * classes; i++) {
        keep_one(balancer, ordered, count, (int)(i % classes));
    }
}

/* `new_positions` is scratch. */
static void keep_only(struct trial_order *trial_order, struct trial_set *set, const bool *kept,
                      size_t *new_positions)
{
    set->count = 0;
    for (size_t i = 0; i < trial_order->count; i++) {
        new_positions[i] = set->count;
        if (kept[i]) {
            set->trials[set->count++] = set->trials[i];
        }
    }
    for (size_t i = 0, at = 0; i < trial_order->count; i++) {
        struct ordered_trial here = trial_order->trials[i];
        if (kept[here.trial]) {
            here.trial = new_positions[here.trial];
            trial_order->trials[at++] = here;
        }
    }
    trial_order->count = set->count;
}

/* Closes the holes that dropped trials leave in each numbering. */
static void renumber(struct trial_order *trial_order)
{
    struct ordered_trial *ordered = trial_order->trials;
    struct ordered_trial old = ordered[0];
    ordered[0].domain = ordered[0].run = ordered[0].unit = ordered[0].round = 0;
    for (struct ordered_trial *here = ordered + 1; here < ordered + trial_order->count; here++) {
        struct ordered_trial own = *here;
        here->domain = here[-1].domain + (own.domain != old.domain);
        here->run = here[-1].run + (own.run != old.run);
        here->unit = here[-1].unit + (own.unit != old.unit);
        here->round = here[-1].round + (own.round != old.round);
        old = own;
    }
    trial_order->has_rounds &= ordered[trial_order->count - 1].round > 0;
}

bool trial_order_drop_rejected(struct trial_order *trial_order, struct trial_set *set,
                               struct error *error)
{
    bool *kept = allocate(set->count, sizeof *kept, error);
    size_t *new_positions = allocate(set->count, sizeof *new_positions, error);
    bool ok = kept && new_positions;
    if (ok) {
        for (size_t i = 0; i < set->count; i++) {
            kept[i] = !set->trials[i].event->rejected;
        }
        keep_only(trial_order, set, kept, new_positions);
        renumber(trial_order);
    }
    free(kept);
    free(new_positions);
    return ok;
}

bool trial_order_balance(struct trial_order *trial_order, struct trial_set *set, uint64_t seed,
                         struct error *error)
{
    struct balancer balancer = {allocate(set->count, sizeof(bool), error),
                                allocate(set->count, sizeof(size_t), error),
                                random_seeded(seed, 0)};
    bool ok = balancer.kept && balancer.uses;
    const struct ordered_trial *ordered = trial_order->trials;
    for (size_t start = 0, end = 1; ok && end <= trial_order->count; end++) {
        if (end == trial_order->count ||
            (trial_order->has_rounds ? ordered[end].round != ordered[start].round
                                     : ordered[end].run != ordered[start].run)) {
            balance_stretch(&balancer, ordered + start, end - start, trial_order->class_count);
            start = end;
        }
    }
    if (ok) {
        keep_only(trial_order, set, balancer.kept, balancer.uses);
    }
    free(balancer.kept);
    free(balancer.uses);
    return ok;
}

void trial_order_destroy(struct trial_order *trial_order)
{
    free(trial_order->trials);
    *trial_order = (struct trial_order){0};
}
