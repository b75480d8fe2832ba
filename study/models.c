#include "study/models.h"

#include <stdio.h>

#include "analysis/model/model_training.h"
#include "base/os/files.h"
#include "base/text.h"
#include "session/model_file.h"
#include "session/session.h"

/* BIDS tools pass over derivatives. */
static bool models_folder(char folder[PATH_SIZE], const char *study, struct error *error)
{
    return path_format(folder, error, "%s/derivatives/models", study);
}

bool models_list(const char *study, struct string_list *paths, struct error *error)
{
    struct string_list names = {0};
    char folder[PATH_SIZE];
    bool ok = models_folder(folder, study, error) &&
              (!path_is_folder(folder) || folder_list(folder, &names, error));
    for (size_t i = 0; ok && i < names.count; i++) {
        ok = !text_ends_with(names.items[i], ".model") ||
             string_list_add(paths, error, "%s/%s", folder, names.items[i]);
    }
    string_list_destroy(&names);
    return ok;
}

/* Named after the participant, with the next free number: no model replaces another. */
static bool keep(const char *study, const struct model *model, char path[PATH_SIZE],
                 struct error *error)
{
    char folder[PATH_SIZE];
    char prefix[PARTICIPANT_SIZE + 8] = "";
    if (model->participants.count == 1 &&
        session_check_participant(model->participants.items[0], error)) {
        snprintf(prefix, sizeof prefix, "sub-%s_", model->participants.items[0]);
    }
    bool ok = models_folder(folder, study, error) && folder_create(folder, error);
    int number = 0;
    do {
        ok = ok && path_format(path, error, "%s/%smodel-%d.model", folder, prefix, ++number);
    } while (ok && path_exists(path));
    return ok && model_file_save(model, path, error);
}

bool models_train(const char *study, const struct workspace *workspace,
                  const struct trial_filter *filter, const struct train_request *request,
                  struct readout *readout, char path[PATH_SIZE], struct progress *progress,
                  struct error *error)
{
    struct dataset marked = {0};
    struct model model = {0};
    path[0] = '\0';
    bool ok = workspace_marked(workspace, &marked, error) &&
              model_train(&model, readout, &marked, workspace->reviews.reviews, filter, request,
                          progress, error);
    if (!ok) {
        import_explain_failure(&workspace->dataset, error);
    }
    ok = ok && (model_is_empty(&model) || keep(study, &model, path, error));
    model_destroy(&model);
    dataset_destroy(&marked);
    return ok;
}
