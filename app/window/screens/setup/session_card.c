#include "app/window/screens/setup/draft.h"
#include "base/text.h"

const char *draft_out(const struct draft *draft)
{
    return *draft->out ? draft->out : DEFAULT_OUT;
}

static void draw_basics(struct app *app, struct draft *draft, struct rect card)
{
    static const char *const modalities[] = {"Imagined", "Inner", "Both"};
    static const char *const captions[] = {"Kind of speech: feeling it spoken, without moving",
                                           "Kind of speech: hearing it in the inner voice",
                                           "Kind of speech: a set of runs of each"};
    struct ui *ui = &app->ui;
    participant_draw(ui, draft->participant, &card);
    ui_choice(ui, ui_form_row(ui, &card, captions[draft->modality]), "modality", modalities, 3,
              &draft->modality);
    source_form_draw(ui, &app->source, &card);
}

static void draw_details(struct app *app, struct draft *draft, struct rect card)
{
    struct ui *ui = &app->ui;
    ui_stepper(ui, ui_form_row(ui, &card, "Handedness"), "handedness",
               draft->handedness ? handedness_names[draft->handedness] : "not given", 0,
               HANDEDNESSES - 1, &draft->handedness);
    ui_stepper(ui, ui_form_row(ui, &card, "Proficiency in the prompts' language"), "proficiency",
               draft->proficiency ? proficiency_names[draft->proficiency] : "not given", 0,
               PROFICIENCIES - 1, &draft->proficiency);
    ui_field(ui, ui_form_row(ui, &card, "Save in"), "out", DEFAULT_OUT, draft->out,
             sizeof draft->out);
    ui_checkbox(ui, cut_top(&card, 32), "Give the participant a separate window",
                &app->stage.wanted);
    ui_checkbox(ui, cut_top(&card, 32), "Show a patch for a photodiode", &draft->sync_patch);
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

static void check_sound(struct app *app, struct draft *draft, const struct paradigm *paradigm)
{
    char voices[PATH_SIZE];
    bool ok =
        session_voice_folder(voices, draft_out(draft), draft->participant, &draft->sound_check) &&
        acquisition_try_sound(&app->acquisition, paradigm, paradigm->prompts, voices,
                              &draft->sound_check);
    draft->sound_tone = ok ? TONE_NEUTRAL : TONE_WARNING;
    if (ok) {
        error_set(&draft->sound_check, ERROR_FAILED,
                  "That was '%s'. If the participant did not hear it clearly, turn it up or choose "
                  "other speakers.",
                  paradigm->prompts->symbol);
    }
}

static void draw_sound(struct app *app, struct draft *draft, struct rect card)
{
    struct ui *ui = &app->ui;
    struct acquisition *acquisition = &app->acquisition;
    struct paradigm paradigm;
    bool valid = !draft_paradigm(draft, &paradigm);
    bool named = session_check_participant(draft->participant, &(struct error){0});
    if (draw_device(ui, &card, false, &draft->output_device, acquisition->output_device)) {
        mixer_close(&acquisition->mixer);
    }
    if (draw_device(ui, &card, true, &draft->input_device, acquisition->input_device)) {
        microphone_close(&acquisition->microphone);
    }
    struct rect row = cut_top(&card, CONTROL_HEIGHT);
    if (ui_button_left(ui, &row, "Play a cue", valid ? BUTTON_PLAIN : BUTTON_DISABLED)) {
        check_sound(app, draft, &paradigm);
    }
    if (ui_button_left(ui, &row, "Record own voice…",
                       valid && named ? BUTTON_PLAIN : BUTTON_DISABLED)) {
        app_go(app, SCREEN_VOICE);
    }
    cut_top(&card, GAP_SMALL);
    ui_checkbox(ui, cut_top(&card, 32), "Cue in their own voice, where recorded",
                &draft->paradigm.own_voice);
    cut_top(&card, GAP_SMALL);
    if (*draft->sound_check.message) {
        ui_notice(ui, &card, draft->sound_tone, NULL, draft->sound_check.message);
    }
}

void draft_draw_session(struct app *app, struct draft *draft, struct rect card)
{
    enum { TAB_BASICS, TAB_DETAILS, TAB_SOUND, TABS };
    static const char *const tabs[TABS] = {"Session", "Details", "Sound"};
    struct ui *ui = &app->ui;
    card = ui_card(ui, card, NULL);
    if (ui_choice(ui, cut_top(&card, 32), "tab", tabs, TABS, &draft->tab) &&
        draft->tab == TAB_SOUND) {
        draft->sound_check.message[0] = '\0';
        draft->sound_tone = TONE_WARNING;
        mixer_open(&app->acquisition.mixer, app->acquisition.output_device, &draft->sound_check);
    }
    cut_top(&card, GAP);
    if (draft->tab == TAB_BASICS) {
        draw_basics(app, draft, card);
    } else if (draft->tab == TAB_DETAILS) {
        draw_details(app, draft, card);
    } else {
        draw_sound(app, draft, card);
    }
}
