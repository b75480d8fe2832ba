/* The Train screen: choose recordings, a recipe and a question, and read the answer. */
#include <string.h>

#include "app/window/screens/train/training.h"
#include "base/memory.h"
#include "base/text.h"
#include "storage/import.h"

enum { SIDE_WIDTH = 272, TABS_WIDTH = 960, GAP_CARDS = 12 };

static const struct question *chosen_question(const struct training *training)
{
    return training->question > 0 ? &questions[training->question - 1] : NULL;
}

static struct finding *finding_for(const struct training *training, const struct question *question)
{
    for (size_t i = 0; question && i < training->findings.count; i++) {
        if (strcmp(training->findings.items[i].question, question->name) == 0) {
            return &training->findings.items[i];
        }
    }
    return NULL;
}

static void enter(struct app *app, void *state)
{
    struct training *training = state;
    if (training->generation != app->workspace.generation ||
        training->revision != app->workspace.revision) {
        training->revision = app->workspace.revision;
        findings_destroy(&training->findings); /* they were of other data */
        training->readout_choices[0] = '\0';
    }
    choices_refresh(app, training);
}

static void destroy(void *state)
{
    struct training *training = state;
    string_list_destroy(&training->paths);
    string_list_destroy(&training->names);
    readout_destroy(&training->result);
    findings_destroy(&training->answer);
    findings_destroy(&training->findings);
    finding_view_destroy(&training->finding_view);
}

static json_t *keep(const struct app *app, const void *state)
{
    (void)app;
    return json_pack("{ss}", "recipe",
                     recipe_offer_at(((const struct training *)state)->recipe).name);
}

static void recall(struct app *app, void *state, json_t *json)
{
    (void)app;
    const char *name = json_string_value(json_object_get(json, "recipe"));
    for (int i = 0; name && recipe_offer_at(i).name; i++) {
        if (strcmp(recipe_offer_at(i).name, name) == 0) {
            ((struct training *)state)->recipe = i;
        }
    }
}

static bool answer_question(struct training *training, const struct dataset *dataset,
                            struct progress *progress, struct error *error)
{
    const struct cohort_request request = {chosen_question(training)->name, NULL, training->request,
                                           training->filter};
    return cohort_dataset(&training->answer, dataset, &request, progress, error);
}

static bool work(void *context, struct progress *progress, struct error *error)
{
    struct training *training = context;
    struct dataset reviewed = {0};
    bool ok = workspace_reviewed(training->workspace, &reviewed, progress, error) &&
              (chosen_question(training) ? answer_question(training, &reviewed, progress, error)
                                         : train(&training->result, &reviewed, &training->filter,
                                                 &training->request, progress, error));
    if (!ok) {
        import_explain_failure(&training->workspace->dataset, error);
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
    choices_describe(training, training->readout_choices);
    training->readout_basis = (struct basis){training->request, training->filter};
}

/* Answers gather for as long as the choices stay the same. */
static void show_answer(struct app *app, void *context)
{
    struct training *training = context;
    struct findings *findings = &training->findings;
    char choices[CHOICES_SIZE];
    choices_describe(training, choices);
    if (strcmp(choices, training->findings_choices) != 0) {
        findings_destroy(findings);
        text_copy(training->findings_choices, CHOICES_SIZE, choices);
    }
    training->findings_basis = (struct basis){training->request, training->filter};
    struct error error;
    if (findings->items ||
        (findings->items = allocate(QUESTION_COUNT, sizeof *findings->items, &error))) {
        struct finding *place = finding_for(training, chosen_question(training));
        place = place ? place : &findings->items[findings->count++];
        finding_destroy(place);
        *place = training->answer.items[--training->answer.count];
        finding_view_reset(&training->finding_view);
    } else {
        app_show_error(app, "The answer cannot be shown", &error);
    }
    findings_destroy(&training->answer);
}

static void start(struct app *app, struct training *training)
{
    training->question = app->train_at_once ? 0 : training->question;
    app->train_at_once = false;
    training->workspace = &app->workspace;
    training->request = choices_request(training);
    const struct question *question = chosen_question(training);
    app_start_task(app,
                   (struct task_spec){question ? question->title : "Measuring the accuracy", true,
                                      work, training, question ? show_answer : show_result});
}

static void draw_questions(struct ui *ui, struct training *training, struct rect row)
{
    const char *labels[1 + QUESTION_COUNT] = {"Accuracy"};
    for (size_t i = 0; i < QUESTION_COUNT; i++) {
        labels[i + 1] = questions[i].label;
    }
    if (ui_choice(ui, cut_left(&row, TABS_WIDTH), "question", labels, COUNT_OF(labels),
                  &training->question)) {
        finding_view_reset(&training->finding_view);
    }
}

/* Says what the result was made with, since the side may have changed since. */
static void draw_footer(struct app *app, struct training *training, struct rect *page,
                        const char *choices)
{
    struct rect row = cut_bottom(page, CONTROL_HEIGHT);
    cut_bottom(page, GAP_SMALL);
    saving_draw(app, training, &row);
    if (training->question == 0 && *choices && app->readout.score.verdict != VERDICT_CONFOUNDED &&
        ui_button_right(&app->ui, &row, "Save a model and try it", BUTTON_PLAIN)) {
        const struct basis *basis = &training->readout_basis;
        model_task_start(app, &basis->filter, &basis->request, SCREEN_LIVE);
    }
    ui_text(&app->ui, inset(row, GAP_TIGHT, 0), TYPE_SMALL, ALIGN_LEFT,
            *choices ? choices : "Train again for a report of the recordings as they now are.");
}

static void draw_result(struct app *app, struct training *training, struct rect page)
{
    struct ui *ui = &app->ui;
    const struct question *question = chosen_question(training);
    const struct finding *finding = finding_for(training, question);
    if (finding) {
        draw_footer(app, training, &page, training->findings_choices);
        finding_view_draw(ui, &training->finding_view, finding, page);
    } else if (question) {
        ui_empty_state(ui, ui_card(ui, page, NULL), question->title,
                       phrase("%s. Tick the recordings that it needs, then press Find out.",
                              question->summary));
    } else if (app->readout.trials > 0) {
        draw_footer(app, training, &page, training->readout_choices);
        readout_view_draw(app, &training->view, &app->readout, page);
    } else {
        ui_empty_state(
            ui, ui_card(ui, page, NULL),
            app->workspace.dataset.count ? "Ready to train" : "Tick the recordings to train on",
            "Sotto scores each trial with a model that has never seen it, and compares "
            "the result with shuffled labels. An honest \"at chance\" is a correct result.");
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
            app_browse(app);
        }
        return;
    }
    struct rect side = cut_left(&page, SIDE_WIDTH);
    cut_left(&page, GAP);
    draw_questions(ui, training, cut_top(&page, CONTROL_HEIGHT));
    cut_top(&page, GAP_CARDS);
    if (choices_draw(app, training, side, training->question ? "Find out" : "Train now") ||
        (app->workspace.dataset.count > 0 && app->train_at_once)) {
        start(app, training);
    }
    draw_result(app, training, page);
}

static const struct key_help keys[] = {
    {"Ctrl+S", "Save a report"},
    {"Esc", "Cancel the training"},
    {0},
};

const struct screen train_screen = {
    "Train", sizeof(struct training), keys, draw, enter, destroy, keep, recall};
