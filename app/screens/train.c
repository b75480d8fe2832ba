/* The Train screen: choose recordings, a task and a recipe, and read the result. */
#include <string.h>

#include "analysis/evaluation/trainer.h"
#include "app/screens/readout_view.h"
#include "app/ui/list.h"
#include "session/catalogue.h"
#include "storage/import.h"

enum { TASKS_MAX = 32, SIDE_WIDTH = 272 };

struct training {
    unsigned generation;
    /* What can be ticked: the open paths, then the dataset's other sessions. */
    struct string_list paths, names;
    struct list list;
    enum phase phases[PHASE_COUNT];
    const struct task *tasks[TASKS_MAX];
    int phase_count, task_count;
    int phase, task, recipe;
    struct readout_view view;
    /* For the task. */
    const struct library *library;
    struct trial_filter filter;
    struct train_request request;
    struct readout result;
};

static void find_tasks(const struct app *app, struct training *training)
{
    training->filter = app->library.filter;
    training->filter.phase = training->phase_count ? training->phases[training->phase] : PHASE_NONE;
    training->task = training->task_count = 0;
    for (const struct task *task = tasks; task->name && training->task_count < TASKS_MAX; task++) {
        if (task == tasks || task_suits(task, &app->library.dataset, &training->filter)) {
            training->tasks[training->task_count++] = task;
        }
    }
}

static void find_phases(const struct app *app, struct training *training)
{
    bool present[PHASE_COUNT];
    enum phase usual = app->library.filter.phase ? app->library.filter.phase : PHASE_IMAGINE;
    dataset_phases(&app->library.dataset, present);
    training->phase = training->phase_count = 0;
    for (enum phase phase = PHASE_PROMPT; phase < PHASE_COUNT; phase++) {
        if (present[phase]) {
            training->phase = phase == usual ? training->phase_count : training->phase;
            training->phases[training->phase_count++] = phase;
        }
    }
}

static bool list_choices(const struct app *app, struct training *training, struct error *error)
{
    struct catalogue catalogue = {0};
    string_list_destroy(&training->paths);
    string_list_destroy(&training->names);
    bool ok = catalogue_scan(&catalogue, app->out, error);
    for (size_t i = 0; ok && i < catalogue.count; i++) {
        const struct catalogue_entry *entry = &catalogue.entries[i];
        ok = entry->recorded == 0 ||
             (string_list_add(&training->names, error, "%s, session %d, %s", entry->participant,
                              entry->number, modality_name(entry->modality)) &&
              string_list_add(&training->paths, error, "%s", entry->folder));
    }
    for (size_t i = 0; ok && i < app->library.paths.count; i++) {
        const char *path = app->library.paths.items[i];
        ok = string_list_find(&training->paths, path) >= 0 ||
             (string_list_add(&training->names, error, "%s", path_name(path)) &&
              string_list_add(&training->paths, error, "%s", path));
    }
    catalogue_destroy(&catalogue);
    return ok;
}

static void enter(struct app *app, void *state)
{
    struct training *training = state;
    struct error error;
    if (!list_choices(app, training, &error)) {
        app_show_error(app, "The sessions cannot be listed", &error);
    }
    if (app->library.paths.count > 0) {
        training->list.selected = string_list_find(&training->paths, app->library.paths.items[0]);
    }
    if (training->generation != app->library.generation || training->task_count == 0) {
        training->generation = app->library.generation;
        find_phases(app, training);
        find_tasks(app, training);
    }
}

static void destroy(void *state)
{
    struct training *training = state;
    string_list_destroy(&training->paths);
    string_list_destroy(&training->names);
    readout_destroy(&training->result);
}

static void toggle(struct app *app, const char *path)
{
    struct library *library = &app->library;
    struct error error;
    string_list_destroy(&library->wanted);
    bool ok = true;
    for (size_t i = 0; ok && i < library->paths.count; i++) {
        ok = strcmp(library->paths.items[i], path) == 0 ||
             string_list_add(&library->wanted, &error, "%s", library->paths.items[i]);
    }
    if (ok && string_list_find(&library->paths, path) < 0) {
        ok = string_list_add(&library->wanted, &error, "%s", path);
    }
    if (!ok) {
        app_show_error(app, "Cannot open that", &error);
    } else if (library->wanted.count > 0) {
        app_load_wanted(app, SCREEN_TRAIN);
    }
}

static void draw_recordings(struct app *app, struct training *training, struct rect area)
{
    struct ui *ui = &app->ui;
    ui_text(ui, cut_top(&area, 20), TYPE_CAPTION, ALIGN_LEFT, "Recordings");
    ui_list_begin(ui, &training->list, inset(area, -GAP_SMALL, 0), "recordings",
                  (int)training->paths.count, 32);
    for (struct list_row row; ui_list_next(ui, &training->list, &row);) {
        bool open = string_list_find(&app->library.paths, training->paths.items[row.index]) >= 0;
        ui_tick_box(ui, middle(cut_left(&row.rect, 18)), open);
        cut_left(&row.rect, GAP_SMALL);
        ui_text(ui, row.rect, open ? TYPE_BODY : TYPE_MUTED, ALIGN_LEFT,
                training->names.items[row.index]);
    }
    if (training->list.clicked || training->list.opened) {
        toggle(app, training->paths.items[training->list.selected]);
    }
}

static bool work(void *context, struct progress *progress, struct error *error)
{
    struct training *training = context;
    struct dataset reviewed = {0};
    bool ok =
        library_reviewed(training->library, &reviewed, progress, error) &&
        train(&training->result, &reviewed, &training->filter, &training->request, progress, error);
    if (!ok) {
        import_explain_failure(&training->library->dataset, error);
    }
    dataset_destroy(&reviewed);
    return ok;
}

static void show_result(struct app *app, void *context)
{
    struct training *training = context;
    readout_destroy(&app->readout);
    app->readout = training->result;
    training->result = (struct readout){0};
    training->view = (struct readout_view){0};
}

static void start(struct app *app, struct training *training)
{
    app->train_at_once = false;
    training->library = &app->library;
    training->request = (struct train_request){.recipe = recipes[training->recipe].name,
                                               .task = training->tasks[training->task]->name};
    app_start_task(app, (struct task_spec){"Training", true, work, training, show_result});
}

static bool draw_choice(struct ui *ui, struct rect *area, const char *caption, const char *name,
                        const char *summary, int count, int *chosen)
{
    bool changed =
        ui_stepper(ui, ui_form_row(ui, area, caption), caption, name, 0, count - 1, chosen);
    if (summary) {
        struct rect note = cut_top(area, 40);
        note.y -= GAP_SMALL;
        ui_paragraph(ui, &note, TYPE_SMALL, ALIGN_LEFT, summary);
    }
    return changed;
}

static void draw_side(struct app *app, struct training *training, struct rect side)
{
    struct ui *ui = &app->ui;
    struct rect card = ui_card(ui, side, NULL);
    struct rect choices =
        cut_bottom(&card, 2 * 108 + CONTROL_HEIGHT + (training->phase_count > 1 ? 68 : 0));
    cut_bottom(&card, GAP_SMALL);
    draw_recordings(app, training, card);
    if (training->phase_count > 1 &&
        draw_choice(ui, &choices, "Phase", phase_name(training->phases[training->phase]), NULL,
                    training->phase_count, &training->phase)) {
        find_tasks(app, training);
    }
    const struct task *task = training->tasks[training->task];
    const struct recipe *recipe = &recipes[training->recipe];
    int recipe_count = 0;
    while (recipes[recipe_count].name) {
        recipe_count++;
    }
    draw_choice(ui, &choices, "Task", task->name, task->summary, training->task_count,
                &training->task);
    draw_choice(ui, &choices, "Recipe", recipe->name, recipe->summary, recipe_count,
                &training->recipe);
    bool ready = app->library.dataset.count > 0;
    if (ui_button(ui, choices, "Train now", ready ? BUTTON_PRIMARY : BUTTON_DISABLED) ||
        (ready && app->train_at_once)) {
        start(app, training);
    }
}

static void draw(struct app *app, void *state, struct rect page)
{
    struct ui *ui = &app->ui;
    struct training *training = state;
    if (training->paths.count == 0) {
        struct rect row = ui_empty_state(ui, page, "Nothing to train on yet",
                                         "Record a session, or open a file with labelled trials.");
        if (ui_button(ui, centred(row, 160, row.h), "Open a recording", BUTTON_PRIMARY)) {
            app_go(app, SCREEN_BROWSER);
        }
        return;
    }
    draw_side(app, training, cut_left(&page, SIDE_WIDTH));
    cut_left(&page, GAP);
    if (app->readout.trials > 0) {
        readout_view_draw(app, &training->view, &app->readout, page);
    } else {
        ui_empty_state(
            ui, ui_card(ui, page, NULL),
            app->library.dataset.count ? "Ready to train" : "Tick the recordings to train on",
            "Sotto scores each trial with a model that has never seen it, and compares "
            "the result with shuffled labels. An honest \"at chance\" is a correct result.");
    }
}

static const struct key_help keys[] = {
    {"Esc", "Cancel the training"},
    {0},
};

const struct screen train_screen = {"Train", sizeof(struct training), keys, draw, enter, destroy};
