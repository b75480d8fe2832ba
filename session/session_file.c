#include "session/session_file.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/os/files.h"
#include "base/text.h"
#include "paradigm/paradigm_file.h"

static const char settings_suffix[] = "_sotto.json";
static const char paradigm_suffix[] = "_paradigm.ini";
static const double longest_replay_seconds = 1e7;
static const char remedy[] = "Restore it from a backup, or start a new session.";

bool session_prefix(const struct session *session, char prefix[PATH_SIZE], struct error *error)
{
    return path_format(prefix, error, "%s/sub-%s_ses-%02d", session->folder,
                       session->settings.participant, session->number);
}

static json_t *plan_to_json(const struct session *session)
{
    json_t *trials = json_array();
    for (size_t slot = 0; slot < session->plan.count; slot++) {
        const struct planned_trial *trial = &session->plan.trials[slot];
        trials = json_appended(
            trials, json_pack("{so si si ss sb}", "label",
                              json_text(session->paradigm.prompts[trial->prompt].label), "round",
                              trial->round, "run", trial->run, "modality",
                              modality_name(trial->modality), "practice", trial->practice));
    }
    return trials;
}

static json_t *timetable_to_json(const struct trial_plan *plan)
{
    json_t *times = json_array();
    for (size_t slot = 0; plan->timed && slot < plan->count; slot++) {
        times = json_appended(times, json_pack("[fff]", plan->trials[slot].at,
                                               plan->trials[slot].lasts, plan->trials[slot].since));
    }
    return times;
}

bool session_file_save(const struct session *session, struct error *error)
{
    const struct session_settings *settings = &session->settings;
    char prefix[PATH_SIZE];
    char path[PATH_SIZE];
    if (!session_prefix(session, prefix, error) ||
        !path_format(path, error, "%s%s", prefix, paradigm_suffix) ||
        !paradigm_save(&session->paradigm, path, error) ||
        !path_format(path, error, "%s%s", prefix, settings_suffix)) {
        return false;
    }
    json_t *json = json_pack(
        "{si ss si ss so sI sf sb ss ss sb so so sb so}", "format", SESSION_FORMAT, "participant",
        settings->participant, "session", session->number, "modality",
        modality_name(settings->modality), "source", json_text(settings->source), "seed",
        (json_int_t)settings->seed, "device_delay_ms",
        1000 * tick_to_seconds(settings->device_delay), "sync_patch", settings->sync_patch,
        "handedness", handedness_names[settings->handedness], "language_proficiency",
        proficiency_names[settings->proficiency], "has_rounds", session->plan.has_rounds, "plan",
        plan_to_json(session), "model", json_text(settings->model), "uncued", settings->uncued,
        "timetable", timetable_to_json(&session->plan));
    return json_save(json, path, error);
}

static bool plan_from_json(struct session *session, json_t *trials, struct error *error)
{
    struct trial_plan *plan = &session->plan;
    plan->trials = allocate(json_array_size(trials), sizeof *plan->trials, error);
    for (; plan->trials && plan->count < json_array_size(trials); plan->count++) {
        struct planned_trial *trial = &plan->trials[plan->count];
        const char *label, *modality;
        int practice;
        if (json_unpack(json_array_get(trials, plan->count), "{ss si si ss sb}", "label", &label,
                        "round", &trial->round, "run", &trial->run, "modality", &modality,
                        "practice", &practice) != 0 ||
            !modality_from_name(modality, &trial->modality, error) ||
            trial->modality == MODALITY_BOTH) {
            return false;
        }
        trial->practice = practice;
        trial->prompt = paradigm_find_prompt(&session->paradigm, label);
        if (trial->prompt < 0 || trial->round < 0 || trial->run < 0 || trial->run == INT_MAX) {
            return false;
        }
    }
    return plan->count > 0;
}

/* A session that is not live may lack these keys. */
static bool live_from_json(struct session *session, json_t *json)
{
    struct trial_plan *plan = &session->plan;
    const char *model = json_string_value(json_object_get(json, "model"));
    json_t *times = json_object_get(json, "timetable");
    session->settings.uncued = json_is_true(json_object_get(json, "uncued"));
    plan->timed = json_array_size(times) > 0;
    for (size_t slot = 0; plan->timed && slot < plan->count; slot++) {
        struct planned_trial *trial = &plan->trials[slot];
        if (json_unpack(json_array_get(times, slot), "[FFF]", &trial->at, &trial->lasts,
                        &trial->since) != 0 ||
            trial->lasts < 0 || trial->since < 0 || trial->since > trial->at ||
            trial->at + trial->lasts > longest_replay_seconds) {
            return false;
        }
    }
    return text_copy(session->settings.model, PATH_SIZE, model ? model : "");
}

static bool settings_from_json(struct session *session, json_t *json, struct error *error)
{
    struct session_settings *settings = &session->settings;
    const char *participant, *modality, *source;
    json_int_t seed;
    double delay_ms;
    int sync_patch;
    json_t *plan;
    if (json_unpack(json, "{ss si ss ss sI sF sb so}", "participant", &participant, "session",
                    &session->number, "modality", &modality, "source", &source, "seed", &seed,
                    "device_delay_ms", &delay_ms, "sync_patch", &sync_patch, "plan", &plan) != 0 ||
        session->number < 1 || fabs(delay_ms) > 1000) {
        return false;
    }
    settings->seed = seed;
    session->plan.seed = (uint64_t)seed;
    session->plan.has_rounds = json_is_true(json_object_get(json, "has_rounds"));
    settings->device_delay = tick_from_seconds(delay_ms / 1000);
    settings->sync_patch = sync_patch;
    return session_check_participant(participant, error) &&
           text_copy(settings->participant, PARTICIPANT_SIZE, participant) &&
           text_copy(settings->source, PATH_SIZE, source) &&
           modality_from_name(modality, &settings->modality, error) &&
           plan_from_json(session, plan, error) && live_from_json(session, json);
}

static bool find_prefix(const char *folder, char prefix[PATH_SIZE], struct error *error)
{
    struct string_list names = {0};
    bool ok = folder_list(folder, &names, error);
    size_t i = 0;
    while (i < names.count && !text_ends_with(names.items[i], paradigm_suffix)) {
        i++;
    }
    ok = ok &&
         (i < names.count ||
          FAIL(error, "'%s' has no *%s file. %s", folder, paradigm_suffix, remedy)) &&
         path_format(prefix, error, "%s/%.*s", folder,
                     (int)(strlen(names.items[i]) - strlen(paradigm_suffix)), names.items[i]);
    string_list_destroy(&names);
    return ok;
}

bool session_file_load(struct session *session, const char *folder, struct error *error)
{
    char prefix[PATH_SIZE];
    char path[PATH_SIZE];
    if (!path_format(session->folder, error, "%s", folder) || !find_prefix(folder, prefix, error) ||
        !path_format(path, error, "%s%s", prefix, paradigm_suffix) ||
        !paradigm_read(&session->paradigm, path, error) ||
        !path_format(path, error, "%s%s", prefix, settings_suffix)) {
        return false;
    }
    json_t *json = json_open(path, SESSION_FORMAT, remedy, error);
    bool ok = json && (settings_from_json(session, json, error) ||
                       FAIL(error, "'%s' is damaged. %s", path, remedy));
    json_decref(json);
    return ok;
}

bool session_file_note_run(struct session *session, const char *stem, struct error *error)
{
    json_t *summary = run_summary_load(stem, error);
    json_t *slots = json_object_get(summary, "slots");
    for (size_t i = 0; i < json_array_size(slots); i++) {
        json_int_t slot = json_integer_value(json_array_get(slots, i));
        if (slot >= 0 && (size_t)slot < session->plan.count) {
            session->plan.trials[slot].recorded = true;
        }
    }
    bool ok = summary != NULL;
    json_decref(summary);
    return ok;
}
