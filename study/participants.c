#include "study/participants.h"

#include "base/text.h"

/* `explanation` gains what may explain a failure of the whole study. */
static bool add_participant(struct cohort *cohort, struct file_index *index, const char *name,
                            const struct participants_request *request, struct error *explanation,
                            struct error *error)
{
    struct string_list failures = {0};
    struct dataset dataset = {0};
    struct error cause;
    bool ok = true;
    if (!import_participant(index, name, &request->import, &dataset, &failures, &cause) ||
        (dataset.count > 0 &&
         !reviews_attach(&dataset, &request->changes, &request->cohort.filter, &cause))) {
        ok = cause.kind == ERROR_USAGE ? FAIL_USAGE(error, "%s", cause.message)
                                       : cohort_leave_out(cohort, name, cause.message, error);
    } else if (dataset.count > 0) {
        ok = cohort_add(cohort, &dataset, error) &&
             (!request->visit || request->visit(request->context, &dataset, error));
    } else if (failures.count > 0) {
        ok = cohort_leave_out(cohort, name, failures.items[0], error);
    }
    for (size_t i = dataset.count == 0; ok && i < failures.count; i++) {
        error_set(&cause, ERROR_FAILED, "Left out a file. %s", failures.items[i]);
        ok = cohort_note(cohort, cause.message, error);
    }
    if (!*explanation->message) {
        import_explain_failure(&dataset, explanation);
    }
    dataset_destroy(&dataset);
    string_list_destroy(&failures);
    return ok;
}

bool participants_ask(struct findings *findings, struct file_index *index,
                      const struct participants_request *request, struct progress *progress,
                      struct error *error)
{
    const struct string_list *names = &index->participants;
    struct cohort *cohort = cohort_begin(&request->cohort, names->count, progress, error);
    bool ok = cohort != NULL;
    for (size_t i = 0; ok && i < index->failures.count; i++) {
        ok = cohort_note(cohort, index->failures.items[i], error);
    }
    struct error explanation = {ERROR_FAILED};
    for (size_t i = 0; ok && i < names->count; i++) {
        ok = add_participant(cohort, index, names->items[i], request, &explanation, error);
    }
    ok = ok && cohort_finish(cohort, findings, error);
    if (!ok && error->kind == ERROR_FAILED) {
        text_append(error->message, sizeof error->message, "%s", explanation.message);
        import_explain_interrupted(&index->failures, error);
    }
    cohort_destroy(cohort);
    return ok;
}
