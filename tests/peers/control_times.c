/* For bench_controls.py: prints the CPU seconds of a readout, and then of its controls alone. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "analysis/controls/controls.h"
#include "storage/import.h"

static double cpu_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

static bool time_readout(const struct dataset *dataset, const struct trial_filter *filter,
                         struct error *error)
{
    const struct train_request request = {.threads = 1};
    struct experiment experiment;
    struct readout readout;
    double start = cpu_seconds();
    bool ok = experiment_design(&experiment, &readout, dataset, filter, &request, NULL, error) &&
              experiment_run(&experiment, &readout, error) &&
              (readout.controls.were_run || FAIL(error, "The score is not above chance."));
    double middle = cpu_seconds();
    free(readout.controls.evidence.scalp.items);
    readout.controls = (struct controls){0};
    ok = ok && experiment_control(&experiment, &readout, error);
    printf("%g %g\n", middle - start, cpu_seconds() - middle);
    experiment_destroy(&experiment);
    readout_destroy(&readout);
    return ok;
}

int main(int count, char **words)
{
    struct error error = {.message = "Usage: control_times LABELS START END RECORDING..."};
    struct dataset dataset = {0};
    bool ok = count > 4 &&
              import_dataset((const char *const *)words + 4, (size_t)count - 4,
                             &(struct import_options){0}, &dataset, &error) &&
              time_readout(&dataset,
                           &(struct trial_filter){.labels = words[1],
                                                  .has_window = true,
                                                  .window_start = strtod(words[2], NULL),
                                                  .window_end = strtod(words[3], NULL)},
                           &error);
    if (!ok) {
        fprintf(stderr, "%s\n", error.message);
    }
    dataset_destroy(&dataset);
    return !ok;
}
