/* The Setup screen: who is recorded, from which source, and with which paradigm. */
#include <string.h>

#include "app/window/preferences.h"
#include "app/window/screens/screens.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/os/path.h"
#include "base/text.h"
#include "paradigm/paradigm_file.h"

enum { CHIP_ROWS = 2, CHIP_PITCH = CONTROL_HEIGHT + GAP_SMALL };

/* Loads a preset or a file, and starts its choices afresh. */
static bool read_paradigm(struct setup_screen *setup, const char *name, struct error *error)
{
    struct paradigm paradigm;
    if (!paradigm_load(&paradigm, name, error) ||
        !paradigm_choose_prompts(&paradigm, NULL, setup->chosen, error)) {
        return false;
    }
    if (path_is_folder(name) || !path_resolve(name, setup->loaded)) {
        text_copy(setup->loaded, sizeof setup->loaded, name);
    }
    setup->paradigm = paradigm;
    setup->rounds = paradigm_rounds(&paradigm);
    setup->shuffled = false;
    setup->changed = true;
    for (size_t i = 0; i < paradigm.phase_count; i++) {
        snprintf(setup->seconds[i], sizeof *setup->seconds, "%g", paradigm.phases[i].seconds);
    }
    return true;
}

static void load_paradigm(struct setup_screen *setup, const char *name)
{
    struct error error;
    if (!read_paradigm(setup, name, &error)) {
        dialog_show_message(setup->navigation, "The paradigm cannot be read", error.message);
    }
}

static void draw_chips(struct ui *ui, struct setup_screen *setup, struct rect area)
{
    const struct paradigm *paradigm = &setup->paradigm;
    double widest = 0;
    for (size_t i = 0; i < paradigm->prompt_count; i++) {
        widest = fmax(widest, ui_text_width(ui, TYPE_HEADING, paradigm->prompts[i].symbol));
    }
    int columns = CLAMP((int)(area.w / (widest + 18)), 1, 8);
    int rows = ((int)paradigm->prompt_count + columns - 1) / columns;
    ui_scrollbar(ui, &area, "prompts", rows * CHIP_PITCH - GAP_SMALL, &setup->prompt_scroll);
    canvas_clip(&ui->canvas, inset(area, -GAP_TIGHT, -GAP_TIGHT));
    for (int i = 0; i < (int)paradigm->prompt_count; i++) {
        int line = i / columns;
        struct rect row = {area.x, area.y + line * CHIP_PITCH - setup->prompt_scroll, area.w,
                           CONTROL_HEIGHT};
        setup->changed |= ui_chip(ui, column_of(row, i % columns, columns, GAP_SMALL),
                                  phrase("prompt %s", paradigm->prompts[i].label),
                                  paradigm->prompts[i].symbol, &setup->chosen[i]);
    }
    canvas_unclip(&ui->canvas);
}

static void draw_prompts(struct ui *ui, struct setup_screen *setup, struct rect *card)
{
    struct rect caption = cut_top(card, 24);
    bool all = true;
    for (size_t i = 0; i < setup->paradigm.prompt_count; i++) {
        all &= setup->chosen[i];
    }
    if (ui_button(ui, cut_right(&caption, 56), all ? "None" : "All", BUTTON_QUIET)) {
        memset(setup->chosen, !all, sizeof setup->chosen);
        setup->changed = true;
    }
    if (setup->paradigm.order != ORDER_ROUNDS) {
        setup->changed |=
            ui_checkbox(ui, cut_right(&caption, 190), "Shuffle them instead", &setup->shuffled);
    }
    ui_text(ui, caption, TYPE_CAPTION, ALIGN_LEFT, "Prompts");
    cut_top(card, GAP_TIGHT);
    draw_chips(ui, setup, take_top(card, CHIP_ROWS * CHIP_PITCH - GAP_SMALL, 12));
}

static void draw_lengths(struct ui *ui, struct setup_screen *setup, struct rect row)
{
    const struct paradigm *paradigm = &setup->paradigm;
    for (size_t i = 0; i < paradigm->phase_count; i++) {
        const struct phase_plan *phase = &paradigm->phases[i];
        struct rect cell = column_of(row, (int)i, (int)MAX(paradigm->phase_count, 4), GAP_SMALL);
        struct rect field = ui_form_row(ui, &cell, phrase("%s (s)", phase->phase.name));
        if (phase->until_click) {
            ui_text(ui, field, TYPE_MUTED, ALIGN_LEFT, "until a click");
        } else {
            setup->changed |= ui_field(ui, field, phase->phase.name, "", setup->seconds[i],
                                       sizeof *setup->seconds);
        }
    }
}

static void save(const struct setup_screen *setup)
{
    struct error message;
    const char *problem = setup->problem;
    bool ok = (!problem || FAIL(&message, "%s", problem)) &&
              (!path_exists(setup->file) ||
               FAIL(&message, "'%s' exists already. Choose another name.", setup->file)) &&
              paradigm_save(&setup->planned, setup->file, &message);
    if (ok) {
        error_set(&message, ERROR_FAILED,
                  "Load '%s' here, or give it to --paradigm, to run it again.", setup->file);
    }
    dialog_show_message(setup->navigation,
                        ok ? "The paradigm is saved" : "The paradigm was not saved",
                        message.message);
}

static void draw_file(struct ui *ui, struct setup_screen *setup, struct rect row)
{
    enum button_style style = *setup->file ? BUTTON_PLAIN : BUTTON_DISABLED;
    ui_field(ui, cut_left(&row, row.w - 2 * (68 + GAP_SMALL)), "file",
             "Your own file, such as mine.ini", setup->file, sizeof setup->file);
    cut_left(&row, GAP_SMALL);
    if (ui_button(ui, column_of(row, 0, 2, GAP_SMALL), "Load", style)) {
        load_paradigm(setup, setup->file);
    }
    if (ui_button(ui, column_of(row, 1, 2, GAP_SMALL), "Save", style)) {
        save(setup);
    }
}

static void draw_paradigm_card(struct ui *ui, struct setup_screen *setup, struct rect card)
{
    card = ui_card(ui, card, NULL);
    struct rect row = cut_top(&card, 64);
    struct rect left = cut_left(&row, row.w * 0.42);
    struct rect right = column_of(row, 1, 2, GAP_SMALL);
    struct rect centre = column_of(inset(row, GAP_SMALL, 0), 0, 2, GAP_SMALL);
    if (ui_stepper(ui, ui_form_row(ui, &left, "Paradigm"), "preset", setup->paradigm.title, 0,
                   (int)MAX(setup->presets.count, 1) - 1, &setup->preset)) {
        load_paradigm(setup, setup->presets.items[setup->preset]);
    }
    setup->changed |= ui_stepper(ui, ui_form_row(ui, &centre, "Repetitions"), "rounds",
                                 phrase("%d", setup->rounds), 1, ROUNDS_MAX, &setup->rounds);
    setup->changed |= ui_stepper(ui, ui_form_row(ui, &right, "Practice trials"), "practice",
                                 phrase("%d", setup->paradigm.practice), 0, PRACTICE_MAX,
                                 &setup->paradigm.practice);
    const char *warning = setup->shuffled ? NULL : paradigm_order_warning(&setup->paradigm);
    struct rect about = cut_top(&card, 92);
    struct rect kept = cut_bottom(&about, warning ? 68 : 0);
    ui_paragraph(ui, &about, TYPE_MUTED, ALIGN_LEFT, setup->paradigm.description);
    cut_top(&about, GAP_TIGHT);
    if (warning) {
        ui_notice(ui, &kept, TONE_WARNING, NULL, warning);
    } else {
        card.y -= about.h - GAP_TIGHT;
        card.h += about.h - GAP_TIGHT;
    }
    draw_prompts(ui, setup, &card);
    draw_lengths(ui, setup, cut_top(&card, 68));
    draw_file(ui, setup, cut_bottom(&card, CONTROL_HEIGHT));
}

static const char *out_folder(const struct setup_screen *setup)
{
    return *setup->out ? setup->out : DEFAULT_OUT;
}

static void draw_basics(struct ui *ui, struct setup_screen *setup, struct rect card)
{
    static const char *const modalities[] = {"Imagined", "Inner", "Both"};
    static const char *const captions[] = {"Kind of speech: feeling it spoken, without moving",
                                           "Kind of speech: hearing it in the inner voice",
                                           "Kind of speech: a set of runs of each"};
    form_draw_participant(ui, setup->participant, &card);
    setup->changed |= ui_choice(ui, ui_form_row(ui, &card, captions[setup->modality]), "modality",
                                modalities, 3, &setup->modality);
    form_draw_source(ui, setup->form, &card);
}

static void draw_details(struct ui *ui, struct setup_screen *setup, struct rect card)
{
    ui_stepper(ui, ui_form_row(ui, &card, "Handedness"), "handedness",
               setup->handedness ? handedness_names[setup->handedness] : "not given", 0,
               HANDEDNESSES - 1, &setup->handedness);
    ui_stepper(ui, ui_form_row(ui, &card, "Proficiency in the prompts' language"), "proficiency",
               setup->proficiency ? proficiency_names[setup->proficiency] : "not given", 0,
               PROFICIENCIES - 1, &setup->proficiency);
    static const char *const mains[MAINS_CHOICES] = {"Not given", "50 Hz", "60 Hz"};
    ui_choice(ui, ui_form_row(ui, &card, "Mains frequency where you record"), "mains", mains,
              MAINS_CHOICES, &setup->form->mains);
    ui_field(ui, ui_form_row(ui, &card, "Save in"), "out", DEFAULT_OUT, setup->out,
             sizeof setup->out);
    ui_checkbox(ui, cut_top(&card, 32), "Give the participant a separate window",
                &setup->participant_window->wanted);
    ui_checkbox(ui, cut_top(&card, 32), "Show a patch for a photodiode", &setup->sync_patch);
}

static bool draw_device(struct ui *ui, struct rect *card, bool capture, int *chosen,
                        char name[AUDIO_NAME_SIZE])
{
    const char *caption = capture ? "Microphone" : "Speakers";
    int count = SDL_WasInit(SDL_INIT_AUDIO) ? SDL_GetNumAudioDevices(capture) : 0;
    bool changed =
        ui_stepper(ui, ui_form_row(ui, card, caption), caption,
                   *name ? name : "The system's default", 0, count > 0 ? count : 0, chosen);
    if (changed) {
        const char *found = *chosen ? SDL_GetAudioDeviceName(*chosen - 1, capture) : NULL;
        text_copy(name, AUDIO_NAME_SIZE, found ? found : "");
    }
    return changed;
}

static void check_sound(struct setup_screen *setup, const struct paradigm *paradigm)
{
    char voices[PATH_SIZE];
    bool ok =
        session_voice_folder(voices, out_folder(setup), setup->participant, &setup->sound_check) &&
        media_try_sound(setup->media, paradigm, paradigm->prompts, voices, &setup->sound_check);
    setup->sound_tone = ok ? TONE_NEUTRAL : TONE_WARNING;
    if (ok) {
        error_set(&setup->sound_check, ERROR_FAILED,
                  "That was '%s'. If the participant did not hear it clearly, turn it up or choose "
                  "other speakers.",
                  paradigm->prompts->symbol);
    }
}

static void use_own_voice(void *context)
{
    struct setup_screen *setup = context;
    setup->paradigm.own_voice = setup->changed = true;
}

static void draw_sound(struct ui *ui, struct setup_screen *setup, struct rect card)
{
    struct media *media = setup->media;
    bool valid = !setup->problem;
    bool named = session_check_participant(setup->participant, &(struct error){0});
    if (draw_device(ui, &card, false, &setup->output_device, media->output_device)) {
        mixer_close(&media->mixer);
    }
    if (draw_device(ui, &card, true, &setup->input_device, media->input_device)) {
        microphone_close(&media->microphone);
    }
    struct rect row = cut_top(&card, CONTROL_HEIGHT);
    if (ui_button_left(ui, &row, "Play a cue", valid ? BUTTON_PLAIN : BUTTON_DISABLED)) {
        check_sound(setup, &setup->planned);
    }
    if (ui_button_left(ui, &row, "Record own voice…",
                       valid && named ? BUTTON_PLAIN : BUTTON_DISABLED)) {
        voice_screen_open(setup->voice, &setup->planned, out_folder(setup), setup->participant,
                          (struct callback){use_own_voice, setup});
    }
    cut_top(&card, GAP_SMALL);
    setup->changed |=
        ui_checkbox(ui, take_top(&card, 32, GAP_SMALL), "Cue in their own voice, where recorded",
                    &setup->paradigm.own_voice);
    if (*setup->sound_check.message) {
        ui_notice(ui, &card, setup->sound_tone, NULL, setup->sound_check.message);
    }
}

static void draw_session_card(struct ui *ui, struct setup_screen *setup, struct rect card)
{
    enum { TAB_BASICS, TAB_DETAILS, TAB_SOUND, TABS };
    static const char *const tabs[TABS] = {"Session", "Details", "Sound"};
    card = ui_card(ui, card, NULL);
    if (ui_choice(ui, cut_top(&card, 32), "tab", tabs, TABS, &setup->tab) &&
        setup->tab == TAB_SOUND) {
        setup->sound_check.message[0] = '\0';
        setup->sound_tone = TONE_WARNING;
        mixer_open(&setup->media->mixer, setup->media->output_device, &setup->sound_check);
    }
    cut_top(&card, GAP);
    if (setup->tab == TAB_BASICS) {
        draw_basics(ui, setup, card);
    } else if (setup->tab == TAB_DETAILS) {
        draw_details(ui, setup, card);
    } else {
        draw_sound(ui, setup, card);
    }
}

static void enter(void *state)
{
    struct setup_screen *setup = state;
    struct error error;
    session_flow_close_idle(setup->form->flow);
    setup->changed = true;
    if (setup->presets.count == 0) {
        text_copy(setup->out, sizeof setup->out, setup->form->out);
        if (!paradigm_list_presets(&setup->presets, &error)) {
            dialog_show_message(setup->navigation, "The paradigms cannot be listed", error.message);
        } else if (!*setup->loaded && setup->presets.count > 0) {
            load_paradigm(setup, setup->presets.items[0]);
        }
        setup->preset = MAX(string_list_find(&setup->presets, setup->loaded), 0);
    }
    ui_focus(setup->navigation->ui, "participant");
}

static void destroy(void *state)
{
    string_list_destroy(&((struct setup_screen *)state)->presets);
}

static void begin(const struct setup_screen *setup)
{
    struct error error;
    struct session_settings settings = form_settings(setup->form, setup->participant);
    text_copy(settings.out, sizeof settings.out, out_folder(setup));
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
    struct rect cards = take_top(&page, FORM_HEIGHT, GAP);
    draw_session_card(ui, setup, cut_left(&cards, cards.w * FORM_SIDE_SHARE));
    cut_left(&cards, GAP);
    draw_paradigm_card(ui, setup, cards);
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
    if (!*name || !read_paradigm(setup, name, &ignored)) {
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
