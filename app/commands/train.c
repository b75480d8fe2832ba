#include "analysis/evaluation/trainer.h"
#include "app/cli/cleaning_flags.h"
#include "app/cli/inputs.h"
#include "app/cli/readout_output.h"
#include "app/cli/train_flags.h"

static bool run(const struct arguments *arguments, struct error *error)
{
    char settings[TRAIN_SETTINGS_SIZE];
    struct train_request request;
    struct trial_filter filter;
    struct dataset dataset = {0};
    struct readout readout = {0};
    bool ok = train_flags_read(arguments, &request, settings, error) &&
              inputs_filter(arguments, &filter, error) && inputs_load(arguments, &dataset, error) &&
              cleaning_flags_apply(arguments, &dataset, &filter, error) &&
              train(&readout, &dataset, &filter, &request, NULL, error);
    if (ok && arguments_has(arguments, "json")) {
        ok = json_print(readout_json(&readout), error);
    } else if (ok) {
        readout_print(&readout);
    }
    if (!ok) {
        import_explain_failure(&dataset, error);
    }
    readout_destroy(&readout);
    dataset_destroy(&dataset);
    return ok;
}

const struct command train_command = {
    .name = "train",
    .summary = "Train a classifier and tell whether it beats chance",
    .operands = "PATH...",
    .fewest_operands = 1,
    .most_operands = ANY_NUMBER,
    .example = "sotto train recordings/sub-01 --task consonant-vowel",
    .flags = {train_flags, input_flags, cleaning_flags, json_flags},
    .run = run,
};
