/* `sotto review`: opens recordings in the window. */
#include "app/cli/inputs.h"
#include "app/window/app.h"
#include "app/window/opener.h"

static bool open_operands(struct workspace *workspace, const struct arguments *arguments,
                          struct error *error)
{
    bool ok = inputs_options(arguments, &workspace->wanted_options, error) &&
              inputs_filter(arguments, &workspace->filter, error);
    workspace->wanted_options.regrouping_advice = WINDOW_REGROUPING_ADVICE;
    for (size_t i = 0; ok && i < arguments->operand_count; i++) {
        ok = string_list_add(&workspace->wanted, error, "%s", arguments->operands[i]);
    }
    if (!ok || !workspace_load(workspace, NULL, error)) {
        return false;
    }
    workspace_adopt(workspace);
    return true;
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct app *app = app_create(DEFAULT_OUT, error);
    bool ok = app && open_operands(&app->workspace, arguments, error) &&
              app_needs_display(app, "describe the file with 'sotto info'", error);
    if (ok) {
        print_warning_lines(stderr, &app->workspace.warnings);
        app->navigation.current = SCREEN_REVIEW;
        ok = app_run(app, error);
    } else if (app) {
        import_explain_interrupted(&app->workspace.warnings, error);
    }
    app_destroy(app);
    return ok;
}

const struct command review_command = {
    .name = "review",
    .summary = "Look through the trials of recordings in the window",
    .operands = "PATH...",
    .fewest_operands = 1,
    .most_operands = ANY_NUMBER,
    .example = "sotto review recordings/sub-01/ses-01",
    .flags = {input_flags},
    .run = run,
};
