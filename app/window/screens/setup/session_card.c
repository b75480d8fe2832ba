/* Setup's first card: the participant, the source, and the sound. */
#include "app/window/screens/setup/setup.h"
#include "base/text.h"

const char *setup_out(const struct setup_screen *setup)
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
        session_voice_folder(voices, setup_out(setup), setup->participant, &setup->sound_check) &&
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
        voice_screen_open(setup->voice, &setup->planned, setup_out(setup), setup->participant,
                          (struct callback){use_own_voice, setup});
    }
    cut_top(&card, GAP_SMALL);
    setup->changed |= ui_checkbox(ui, cut_top(&card, 32), "Cue in their own voice, where recorded",
                                  &setup->paradigm.own_voice);
    cut_top(&card, GAP_SMALL);
    if (*setup->sound_check.message) {
        ui_notice(ui, &card, setup->sound_tone, NULL, setup->sound_check.message);
    }
}

void setup_draw_session(struct ui *ui, struct setup_screen *setup, struct rect card)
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
