#include <stdio.h>
#include <string.h>

#include "analysis/questions/cohort.h"
#include "app/cli/cleaning_flags.h"
#include "app/cli/findings_output.h"
#include "app/cli/inputs.h"
#include "app/cli/meter.h"
#include "app/cli/terminal.h"
#include "app/cli/train_flags.h"
#include "app/reproduction.h"
#include "base/memory.h"
#include "base/text.h"

static const struct flag flags[] = {
    {"question", FLAG_TEXT, "A,B",
     "all (default), or any of participants, trials, window, runs, sessions, transfer, phases, "
     "modality and electrodes"},
    {"against", FLAG_TEXT, "A,B", "other recipes for the table of participants"},
    {0},
};

static bool check_flags(const struct arguments *arguments, size_t participants, struct error *error)
{
    static const char *const personal[] = {"sequence", "reject", "remove-components"};
    for (size_t i = 0; participants > 1 && i < COUNT_OF(personal); i++) {
        if (arguments_has(arguments, personal[i])) {
            return FAIL_USAGE(error,
                              "--%s suits one participant, and these paths hold %zu. Give one, or "
                              "leave it out.",
                              personal[i], participants);
        }
    }
    return !arguments_has(arguments, "compare-leaky") ||
           FAIL_USAGE(error, "A study takes no shortcuts. Give --compare-leaky to 'sotto train'.");
}

/* `aside` gains what may explain a failure of the whole study. */
static bool add_member(struct cohort *study, struct file_index *index, const char *name,
                       const struct import_options *options, const struct arguments *arguments,
                       struct report *report, struct error *aside, struct error *error)
{
    struct string_list failures = {0};
    struct dataset dataset = {0};
    struct error cause;
    bool ok = true;
    if (!import_participant(index, name, options, &dataset, &failures, &cause) ||
        (dataset.count > 0 && !cleaning_flags_apply(arguments, &dataset, report->filter, &cause))) {
        ok = cause.kind == ERROR_USAGE ? FAIL_USAGE(error, "%s", cause.message)
                                       : cohort_leave_out(study, name, cause.message, error);
    } else if (dataset.count > 0) {
        ok = cohort_add(study, &dataset, error) &&
             (!report->path || report_add_recordings(report, &dataset, error));
    } else if (failures.count > 0) {
        ok = cohort_leave_out(study, name, failures.items[0], error);
    }
    for (size_t i = dataset.count == 0; ok && i < failures.count; i++) {
        error_set(&cause, ERROR_FAILED, "Left out a file. %s", failures.items[i]);
        ok = cohort_note(study, cause.message, error);
    }
    if (!*aside->message) {
        import_explain_failure(&dataset, aside);
    }
    dataset_destroy(&dataset);
    string_list_destroy(&failures);
    return ok;
}

static bool ask_everyone(struct findings *findings, struct file_index *index,
                         const struct import_options *options, const struct arguments *arguments,
                         const struct cohort_request *request, struct report *report,
                         struct error *error)
{
    struct cohort *study = cohort_begin(request, index->participants.count, meter(), error);
    bool ok = study != NULL;
    for (size_t i = 0; ok && i < index->failures.count; i++) {
        ok = cohort_note(study, index->failures.items[i], error);
    }
    struct error aside = {ERROR_FAILED};
    for (size_t i = 0; ok && i < index->participants.count; i++) {
        ok = add_member(study, index, index->participants.items[i], options, arguments, report,
                        &aside, error);
    }
    ok = ok && cohort_finish(study, findings, error);
    if (!ok && error->kind == ERROR_FAILED) {
        text_append(error->message, sizeof error->message, "%s", aside.message);
    }
    meter_stop();
    cohort_destroy(study);
    return ok;
}

static bool run(const struct arguments *arguments, struct error *error)
{
    char settings[TRAIN_SETTINGS_SIZE];
    struct cohort_request request = {arguments_text(arguments, "question", NULL),
                                     arguments_text(arguments, "against", NULL)};
    struct import_options options;
    struct file_index index = {0};
    struct findings findings = {0};
    struct report report = {.request = &request.training,
                            .filter = &request.filter,
                            .findings = &findings,
                            .against = request.against};
    bool ok = train_flags_read(arguments, &request.training, settings, error) &&
              reproduce_arguments(&report, "study", arguments, error) &&
              inputs_filter(arguments, &request.filter, error) &&
              inputs_options(arguments, &options, error) &&
              import_index((const char *const *)arguments->operands, arguments->operand_count,
                           &options, &index, error) &&
              check_flags(arguments, index.participants.count, error) &&
              ask_everyone(&findings, &index, &options, arguments, &request, &report, error);
    if (ok && arguments_has(arguments, "json")) {
        ok = json_print(findings_json(&findings), error);
    } else if (ok) {
        findings_print(&findings);
    }
    ok = ok && (!report.path || report_write(&report, error));
    if (ok && report.path && !arguments_has(arguments, "json")) {
        putchar('\n');
        print_wrapped("Report:  ", report.path);
    }
    report_destroy(&report);
    findings_destroy(&findings);
    file_index_destroy(&index);
    return ok;
}

const struct command study_command = {
    .name = "study",
    .summary = "Answer a study's questions, for one participant or a folder of them",
    .operands = "PATH...",
    .fewest_operands = 1,
    .most_operands = ANY_NUMBER,
    .example = "sotto study recordings --question participants,electrodes",
    .flags = {flags, train_flags, report_flags, input_flags, cleaning_flags, json_flags},
    .run = run,
};
