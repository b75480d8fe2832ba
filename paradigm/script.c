#include "paradigm/script.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/random.h"
#include "base/text.h"

static bool insert_attempt(struct script *script, size_t position, int slot, struct error *error)
{
    if (!RESERVE(script->attempts, script->attempt_capacity, script->attempt_count + 1, error)) {
        return false;
    }
    struct attempt *place = script->attempts + position;
    memmove(place + 1, place, (script->attempt_count++ - position) * sizeof *place);
    *place = (struct attempt){.slot = slot};
    return true;
}

bool script_init(struct script *script, const struct paradigm *paradigm,
                 const struct trial_plan *plan, struct error *error)
{
    *script = (struct script){.paradigm = paradigm, .plan = plan};
    const struct planned_trial *first = trial_plan_next(plan);
    int run = first ? first->run : -1;
    for (size_t slot = 0; slot < plan->count; slot++) {
        if (plan->trials[slot].run == run && !plan->trials[slot].recorded &&
            !insert_attempt(script, script->attempt_count, (int)slot, error)) {
            return false;
        }
    }
    return true;
}

const struct planned_trial *script_trial(const struct script *script, int attempt)
{
    return &script->plan->trials[script->attempts[attempt].slot];
}

static struct cue bare_cue(enum cue_kind kind, tick_t due, tick_t length)
{
    return (struct cue){kind, due, length, .attempt = NO_ATTEMPT, .completes = NO_ATTEMPT};
}

/* Each phase of each trial draws its jitter from a stream of its own, chosen by the phase's name,
 * so that adding a phase changes no other's length. */
static uint64_t jitter_stream(int slot, const char *name)
{
    /* Seeds that users hold depend on this table's order and length, so it must never change. */
    static const char *const numbered[] = {"",        "baseline", "prompt", "prepare",
                                           "imagine", "speak",    "rest"};
    for (size_t i = 0; i < COUNT_OF(numbered); i++) {
        if (strcmp(name, numbered[i]) == 0) {
            return (uint64_t)(slot + 1) * COUNT_OF(numbered) + i;
        }
    }
    return text_hash(name, (uint64_t)slot);
}

static struct cue phase_cue(const struct script *script, int attempt,
                            const struct phase_plan *phase, tick_t due)
{
    uint64_t stream = jitter_stream(script->attempts[attempt].slot, phase->phase.name);
    struct random random = random_seeded(script->plan->seed, stream);
    double seconds = phase->seconds + phase->jitter * random_uniform(&random);
    struct cue cue = bare_cue(CUE_PHASE, due, phase->until_click ? 0 : tick_from_seconds(seconds));
    cue.attempt = attempt;
    cue.phase = phase;
    cue.prompt = &script->paradigm->prompts[script_trial(script, attempt)->prompt];
    return cue;
}

static size_t first_not_begun(const struct script *script)
{
    size_t position = 0;
    while (position < script->attempt_count && script->attempts[position].begun) {
        position++;
    }
    return position;
}

static tick_t timed_start(const struct script *script, size_t attempt)
{
    return script->origin + tick_from_seconds(script_trial(script, (int)attempt)->at);
}

static struct cue next_trial_cue(const struct script *script, tick_t due)
{
    size_t position = first_not_begun(script);
    if (position == script->attempt_count) {
        return bare_cue(CUE_END, due, 0);
    }
    if (script->plan->timed && timed_start(script, position) > due) {
        return bare_cue(CUE_GAP, due, timed_start(script, position) - due);
    }
    const struct paradigm *paradigm = script->paradigm;
    int prompt = script_trial(script, (int)position)->prompt;
    if (paradigm->announce > 0 && prompt != script->announced) {
        struct cue cue = bare_cue(CUE_ANNOUNCE, due, tick_from_seconds(paradigm->announce));
        cue.prompt = &paradigm->prompts[prompt];
        return cue;
    }
    return phase_cue(script, (int)position, paradigm->phases, due);
}

void script_start(struct script *script, tick_t now)
{
    script->next = bare_cue(CUE_LEAD_IN, now, LEAD_IN);
    script->announced = -1;
    /* A replay plays on through a pause, and the trials that went by are missed. */
    for (size_t i = first_not_begun(script);
         script->plan->timed && i < script->attempt_count && timed_start(script, i) < now + LEAD_IN;
         i++) {
        script->attempts[i].begun = script->attempts[i].spoiled = true;
    }
}

void script_click(struct script *script, tick_t when)
{
    if (script->next.due == ON_CLICK) {
        script->next.due = when;
    }
}

int script_latest(const struct script *script)
{
    return (int)first_not_begun(script) - 1;
}

static bool is_last_task_phase(const struct paradigm *paradigm, const struct phase_plan *phase)
{
    const struct phase_plan *last = &paradigm->phases[paradigm->phase_count - 1];
    while (last > paradigm->phases && last->phase.role == PHASE_REST) {
        last--;
    }
    return phase == last;
}

static struct cue after_phase_cue(const struct script *script, struct cue shown)
{
    const struct paradigm *paradigm = script->paradigm;
    const struct phase_plan *phase = shown.phase;
    tick_t start = shown.due - shown.length * shown.beat / phase->beats;
    struct cue cue = shown;
    if (phase->display == DISPLAY_MARK && shown.beat + 1 < phase->beats && !phase->until_click) {
        cue.kind = CUE_STEP;
        cue.due = start + shown.length * ++cue.beat / phase->beats;
        cue.completes = NO_ATTEMPT;
        return cue;
    }
    tick_t end = phase->until_click ? ON_CLICK : start + shown.length;
    if (phase != &paradigm->phases[paradigm->phase_count - 1]) {
        cue = phase_cue(script, shown.attempt, phase + 1, end);
    } else if (paradigm->gap > 0) {
        cue = bare_cue(CUE_GAP, end, tick_from_seconds(paradigm->gap));
    } else {
        cue = next_trial_cue(script, end);
    }
    cue.completes = is_last_task_phase(paradigm, phase) ? shown.attempt : NO_ATTEMPT;
    return cue;
}

void script_advance(struct script *script)
{
    struct cue shown = script->next;
    tick_t end = shown.due + shown.length;
    if (shown.completes != NO_ATTEMPT) {
        script->attempts[shown.completes].completed = shown.due;
    }
    if (shown.kind == CUE_ANNOUNCE) {
        script->announced = (int)(shown.prompt - script->paradigm->prompts);
    }
    if (shown.kind == CUE_PHASE || shown.kind == CUE_STEP) {
        struct attempt *attempt = &script->attempts[shown.attempt];
        attempt->began = attempt->begun ? attempt->began : shown.due;
        attempt->begun = true;
        /* Outside blocks, every trial is announced, or a repeat would stand out. */
        script->announced = script->paradigm->order == ORDER_BLOCKS ? script->announced : -1;
        script->next = after_phase_cue(script, shown);
    } else if (shown.kind == CUE_LEAD_IN && !script->baseline_completed &&
               script->paradigm->baseline > 0) {
        script->next = bare_cue(CUE_BASELINE, end, tick_from_seconds(script->paradigm->baseline));
    } else if (shown.kind != CUE_END) {
        script->baseline_completed = shown.kind == CUE_BASELINE ? end : script->baseline_completed;
        script->next = next_trial_cue(script, end);
    }
}

/* Keeping a repeat in its round keeps rounds contiguous, which the trainer's folds rely on. */
static size_t place_for_repeat(const struct script *script, const struct planned_trial *trial)
{
    size_t earliest = first_not_begun(script);
    size_t place = earliest;
    while (place < script->attempt_count &&
           script_trial(script, (int)place)->round <= trial->round &&
           script_trial(script, (int)place)->practice >= trial->practice) {
        place++;
    }
    bool doubles =
        place < script->attempt_count && script_trial(script, (int)place)->prompt == trial->prompt;
    return doubles && place > earliest ? place - 1 : place;
}

bool script_spoil(struct script *script, tick_t since, int *attempt, struct error *error)
{
    if (script->baseline_completed > since) {
        script->baseline_completed = 0;
    }
    for (*attempt = 0; (size_t)*attempt < script->attempt_count; (*attempt)++) {
        struct attempt *tried = &script->attempts[*attempt];
        if (tried->begun && !tried->spoiled && (!tried->completed || tried->completed > since)) {
            tried->spoiled = true;
            size_t place = place_for_repeat(script, script_trial(script, *attempt));
            return script->plan->timed || insert_attempt(script, place, tried->slot, error);
        }
    }
    *attempt = NO_ATTEMPT;
    return true;
}

size_t script_completed(const struct script *script)
{
    size_t count = 0;
    for (size_t i = 0; i < script->attempt_count; i++) {
        count += script->attempts[i].completed && !script->attempts[i].spoiled;
    }
    return count;
}

size_t script_total(const struct script *script)
{
    size_t count = 0;
    for (size_t i = 0; i < script->attempt_count; i++) {
        count += !script->attempts[i].spoiled;
    }
    return count;
}

void script_destroy(struct script *script)
{
    free(script->attempts);
    *script = (struct script){0};
}
