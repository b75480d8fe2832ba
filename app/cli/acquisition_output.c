#include "app/cli/acquisition_output.h"

#include <inttypes.h>
#include <stdio.h>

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

void acquisition_print(const struct acquisition *acquisition)
{
    char sentence[READOUT_SENTENCE_SIZE];
    if (acquisition->has_alpha_check) {
        printf("%s. %s\n", alpha_check_title(&acquisition->alpha_check),
               acquisition->alpha_check.sentence);
    }
    if (acquisition->live.count > 0) {
        const char *verdict = live_describe(
            &acquisition->live, acquisition_ran_to_plan(acquisition), sentence, sizeof sentence);
        if (verdict) {
            printf("Live decoding was %s. ", verdict);
        }
        puts(sentence);
    }
}

/* Trials are numbered as in each run's files. */
static json_t *predictions_json(const struct live *live)
{
    json_t *list = json_array();
    char *const *labels = live->labels->items;
    int number = 0;
    for (size_t i = 0; i < live->count; i++) {
        const struct live_trial *trial = &live->trials[i];
        number = i > 0 && trial->run == trial[-1].run ? number + trial[-1].counts : 0;
        if (live_trial_is_kept(trial)) {
            json_t *truth =
                trial->truth == NO_CLASS ? json_null() : json_text(labels[trial->truth]);
            list = json_appended(list, json_pack("{si si so sf so sb}", "run", trial->run, "trial",
                                                 number, "label", json_text(labels[trial->label]),
                                                 "confidence", trial->confidence, "truth", truth,
                                                 "trained", trial->trained));
        }
    }
    return list;
}

static bool add_live(json_t *object, const struct acquisition *acquisition)
{
    const struct live *live = &acquisition->live;
    struct live_score total = live_score(live);
    const struct score *score = &total.score;
    if (json_object_set_new(object, "predictions", predictions_json(live)) != 0) {
        return false;
    }
    bool judged = live_score_is_judged(&total, acquisition_ran_to_plan(acquisition));
    return !total.complete ||
           json_object_update_new(
               object,
               json_pack("{sf sf s[ff] so}", "balanced_accuracy", score->balanced_accuracy,
                         "chance", 1 / (double)live->labels->count, "interval", score->interval[0],
                         score->interval[1], "verdict",
                         judged ? json_string(verdict_name(score->verdict)) : json_null())) == 0;
}

json_t *acquisition_json(const struct acquisition *acquisition, json_t *object)
{
    const struct alpha_check *check = &acquisition->alpha_check;
    bool ok = (!live_is_on(&acquisition->live) || add_live(object, acquisition)) &&
              (!acquisition->has_alpha_check ||
               json_object_set_new(object, "alpha_check",
                                   json_pack("{sb sf sf}", "passed", check->passed, "ratio",
                                             check->ratio, "p_value", check->p_value)) == 0);
    if (!ok) {
        json_decref(object);
    }
    return ok ? object : NULL;
}
