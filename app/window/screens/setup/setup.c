#include "app/window/screens/setup/setup.h"

#include "app/window/preferences.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/os/path.h"
#include "base/text.h"
#include "paradigm/paradigm_file.h"

static void enter(void *state)
{
    struct setup_screen *setup = state;
    struct error error;
    session_flow_close_idle(setup->form->flow);
    setup->changed = true;
    if (setup->presets.count == 0) {
        text_copy(setup->out, sizeof setup->out, setup->form->out);
        if (!paradigm_list_presets(&setup->presets, &error)) {
            dialog_show_message(setup->dialogs, "The paradigms cannot be listed", error.message);
        } else if (!*setup->loaded && setup->presets.count > 0) {
            setup_load(setup, setup->presets.items[0]);
        }
        setup->preset = MAX(string_list_find(&setup->presets, setup->loaded), 0);
    }
    ui_focus(setup->ui, "participant");
}

static void destroy(void *state)
{
    string_list_destroy(&((struct setup_screen *)state)->presets);
}

static void begin(const struct setup_screen *setup)
{
    struct error error;
    struct session_settings settings = form_settings(setup->form, setup->participant);
    text_copy(settings.out, sizeof settings.out, setup_out(setup));
    settings.modality = (enum modality)setup->modality;
    settings.rig.sync_patch = setup->sync_patch;
    settings.handedness = setup->handedness;
    settings.proficiency = setup->proficiency;
    struct session *session = session_create(&settings, &setup->planned, &error);
    if (session) {
        text_copy(setup->form->out, PATH_SIZE, settings.out);
    }
    form_start(setup->form, session, &error);
}

/* Returns what is wrong with the choices, or NULL. */
static const char *apply_choices(const struct setup_screen *setup, struct paradigm *paradigm)
{
    *paradigm = setup->paradigm;
    paradigm_keep_chosen(paradigm, setup->chosen);
    if (paradigm->prompt_count == 0) {
        return "Choose at least one prompt.";
    }
    paradigm_set_rounds(paradigm, setup->rounds);
    paradigm->order = setup->shuffled ? ORDER_ROUNDS : paradigm->order;
    for (size_t i = 0; i < paradigm->phase_count; i++) {
        double *seconds = &paradigm->phases[i].seconds;
        if (!text_to_number(setup->seconds[i], seconds) || *seconds < 0.05 || *seconds > 3600) {
            return "A phase lasts from 0.05 to 3600 seconds.";
        }
    }
    return NULL;
}

static void plan_session(struct setup_screen *setup)
{
    struct trial_plan plan = {0};
    struct plan_request request = {.modality = (enum modality)setup->modality};
    setup->changed = false;
    setup->problem = apply_choices(setup, &setup->planned);
    setup->length[0] = '\0';
    if (!setup->problem &&
        trial_plan_create(&plan, &setup->planned, &request, &(struct error){0})) {
        size_t runs = (size_t)trial_plan_runs(&plan);
        text_append(setup->length, sizeof setup->length,
                    "%zu trial%s in %zu run%s · %s without breaks", plan.count, plural(plan.count),
                    runs, plural(runs),
                    phrase_duration(trial_plan_seconds(&plan, &setup->planned)));
    }
    trial_plan_destroy(&plan);
}

static void draw(struct ui *ui, void *state, struct rect page)
{
    struct setup_screen *setup = state;
    if (form_draw_under_way(ui, setup->form, page)) {
        return;
    }
    if (setup->changed) {
        plan_session(setup);
    }
    page = centred(page, PAGE_WIDTH, page.h);
    ui_page_heading(ui, &page, "Set up a session", "Nothing is recorded until you start a run.");
    struct rect cards = cut_top(&page, FORM_HEIGHT);
    cut_top(&page, GAP);
    setup_draw_session(ui, setup, cut_left(&cards, cards.w * FORM_SIDE_SHARE));
    cut_left(&cards, GAP);
    setup_draw_paradigm(ui, setup, cards);
    if (form_draw_footer(ui, page, setup->length, setup->problem, setup->participant)) {
        begin(setup);
    }
}

/* The study's choices are kept between starts, and none of the participant's. */
static json_t *keep(const void *state)
{
    const struct setup_screen *setup = state;
    json_t *prompts = json_object();
    json_t *seconds = json_object();
    for (size_t p = 0; p < setup->paradigm.prompt_count; p++) {
        prompts = json_extended(prompts, setup->paradigm.prompts[p].label,
                                json_boolean(setup->chosen[p]));
    }
    for (size_t i = 0; i < setup->paradigm.phase_count; i++) {
        seconds = json_extended(seconds, setup->paradigm.phases[i].phase.name,
                                json_text(setup->seconds[i]));
    }
    return json_pack("{so si so si si sb so sb sb so so}", "paradigm", json_text(setup->loaded),
                     "modality", setup->modality, "prompts", prompts, "repetitions", setup->rounds,
                     "practice", setup->paradigm.practice, "shuffled", setup->shuffled, "seconds",
                     seconds, "own_voice", setup->paradigm.own_voice, "sync_patch",
                     setup->sync_patch, "speakers", json_text(setup->media->output_device),
                     "microphone", json_text(setup->media->input_device));
}

/* A file of the user's may have been edited since, so it is read afresh and has the last word. */
static void recall_paradigm(struct setup_screen *setup, json_t *json)
{
    char name[PATH_SIZE] = "";
    struct error ignored;
    recall_text(json, "paradigm", name, sizeof name);
    if (!*name || !setup_read(setup, name, &ignored)) {
        return;
    }
    if (path_is_absolute(name)) {
        text_copy(setup->file, sizeof setup->file, name);
        return;
    }
    for (size_t p = 0; p < setup->paradigm.prompt_count; p++) {
        recall_switch(json_object_get(json, "prompts"), setup->paradigm.prompts[p].label,
                      &setup->chosen[p]);
    }
    for (size_t i = 0; i < setup->paradigm.phase_count; i++) {
        recall_text(json_object_get(json, "seconds"), setup->paradigm.phases[i].phase.name,
                    setup->seconds[i], sizeof *setup->seconds);
    }
    recall_integer(json, "repetitions", 1, ROUNDS_MAX, &setup->rounds);
    recall_integer(json, "practice", 0, PRACTICE_MAX, &setup->paradigm.practice);
    recall_switch(json, "shuffled", &setup->shuffled);
    recall_switch(json, "own_voice", &setup->paradigm.own_voice);
}

static void recall(void *state, json_t *json)
{
    struct setup_screen *setup = state;
    recall_integer(json, "modality", 0, MODALITY_BOTH, &setup->modality);
    recall_switch(json, "sync_patch", &setup->sync_patch);
    recall_text(json, "speakers", setup->media->output_device, AUDIO_NAME_SIZE);
    recall_text(json, "microphone", setup->media->input_device, AUDIO_NAME_SIZE);
    recall_paradigm(setup, json);
}

static const struct key_help keys[] = {
    {"Ctrl+U", "Clear the field"},
    {"Ctrl+V", "Paste"},
    {0},
};

const struct screen setup_screen = {"Setup", keys, draw, enter, destroy, keep, recall};
