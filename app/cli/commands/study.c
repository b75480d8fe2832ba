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
#include "study/participant_files.h"

static const struct flag flags[] = {
    {"question", FLAG_TEXT, "A,B",
     "all (default), or any of participants, trials, window, runs, sessions, transfer, phases, "
     "modality and electrodes"},
    {"against", FLAG_TEXT, "A,B", "other recipes for the table of participants"},
    {"group", FLAG_TEXT, "G", "what counts as one person: participant (default), file or all"},
    {0},
};

static bool read_grouping(const struct arguments *arguments, enum grouping *grouping,
                          struct error *error)
{
    static const char *const names[] = {
        [GROUP_BY_PARTICIPANT] = "participant", [GROUP_BY_FILE] = "file", [GROUP_NONE] = "all"};
    const char *name = arguments_text(arguments, "group", names[0]);
    for (*grouping = 0; *grouping < COUNT_OF(names); (*grouping)++) {
        if (strcmp(name, names[*grouping]) == 0) {
            return true;
        }
    }
    return FAIL_USAGE(error, "--group cannot be '%s'. Give participant, file or all.", name);
}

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

/* A member with neither recordings nor failures is only notes and lists, and is nobody. `aside`
 * gains what may explain a failure of the whole study. */
static bool add_member(struct cohort *study, const struct participant_entry *member,
                       const struct arguments *arguments, struct report *report,
                       struct error *aside, struct error *error)
{
    struct string_list failures = {0};
    struct import_options options = inputs_options(arguments);
    options.failures = &failures;
    struct dataset dataset = {0};
    struct error cause;
    bool ok = true;
    if (!import_found(member->root, &member->files, &options, &dataset, &cause) ||
        (dataset.count > 0 && !cleaning_flags_apply(arguments, &dataset, report->filter, &cause))) {
        ok = cause.kind == ERROR_USAGE
                 ? FAIL_USAGE(error, "%s", cause.message)
                 : cohort_leave_out(study, member->name, cause.message, error);
    } else if (dataset.count > 0) {
        ok = cohort_add(study, member->name, &dataset, error) &&
             (!report->path || report_add_recordings(report, &dataset, member->name, error));
    } else if (failures.count > 0) {
        ok = cohort_leave_out(study, member->name, failures.items[0], error);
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

static bool ask_everyone(struct findings *findings, const struct participant_files *participants,
                         const struct arguments *arguments, const struct cohort_request *request,
                         struct report *report, struct error *error)
{
    struct cohort *study = cohort_begin(request, participants->count, meter(), error);
    bool ok = study != NULL;
    for (size_t i = 0; ok && i < participants->failures.count; i++) {
        ok = cohort_note(study, participants->failures.items[i], error);
    }
    struct error aside = {ERROR_FAILED};
    for (size_t i = 0; ok && i < participants->count; i++) {
        ok = add_member(study, &participants->members[i], arguments, report, &aside, error);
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
    enum grouping grouping;
    struct participant_files participants = {0};
    struct findings findings = {0};
    struct report report = {.request = &request.training,
                            .filter = &request.filter,
                            .findings = &findings,
                            .against = request.against};
    bool ok = train_flags_read(arguments, &request.training, settings, error) &&
              reproduce_arguments(&report, "study", arguments, error) &&
              inputs_filter(arguments, &request.filter, error) &&
              read_grouping(arguments, &grouping, error) &&
              participant_files_find(&participants, (const char *const *)arguments->operands,
                                     arguments->operand_count, grouping, error) &&
              check_flags(arguments, participants.count, error) &&
              ask_everyone(&findings, &participants, arguments, &request, &report, error);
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
    participant_files_destroy(&participants);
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
