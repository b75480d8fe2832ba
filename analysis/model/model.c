#include "analysis/model/model.h"

#include <math.h>

#include "analysis/evaluation/tasks.h"
#include "analysis/evaluation/wording.h"
#include "analysis/preprocessing/resampler.h"
#include "base/memory.h"

int64_t model_length(const struct model *model, double rate)
{
    return (int64_t)resampled_length(model->length, model->rate, rate);
}

struct span model_window(const struct model *model, double rate, struct span event)
{
    if (model->has_window) {
        return (struct span){event.start + llround(model->window_start * rate),
                             MAX(llround((model->window_end - model->window_start) * rate), 1)};
    }
    int64_t length = model_length(model, rate);
    if (event.length == 0 || (!model->self_paced && event.length > length)) {
        event.length = length;
    }
    return event;
}

bool model_tells_phases(const struct model *model)
{
    struct error unknown;
    const struct task *task = task_find(model->task, &unknown);
    return task && task->kind == TASK_PHASES;
}

int model_class_of(const struct model *model, const struct dataset *dataset, const char *prompt,
                   struct phase phase)
{
    static const struct dataset none = {0};
    struct error unknown;
    const struct task *task = task_find(model->task, &unknown);
    const char *name = prompt;
    if (task && task->kind == TASK_TRAIT) {
        name = label_trait(dataset ? dataset : &none, prompt, task->trait);
    } else if (task && task->kind == TASK_PHASES) {
        name = phase.name;
    }
    return name ? string_list_find(&model->labels, name) : -1;
}

bool model_cautions(const struct model *model, struct string_list *warnings, struct error *error)
{
    const struct score *score = &model->score;
    return (score->verdict == VERDICT_ABOVE_CHANCE ||
            string_list_add(warnings, error,
                            "This model did not beat chance when it was trained (%s), so take "
                            "its answers as guesses.",
                            score_words(score, "").text)) &&
           (model->origin == ORIGIN_MEASURED ||
            string_list_add(warnings, error, "This model was trained on %s data.",
                            origin_name(model->origin)));
}

void model_destroy(struct model *model)
{
    string_list_destroy(&model->labels);
    string_list_destroy(&model->prompts);
    string_list_destroy(&model->channels);
    string_list_destroy(&model->files);
    string_list_destroy(&model->participants);
    review_destroy(&model->cleaning);
    session_fit_destroy(&model->session_fit);
    ensemble_destroy(&model->ensemble);
    matrix_destroy(&model->fingerprints);
    *model = (struct model){0};
}
