/* Saves the result on the screen as a report, in the working folder. */
#include "app/reproduction.h"
#include "app/window/screens/train/training.h"
#include "base/text.h"
#include "storage/file_names.h"

static bool write_answers(struct report *report, const struct training *training,
                          const struct dataset *reviewed, struct error *error)
{
    char asked[256] = "";
    for (size_t i = 0; i < training->findings.count; i++) {
        text_append(asked, sizeof asked, "%s%s", i > 0 ? "," : "",
                    training->findings.items[i].question);
    }
    report->findings = &training->findings;
    return reproduce_window(report, training->workspace, asked, error) &&
           report_add_recordings(report, reviewed, error) && report_write(report, error);
}

static bool work(void *context, struct progress *progress, struct error *error)
{
    struct training *training = context;
    const struct readout *readout = training->reported;
    const struct basis *basis = readout ? &training->readout_basis : &training->findings_basis;
    struct report report = {training->report_path, &basis->request, &basis->filter};
    struct dataset reviewed = {0};
    bool ok = file_name_unused(training->report_path, "sotto-report", "html", error) &&
              report_check_path(report.path, error) &&
              workspace_reviewed(training->workspace, &reviewed, progress, error) &&
              (readout ? reproduce_window(&report, training->workspace, NULL, error) &&
                             report_training(&report, readout, &reviewed, progress, error)
                       : write_answers(&report, training, &reviewed, error));
    dataset_destroy(&reviewed);
    report_destroy(&report);
    return ok;
}

static void announce(struct app *app, void *context)
{
    const struct training *training = context;
    struct error where;
    error_set(&where, ERROR_FAILED, "Open %s in a browser. Its tables lie beside it, as CSV.",
              training->report_path);
    app_show_error(app, "The report is saved", &where);
}

void saving_draw(struct app *app, struct training *training, struct rect *row)
{
    /* A readout with no choices is not of the recordings as they now are. */
    bool is_current = training->question > 0 || *training->readout_choices;
    if (ui_button_right(&app->ui, row, "Save report",
                        is_current ? BUTTON_PLAIN : BUTTON_DISABLED) ||
        (is_current && ui_chord(&app->ui, KMOD_CTRL, SDLK_s))) {
        training->reported = training->question > 0 ? NULL : &app->readout;
        app_start_task(app,
                       (struct task_spec){"Making the report", true, work, training, announce});
    }
}
