/* The side of the Train screen: the recordings, the phase, the task and the recipe. */
#include <string.h>

#include "app/window/screens/train/training.h"
#include "base/text.h"
#include "study/session_index.h"

enum { FORM_ROW = 68, SUMMARY_HEIGHT = 40, SPEECH_ROW = CONTROL_HEIGHT + 12 };

struct train_request choices_request(const struct training *training)
{
    struct recipe_offer offer = recipe_offer_at(training->recipe);
    return (struct train_request){.recipe = offer.is_network ? NULL : offer.name,
                                  .classifier = offer.is_network ? offer.name : NULL,
                                  .task = training->tasks[training->task]->name};
}

static void find_tasks(const struct app *app, struct training *training)
{
    training->filter = app->workspace.filter;
    training->filter.phase = training->phase_count ? training->phases[training->phase] : PHASE_NONE;
    training->filter.speech_kind = training->speech ? speech_kinds[training->speech - 1] : NULL;
    training->task = training->task_count = 0;
    for (const struct task *task = tasks; task->name && training->task_count < TASKS_MAX; task++) {
        if (task == tasks || task_suits(task, &app->workspace.dataset, &training->filter)) {
            training->tasks[training->task_count++] = task;
        }
    }
}

static void find_phases(const struct app *app, struct training *training)
{
    bool present[PHASE_COUNT];
    enum phase usual = app->workspace.filter.phase ? app->workspace.filter.phase : PHASE_IMAGINE;
    dataset_phases(&app->workspace.dataset, present);
    training->phase = training->phase_count = 0;
    for (enum phase phase = PHASE_PROMPT; phase < PHASE_COUNT; phase++) {
        if (present[phase]) {
            training->phase = phase == usual ? training->phase_count : training->phase;
            training->phases[training->phase_count++] = phase;
        }
    }
}

static void find_kinds(const struct app *app, struct training *training)
{
    const struct dataset *dataset = &app->workspace.dataset;
    size_t present = 0;
    training->speech = 0;
    for (int k = 0; k < SPEECH_KINDS; k++) {
        bool has = false;
        for (size_t r = 0; r < dataset->count; r++) {
            has |= dataset->recordings[r].provenance.speech_kind == speech_kinds[k];
        }
        present += has;
        training->speech =
            has && app->workspace.filter.speech_kind == speech_kinds[k] ? k + 1 : training->speech;
    }
    training->has_both_kinds = present == SPEECH_KINDS;
}

/* With its folder, since a dataset may give every participant's file the same name. */
static const char *short_path(const char *path)
{
    const char *start = path_name(path);
    start -= start > path;
    while (start > path && start[-1] != '/') {
        start--;
    }
    return start;
}

static bool list_choices(const struct app *app, struct training *training, struct error *error)
{
    struct session_index index = {0};
    string_list_destroy(&training->paths);
    string_list_destroy(&training->names);
    bool ok = session_index_scan(&index, app->out, error);
    for (size_t i = 0; ok && i < index.count; i++) {
        const struct session_index_row *entry = &index.entries[i];
        ok = entry->recorded == 0 ||
             (string_list_add(&training->names, error, "%s, session %d: %s%s", entry->participant,
                              entry->number, entry->paradigm,
                              entry->modality == MODALITY_IMAGINED
                                  ? ""
                                  : phrase(", %s", modality_name(entry->modality))) &&
              string_list_add(&training->paths, error, "%s", entry->folder));
    }
    for (size_t i = 0; ok && i < app->workspace.paths.count; i++) {
        const char *path = app->workspace.paths.items[i];
        ok = string_list_find(&training->paths, path) >= 0 ||
             (string_list_add(&training->names, error, "%s", short_path(path)) &&
              string_list_add(&training->paths, error, "%s", path));
    }
    session_index_destroy(&index);
    return ok;
}

void choices_refresh(struct app *app, struct training *training)
{
    struct error error;
    if (!list_choices(app, training, &error)) {
        app_show_error(app, "The sessions cannot be listed", &error);
    }
    if (app->workspace.paths.count > 0) {
        training->list.selected = string_list_find(&training->paths, app->workspace.paths.items[0]);
    }
    if (training->generation != app->workspace.generation || training->task_count == 0) {
        training->generation = app->workspace.generation;
        find_phases(app, training);
        find_kinds(app, training);
        find_tasks(app, training);
    }
}

static void draw_recordings(struct app *app, struct training *training, struct rect area)
{
    struct ui *ui = &app->ui;
    struct rect caption = cut_top(&area, 20);
    if (ui_button(ui, cut_right(&caption, 56), "Add…", BUTTON_QUIET)) {
        app_browse(app);
    }
    ui_text(ui, caption, TYPE_CAPTION, ALIGN_LEFT, "Recordings");
    ui_list_begin(ui, &training->list, inset(area, -GAP_SMALL, 0), "recordings",
                  (int)training->paths.count, 32);
    for (struct list_row row; ui_list_next(ui, &training->list, &row);) {
        bool open = string_list_find(&app->workspace.paths, training->paths.items[row.index]) >= 0;
        ui_tick_box(ui, middle(cut_left(&row.rect, 18)), open);
        cut_left(&row.rect, GAP_SMALL);
        ui_text(ui, row.rect, open ? TYPE_BODY : TYPE_MUTED, ALIGN_LEFT,
                training->names.items[row.index]);
    }
    if (training->list.clicked || training->list.opened) {
        const char *path = training->paths.items[training->list.selected];
        app_set_open(app, path, string_list_find(&app->workspace.paths, path) < 0);
    }
}

static bool draw_choice(struct ui *ui, struct rect *area, const char *caption, const char *name,
                        const char *summary, int count, int *chosen)
{
    bool changed =
        ui_stepper(ui, ui_form_row(ui, area, caption), caption, name, 0, count - 1, chosen);
    if (summary) {
        struct rect note = cut_top(area, SUMMARY_HEIGHT);
        note.y -= GAP_SMALL;
        ui_paragraph(ui, &note, TYPE_SMALL, ALIGN_LEFT, summary);
    }
    return changed;
}

bool choices_draw(struct app *app, struct training *training, struct rect side, const char *button)
{
    static const char *const kinds[] = {"Both", "Imagined", "Inner"};
    struct ui *ui = &app->ui;
    struct rect card = ui_card(ui, side, NULL);
    struct rect choices = cut_bottom(&card, 2 * (FORM_ROW + SUMMARY_HEIGHT) + CONTROL_HEIGHT +
                                                (training->phase_count > 1 ? FORM_ROW : 0) +
                                                (training->has_both_kinds ? SPEECH_ROW : 0));
    cut_bottom(&card, GAP_SMALL);
    draw_recordings(app, training, card);
    if (training->has_both_kinds) {
        struct rect row = cut_top(&choices, SPEECH_ROW);
        if (ui_choice(ui, cut_top(&row, CONTROL_HEIGHT), "speech", kinds, 1 + SPEECH_KINDS,
                      &training->speech)) {
            find_tasks(app, training);
        }
    }
    if (training->phase_count > 1 &&
        draw_choice(ui, &choices, "Phase", phase_name(training->phases[training->phase]), NULL,
                    training->phase_count, &training->phase)) {
        find_tasks(app, training);
    }
    const struct task *task = training->tasks[training->task];
    struct recipe_offer recipe = recipe_offer_at(training->recipe);
    int recipe_count = 0;
    while (recipe_offer_at(recipe_count).name) {
        recipe_count++;
    }
    draw_choice(ui, &choices, "Task", task->name, task->summary, training->task_count,
                &training->task);
    draw_choice(ui, &choices, "Recipe", recipe.name, recipe.summary, recipe_count,
                &training->recipe);
    bool ready = app->workspace.dataset.count > 0;
    return ui_button(ui, choices, button, ready ? BUTTON_PRIMARY : BUTTON_DISABLED);
}

void choices_describe(const struct training *training, char text[CHOICES_SIZE])
{
    const struct trial_filter *filter = &training->filter;
    text[0] = '\0';
    text_append(text, CHOICES_SIZE, "Recipe %s · task %s", recipe_offer_at(training->recipe).name,
                training->tasks[training->task]->name);
    if (filter->phase != PHASE_NONE) {
        text_append(text, CHOICES_SIZE, " · phase %s", phase_name(filter->phase));
    }
    if (filter->speech_kind) {
        text_append(text, CHOICES_SIZE, " · %s speech", filter->speech_kind);
    } else if (training->has_both_kinds) {
        text_append(text, CHOICES_SIZE, " · both kinds of speech");
    }
}
