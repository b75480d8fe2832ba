/* Saves the result on the screen as a report, in the working folder. */
#include "app/window/screens/train/train_screen.h"
#include "base/text.h"
#include "report/reproduction.h"
#include "storage/file_names.h"

static bool write_answers(struct report *report, const struct train_screen *screen,
                          const struct dataset *reviewed, struct error *error)
{
    char asked[256] = "";
    for (size_t i = 0; i < screen->findings.count; i++) {
        text_append(asked, sizeof asked, "%s%s", i > 0 ? "," : "",
                    screen->findings.items[i].question);
    }
    report->findings = &screen->findings;
    return reproduction_of_workspace(report, screen->workspace, asked, error) &&
           report_add_recordings(report, reviewed, error) && report_write(report, error);
}

static bool work(void *context, struct progress *progress, struct error *error)
{
    struct train_screen *screen = context;
    const struct readout *readout = screen->reported;
    const struct basis *basis = readout ? &screen->readout_basis : &screen->findings_basis;
    struct report report = {screen->report_path, &basis->request, &basis->filter};
    struct dataset reviewed = {0};
    bool ok = file_name_unused(screen->report_path, "sotto-report", "html", error) &&
              report_check_path(report.path, error) &&
              workspace_reviewed(screen->workspace, &reviewed, progress, error) &&
              (readout ? reproduction_of_workspace(&report, screen->workspace, NULL, error) &&
                             report_training(&report, readout, &reviewed, progress, error)
                       : write_answers(&report, screen, &reviewed, error));
    dataset_destroy(&reviewed);
    report_destroy(&report);
    return ok;
}

static void announce(void *context)
{
    const struct train_screen *screen = context;
    dialog_show_message(
        screen->dialogs, "The report is saved",
        phrase("Open %s in a browser. Its tables lie beside it, as CSV.", screen->report_path));
}

void saving_draw(struct ui *ui, struct train_screen *screen, struct rect *row)
{
    if (ui_button_right(ui, row, "Save report", BUTTON_PLAIN) || ui_chord(ui, KMOD_CTRL, SDLK_s)) {
        screen->reported = screen->question > 0 ? NULL : &screen->readout;
        background_start(screen->background, (struct background_task){"Making the report", true,
                                                                      work, screen, announce});
    }
}
