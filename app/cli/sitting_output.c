#include "app/cli/sitting_output.h"

#include <stdio.h>

void sitting_print(const struct sitting *sitting)
{
    char sentence[READOUT_SENTENCE_SIZE];
    if (sitting->rig_checked) {
        printf("%s. %s\n", alpha_check_title(&sitting->rig), sitting->rig.sentence);
    }
    if (sitting->live.count > 0) {
        bool judged =
            live_describe(&sitting->live, sitting_ran_to_plan(sitting), sentence, sizeof sentence);
        bool above = live_score(&sitting->live).score.verdict == VERDICT_ABOVE_CHANCE;
        printf("%s%s\n", judged ? (above ? "Above chance. " : "At chance. ") : "", sentence);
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

static bool add_live(json_t *object, const struct sitting *sitting)
{
    const struct live *live = &sitting->live;
    struct live_score total = live_score(live);
    const struct score *score = &total.score;
    if (json_object_set_new(object, "predictions", predictions_json(live)) != 0) {
        return false;
    }
    bool judged = live_score_is_judged(&total, sitting_ran_to_plan(sitting));
    return !total.complete ||
           json_object_update_new(
               object,
               json_pack("{sf sf s[ff] so}", "balanced_accuracy", score->balanced_accuracy,
                         "chance", 1 / (double)live->labels->count, "interval", score->interval[0],
                         score->interval[1], "verdict",
                         judged ? json_string(verdict_name(score->verdict)) : json_null())) == 0;
}

json_t *sitting_json(const struct sitting *sitting, json_t *object)
{
    const struct alpha_check *rig = &sitting->rig;
    bool ok = (!live_is_on(&sitting->live) || add_live(object, sitting)) &&
              (!sitting->rig_checked ||
               json_object_set_new(object, "alpha_check",
                                   json_pack("{sb sf sf}", "passed", rig->passed, "ratio",
                                             rig->ratio, "p_value", rig->p_value)) == 0);
    if (!ok) {
        json_decref(object);
    }
    return ok ? object : NULL;
}
