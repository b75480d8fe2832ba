#include "app/window/model_task.h"

#include <stdio.h>

#include "analysis/model/model_training.h"

#include "base/os/files.h"
#include "base/text.h"
#include "session/model_file.h"
#include "session/session.h"
#include "storage/import.h"

/* BIDS tools pass over derivatives. */
static bool models_folder(char folder[PATH_SIZE], const char *out, struct error *error)
{
    return path_format(folder, error, "%s/derivatives/models", out);
}

bool models_list(const char *out, struct string_list *paths, struct error *error)
{
    struct string_list names = {0};
    char folder[PATH_SIZE];
    bool ok = models_folder(folder, out, error) &&
              (!path_is_folder(folder) || folder_list(folder, &names, error));
    for (size_t i = 0; ok && i < names.count; i++) {
        ok = !text_ends_with(names.items[i], ".model") ||
             string_list_add(paths, error, "%s/%s", folder, names.items[i]);
    }
    string_list_destroy(&names);
    return ok;
}

/* Named after the participant, with the next free number: no model replaces another. */
static bool save(struct model_task *task, const struct model *model, struct error *error)
{
    char folder[PATH_SIZE];
    char prefix[PARTICIPANT_SIZE + 8] = "";
    if (model->participants.count == 1 &&
        session_check_participant(model->participants.items[0], error)) {
        snprintf(prefix, sizeof prefix, "sub-%s_", model->participants.items[0]);
    }
    bool ok = models_folder(folder, task->out, error) && folder_create(folder, error);
    int number = 0;
    do {
        ok = ok && path_format(task->path, error, "%s/%smodel-%d.model", folder, prefix, ++number);
    } while (ok && path_exists(task->path));
    return ok && model_file_save(model, task->path, error);
}

static bool work(void *context, struct progress *progress, struct error *error)
{
    struct model_task *task = context;
    const struct workspace *workspace = task->workspace;
    struct dataset marked = {0};
    struct model model = {0};
    task->path[0] = '\0';
    readout_destroy(&task->readout);
    bool ok = workspace_marked(workspace, &marked, error) &&
              model_train(&model, &task->readout, &marked, workspace->reviews.reviews,
                          &task->filter, &task->request, progress, error);
    if (!ok) {
        import_explain_failure(&workspace->dataset, error);
    }
    ok = ok && (model_is_empty(&model) || save(task, &model, error));
    model_destroy(&model);
    dataset_destroy(&marked);
    return ok;
}

static void finish(void *context)
{
    const struct model_task *task = context;
    task->then.call(task->then.context);
}

void model_task_start(struct model_task *task, const struct trial_filter *filter,
                      const struct train_request *request, struct callback then)
{
    if (!background_is_busy(task->background)) {
        task->filter = *filter;
        task->request = *request;
        task->then = then;
        background_start(task->background,
                         (struct background_task){"Training a model", true, work, task, finish});
    }
}
