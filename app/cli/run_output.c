#include "app/cli/run_output.h"

#include <inttypes.h>

#include "base/text.h"

void runs_print(const struct run_list *runs)
{
    for (size_t i = 0; i < runs->count; i++) {
        const struct run_summary *run = &runs->runs[i];
        printf("%s_eeg.edf\n%s_eeg.csv\n", run->stem, run->stem);
        printf("  %zu trial%s, %zu spoiled; %" PRId64 " samples, %" PRId64 " lost; %s\n",
               run->trials, plural(run->trials), run->spoiled_trials, run->samples,
               run->lost_samples, run->ending);
        printf("  clock drift %ld ppm, fit residual %.2f ms; %zu of %zu frames late\n",
               lround(run->clock.drift_ppm), run->clock.residual_ms, run->late_frames, run->frames);
        if (*run->poor_channels) {
            printf("  poor contact at %s\n", run->poor_channels);
        }
    }
    for (size_t i = 0; i < runs->warnings.count; i++) {
        printf("Warning: %s\n", runs->warnings.items[i]);
    }
}

json_t *runs_json(const struct run_list *runs)
{
    json_t *list = json_array();
    for (size_t i = 0; i < runs->count; i++) {
        list = json_appended(list, run_summary_to_json(&runs->runs[i]));
    }
    return json_pack("{so so}", "runs", list, "warnings", json_text_list(&runs->warnings));
}
