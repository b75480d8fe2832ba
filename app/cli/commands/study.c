/* `sotto study`: answers a study's questions for each participant, and for all together. */
#include <stdio.h>

#include "app/cli/inputs.h"
#include "app/cli/meter.h"
#include "app/cli/result_json.h"
#include "app/cli/train_flags.h"
#include "base/memory.h"
#include "report/plain_text.h"
#include "study/participants.h"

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

static bool add_to_report(void *context, const struct dataset *dataset, struct error *error)
{
    struct report *report = context;
    return !report->path || report_add_recordings(report, dataset, error);
}

static bool run(const struct arguments *arguments, struct error *error)
{
    char settings[TRAIN_SETTINGS_SIZE];
    struct report report;
    struct participants_request request = {
        {arguments_text(arguments, "question", NULL), arguments_text(arguments, "against", NULL)},
        .visit = add_to_report,
        .context = &report};
    struct file_index index = {0};
    struct findings findings = {0};
    report = (struct report){.request = &request.cohort.training,
                             .filter = &request.cohort.filter,
                             .findings = &findings,
                             .against = request.cohort.against};
    bool ok = train_flags_read(arguments, &request.cohort.training, settings, error) &&
              report_flags_read(&report, "study", arguments, error) &&
              inputs_filter(arguments, &request.cohort.filter, error) &&
              inputs_options(arguments, &request.import, error) &&
              cleaning_flags_read(arguments, &request.changes, error) &&
              import_index((const char *const *)arguments->operands, arguments->operand_count,
                           &request.import, &index, error) &&
              check_flags(arguments, index.participants.count, error) &&
              participants_ask(&findings, &index, &request, meter(), error);
    meter_stop();
    bool as_json = ok && arguments_has(arguments, "json");
    ok = ok && (as_json || findings_print(&findings, error)) &&
         (!report.path || report_write(&report, error));
    /* After the report, so that its backups are among the warnings, and even if it failed. */
    ok &= !as_json || json_print(findings_json(&findings), error);
    if (ok && report.path && !as_json) {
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
