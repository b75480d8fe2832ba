/* Which electrodes and features go with the labels. */
#include <stdlib.h>
#include <string.h>

#include "analysis/questions/question.h"
#include "base/memory.h"

enum { RANKINGS = 2, FEWEST_SHUFFLES = 100, MOST_SHUFFLES = 100000, MOST_NAMED = 6 };

/* The request's first features that belong to one electrode each and have names. NULL if it has
 * none, as with `auto`, whose feature sets are too unlike to average. */
static const struct row_source *named_features(const struct pipeline_spec *spec)
{
    for (size_t b = 0; !spec->weighs && b < spec->branch_count; b++) {
        const struct row_source *source = &spec->branches[b].source;
        if (!source->covariances && source->features.sets &&
            strcmp(source->features.sets, "raw") != 0) {
            return source;
        }
    }
    return NULL;
}

static bool correlate(struct question_state *question, const struct participant_trials *participant,
                      const struct row_source *source, struct error *error)
{
    const struct train_request *request = &participant->request->training;
    int shuffles = request->permutations > 0 ? request->permutations : USUAL_PERMUTATIONS;
    question->correlations.labellings = (size_t)CLAMP(shuffles, FEWEST_SHUFFLES, MOST_SHUFFLES) + 1;
    text_copy(question->scoring, sizeof question->scoring, source->features.sets);
    struct string_list warnings = {0};
    struct row_reader reader = {participant->dataset, &participant->design.trials, request->threads,
                                participant->progress, &warnings};
    const struct correlation_input input = {
        &reader.epochs, &source->features, &participant->design.shuffles,
        request->seed,  request->threads,  participant->progress};
    struct pipeline_cleaning *cleaning = &question->finding.cleaning;
    text_copy(cleaning->branches->name, sizeof cleaning->branches->name, source->features.sets);
    bool ok = row_reader_epochs(&reader, &source->preprocessing, error) &&
              cleaning_record_add_dataset(&cleaning->recordings, participant->dataset, error) &&
              cleaning_record_merge(&cleaning->branches->record, &reader.epochs.cleaning, error) &&
              correlations_add(&question->correlations, &input, error) &&
              string_list_extend(&warnings, &participant->design.trials.warnings, error);
    if (ok && (cleaning_steps_find(&source->preprocessing, &reference_step) ||
               cleaning_steps_find(&source->preprocessing, &laplacian_step))) {
        ok = string_list_add(&warnings, error,
                             "The recipe changes the reference, which spreads an effect to other "
                             "electrodes. The recipe 'auto' maps the electrodes as recorded.");
    }
    for (size_t r = 0; ok && r < participant->dataset->count; r++) {
        ok = string_list_extend(&warnings, &participant->dataset->recordings[r].warnings, error);
    }
    for (size_t i = 0; ok && i < warnings.count; i++) {
        ok = question_warn(question, participant->name, warnings.items[i], error);
    }
    row_reader_release(&reader);
    string_list_destroy(&warnings);
    return ok;
}

bool electrodes_gather(struct question_state *question, struct participant_trials *participant,
                       struct error *error)
{
    char remark[READOUT_SENTENCE_SIZE] = "";
    if (*participant->design.confounds.reason) {
        question->finding.confounded = true;
        SAY(remark, "No fair map can be given, as it would show drift. %s.",
            participant->design.confounds.reason);
        return scoreboard_remark(&question->board, participant->name, remark, error);
    }
    const struct train_request *request = &participant->request->training;
    const struct train_request usual = {.features = "bandpower",
                                        .preprocessing = request->preprocessing};
    struct pipeline_spec *spec = pipeline_spec_make(request, false, error);
    if (spec && !named_features(spec)) {
        free(spec);
        spec = pipeline_spec_make(&usual, false, error);
    }
    bool ok = spec && correlate(question, participant, named_features(spec), error);
    free(spec);
    return ok ? scoreboard_remark(&question->board, participant->name, "", error)
              : question_skip(question, participant, error);
}

static size_t count_standing_out(const struct ranking *ranking)
{
    size_t count = 0;
    while (count < ranking->count && ranking->items[count].stands_out) {
        count++;
    }
    return count;
}

static void name_standing_out(char *answer, const struct ranking *ranking, const char *noun)
{
    size_t count = count_standing_out(ranking);
    size_t named = MIN(count, MOST_NAMED);
    SAY(answer, "%sOf %zu %s%s, ", *answer ? " " : "", ranking->count, noun,
        plural(ranking->count));
    for (size_t i = 0; i < named; i++) {
        SAY(answer, "%s%s", list_joint(i, count), ranking->items[i].name);
    }
    if (count > named) {
        SAY(answer, " and %zu more", count - named);
    }
    SAY(answer, "%s stand%s out from shuffled labels.", count ? "" : "none", count > 1 ? "" : "s");
}

static void write_answer(struct finding *finding)
{
    if (!finding->found) {
        SAY(finding->answer,
            "This map is no more than noise: no electrode or feature goes with the labels more "
            "than it does with shuffled ones. The order of the ranking means nothing.");
        return;
    }
    name_standing_out(finding->answer, &finding->electrodes, "electrode");
    if (count_standing_out(&finding->electrodes) == 0) {
        SAY(finding->answer, " So the map itself is no more than noise.");
    }
    name_standing_out(finding->answer, &finding->features, "feature");
}

bool electrodes_conclude(struct question_state *question, struct error *error)
{
    const struct correlations *all = &question->correlations;
    struct finding *finding = &question->finding;
    if (all->participants == 0) {
        return true;
    }
    if (!correlations_rank(all, &all->electrodes, RANKINGS, &finding->electrodes, error) ||
        !correlations_rank(all, &all->features, RANKINGS, &finding->features, error)) {
        return false;
    }
    finding->shape = SHAPE_MAP;
    finding->value_label = "Mean |r|";
    finding->found =
        count_standing_out(&finding->electrodes) + count_standing_out(&finding->features) > 0;
    write_answer(finding);
    SAY(finding->method,
        "The size of the correlation of each '%s' feature with each class against the rest, "
        "averaged as Fisher's z by electrode and by feature, over %zu participant%s. Each is "
        "tested against the strongest of its list in %zu shuffles of the labels within rounds or "
        "stretches of time. A correlation shows where the signal differs, which eyes and muscles "
        "can cause too; it is not an accuracy.",
        question->scoring, all->participants, plural(all->participants), all->labellings - 1);
    cleaning_describe(finding->method, sizeof finding->method, &finding->cleaning);
    size_t left_out = all->electrodes.names.count - finding->electrodes.count;
    return left_out == 0 ||
           string_list_add(&finding->notes, error,
                           "Left out %zu electrode%s that are flat or that some participants lack.",
                           left_out, plural(left_out));
}
