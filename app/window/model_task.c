#include "app/window/model_task.h"

#include "study/models.h"

static bool work(void *context, struct progress *progress, struct error *error)
{
    struct model_task *task = context;
    readout_destroy(&task->readout);
    return models_train(task->out, task->workspace, &task->filter, &task->request, &task->readout,
                        task->path, progress, error);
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
