/* The choices that Setup keeps between starts: those of the study, and none of the participant. */
#include "app/window/preferences.h"
#include "app/window/screens/setup/draft.h"
#include "base/os/path.h"
#include "base/text.h"

json_t *draft_keep(const struct app *app, const void *state)
{
    const struct draft *draft = state;
    json_t *prompts = json_object();
    json_t *seconds = json_object();
    for (size_t p = 0; p < draft->paradigm.prompt_count; p++) {
        prompts = json_extended(prompts, draft->paradigm.prompts[p].label,
                                json_boolean(draft->chosen[p]));
    }
    for (size_t i = 0; i < draft->paradigm.phase_count; i++) {
        seconds = json_extended(seconds, phase_name(draft->paradigm.phases[i].phase),
                                json_text(draft->seconds[i]));
    }
    return json_pack("{so si so si si sb so sb sb so so}", "paradigm", json_text(draft->loaded),
                     "modality", draft->modality, "prompts", prompts, "repetitions", draft->rounds,
                     "practice", draft->paradigm.practice, "shuffled", draft->shuffled, "seconds",
                     seconds, "own_voice", draft->paradigm.own_voice, "sync_patch",
                     draft->sync_patch, "speakers", json_text(app->acquisition.output_device),
                     "microphone", json_text(app->acquisition.input_device));
}

/* A file of the user's may have been edited since, so it is read afresh and has the last word. */
static void recall_paradigm(struct draft *draft, json_t *json)
{
    char name[PATH_SIZE] = "";
    struct error ignored;
    recall_text(json, "paradigm", name, sizeof name);
    if (!*name || !draft_read(draft, name, &ignored)) {
        return;
    }
    if (path_is_absolute(name)) {
        text_copy(draft->file, sizeof draft->file, name);
        return;
    }
    for (size_t p = 0; p < draft->paradigm.prompt_count; p++) {
        recall_switch(json_object_get(json, "prompts"), draft->paradigm.prompts[p].label,
                      &draft->chosen[p]);
    }
    for (size_t i = 0; i < draft->paradigm.phase_count; i++) {
        recall_text(json_object_get(json, "seconds"), phase_name(draft->paradigm.phases[i].phase),
                    draft->seconds[i], sizeof *draft->seconds);
    }
    recall_integer(json, "repetitions", 1, ROUNDS_MAX, &draft->rounds);
    recall_integer(json, "practice", 0, PRACTICE_MAX, &draft->paradigm.practice);
    recall_switch(json, "shuffled", &draft->shuffled);
    recall_switch(json, "own_voice", &draft->paradigm.own_voice);
}

void draft_recall(struct app *app, void *state, json_t *json)
{
    struct draft *draft = state;
    recall_integer(json, "modality", 0, MODALITY_BOTH, &draft->modality);
    recall_switch(json, "sync_patch", &draft->sync_patch);
    recall_text(json, "speakers", app->acquisition.output_device, AUDIO_NAME_SIZE);
    recall_text(json, "microphone", app->acquisition.input_device, AUDIO_NAME_SIZE);
    recall_paradigm(draft, json);
}
