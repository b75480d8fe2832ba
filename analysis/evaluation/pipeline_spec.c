#include "analysis/evaluation/pipeline_spec.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/evaluation/folds.h"
#include "analysis/learning/networks/architecture.h"
#include "analysis/learning/settings.h"
#include "analysis/learning/transforms/principal_axes.h"
#include "analysis/learning/transforms/scaling.h"
#include "analysis/learning/transforms/selection.h"
#include "analysis/learning/transforms/spatial.h"
#include "base/memory.h"

/* Beyond this an inner search would outlast anyone's patience. */
enum { LARGEST_GRID = 2000 };

/* They are applied in this order. */
static const struct reduction {
    const char *name;
    const struct stage *stages;
    size_t count;
} reductions[] = {
    {"none", NULL, 0},
    {"zscore", &zscore_stage, 1},
    {"pca", &pca_stage, 1},
    {"best", selection_stages, SELECTION_STAGES},
};

static bool add_reductions(struct chain *chain, const char *text, struct error *error)
{
    struct string_list names = {0};
    bool wanted[COUNT_OF(reductions)] = {false};
    bool ok = string_list_split(&names, text, ',', error);
    for (size_t i = 0; ok && i < names.count; i++) {
        size_t r = 0;
        while (r < COUNT_OF(reductions) && strcmp(reductions[r].name, names.items[i]) != 0) {
            r++;
        }
        if (r < COUNT_OF(reductions)) {
            wanted[r] = true;
        } else {
            ok = FAIL_USAGE(error, "Unknown reduction '%s'. Choose from: none, zscore, pca, best.",
                            names.items[i]);
        }
    }
    for (size_t r = 0; ok && r < COUNT_OF(reductions); r++) {
        if (wanted[r] && reductions[r].count > 0) {
            chain_add(chain, reductions[r].stages, reductions[r].count);
        }
    }
    string_list_destroy(&names);
    return ok;
}

/* The first of the sets, once all are known to exist and to be able to stand together. */
static const struct feature_set *leading_set(const char *text, struct error *error)
{
    struct string_list names = {0};
    const struct feature_set *first = NULL;
    bool ok = string_list_split(&names, text, ',', error);
    for (size_t i = 0; ok && i < MAX(names.count, 1); i++) {
        const struct feature_set *set = feature_set_find(names.count ? names.items[i] : "", error);
        first = first ? first : set;
        ok = set && (set->kind == FEATURES_PER_TRIAL || names.count == 1 ||
                     FAIL_USAGE(error, "'%s' cannot stand beside other features. Give it alone.",
                                set->name));
    }
    string_list_destroy(&names);
    return ok ? first : NULL;
}

static struct feature_settings with_options(struct feature_settings features,
                                            const struct train_request *request)
{
    features.omit = request->omit ? request->omit : features.omit;
    features.mel_filters = request->mel_filters ? request->mel_filters : features.mel_filters;
    features.relative_energy = request->relative_energy;
    features.highest_hz = request->highest_hz;
    return features;
}

static bool choose_source(struct row_source *source, struct pipeline_spec *spec,
                          const struct recipe_row *row, const struct feature_set *set,
                          const struct train_request *request, struct error *error)
{
    const struct recipe *recipe = spec->recipe;
    const struct preprocessing *cleaning = request->preprocessing
                                               ? preprocessing_find(request->preprocessing, error)
                                           : recipe->preprocessing ? recipe->preprocessing
                                           : row->preprocessing    ? row->preprocessing
                                                                   : set->preprocessing;
    if (request->preprocessing && !cleaning) {
        return false;
    }
    if (cleaning && !row->unprocessed) {
        source->preprocessing = *cleaning;
    }
    source->covariances = set->kind != FEATURES_PER_TRIAL;
    source->features = with_options(row->features, request);
    if (request->windows) {
        source->features.windows = &spec->windows;
        return window_scheme_parse(&spec->windows, request->windows, error);
    }
    /* Samples need no windows, which would only cut off the end of the trial. */
    if (strcmp(row->features.sets, "raw") != 0 && !row->features.windows) {
        bool alone = !strchr(row->features.sets, ',');
        source->features.windows = recipe->windows ? recipe->windows : alone ? set->windows : NULL;
    }
    return true;
}

/* Classifiers, each once. */
struct lineup {
    const struct classifier *members[BRANCH_HEADS_MAX];
    size_t count;
};

static bool lineup_parse(struct lineup *lineup, const char *text, struct error *error)
{
    struct string_list names = {0};
    bool ok = string_list_split(&names, text, ',', error);
    for (size_t i = 0; ok && i < MAX(names.count, 1); i++) {
        const char *name = names.count ? names.items[i] : "";
        const struct classifier *classifier = classifier_find(name, error);
        ok = classifier != NULL;
        if (ok && string_list_find(&names, name) == (int)i) {
            lineup->members[lineup->count++] = classifier;
        }
    }
    string_list_destroy(&names);
    return ok;
}

static struct lineup lineup_taking(const struct lineup *lineup, enum classifier_input input)
{
    struct lineup some = {0};
    for (size_t i = 0; i < lineup->count; i++) {
        if (lineup->members[i]->input == input) {
            some.members[some.count++] = lineup->members[i];
        }
    }
    return some;
}

/* The first that does, or NULL. */
static const struct classifier *lineup_needing_layout(const struct lineup *lineup)
{
    for (size_t i = 0; i < lineup->count; i++) {
        if (lineup->members[i]->needs_layout) {
            return lineup->members[i];
        }
    }
    return NULL;
}

static void add_heads(struct pipeline_spec *spec, struct branch *branch, const struct chain *start,
                      const struct lineup *lineup)
{
    for (size_t i = 0; i < lineup->count; i++) {
        const struct classifier *classifier = lineup->members[i];
        struct head *head = &branch->heads[branch->head_count++];
        *head = (struct head){classifier->name, *start};
        chain_add_classifier(&head->chain, classifier);
        spec->quick_up_to = MIN(spec->quick_up_to, classifier->quick_up_to);
        branch->needs_layout |= classifier->needs_layout;
    }
}

/* `reduce` is what suits the row where the user names no reductions, or NULL. */
static bool add_row(struct pipeline_spec *spec, struct recipe_row row, const char *reduce,
                    const struct lineup *lineup, const struct train_request *request,
                    struct error *error)
{
    struct branch *branch = &spec->branches[spec->branch_count++];
    const struct feature_set *set = leading_set(row.features.sets, error);
    if (!set || !choose_source(&branch->source, spec, &row, set, request, error)) {
        return false;
    }
    branch->name = row.name;
    struct chain start = {0};
    if (set->kind != FEATURES_PER_TRIAL) {
        chain_add(&start, set->kind == FEATURES_CSP ? &csp_stage : &tangent_stage, 1);
    }
    /* Tangent vectors already share one scale, and networks scale their own inputs. */
    bool scaled =
        set->kind == FEATURES_TANGENT_SPACE || lineup_taking(lineup, INPUT_FEATURES).count == 0;
    reduce = request->reductions ? request->reductions : reduce;
    if (!add_reductions(&start, reduce ? reduce : scaled ? "none" : "zscore", error)) {
        return false;
    }
    add_heads(spec, branch, &start, lineup);
    return true;
}

static bool add_recipe_rows(struct pipeline_spec *spec, const struct lineup *lineup,
                            const struct train_request *request, bool self_paced,
                            struct error *error)
{
    const struct recipe *recipe = spec->recipe;
    const char *features = request->features;
    bool ok = true;
    for (size_t i = 0; ok && i < RECIPE_ROWS_MAX && recipe->rows[i].name; i++) {
        struct recipe_row row = recipe->rows[i];
        if (self_paced && row.self_paced_sets && !features) {
            row.name = row.features.sets = row.self_paced_sets;
        }
        if (!features || strcmp(features, row.name) == 0) {
            ok = add_row(spec, row, recipe->reductions, lineup, request, error);
        }
    }
    if (ok && features && spec->branch_count == 0) {
        const char *reduce = lineup_needing_layout(lineup) ? NULL : recipe->reductions;
        return add_row(spec, (struct recipe_row){features, {features}}, reduce, lineup, request,
                       error);
    }
    return ok;
}

/* A network gets its own input, unless features are named or it is a column of a larger table. */
static bool add_rows(struct pipeline_spec *spec, const struct train_request *request,
                     bool self_paced, struct error *error)
{
    const struct recipe *recipe = spec->recipe;
    struct lineup lineup = {0};
    if (!lineup_parse(&lineup, request->classifier ? request->classifier : recipe->classifiers,
                      error)) {
        return false;
    }
    bool several_rows = recipe->rows[1].name != NULL;
    const struct classifier *choosy = lineup_needing_layout(&lineup);
    if (request->features || (several_rows && !choosy)) {
        return add_recipe_rows(spec, &lineup, request, self_paced, error);
    }
    struct lineup others = lineup_taking(&lineup, INPUT_FEATURES);
    if (several_rows && others.count > 0) {
        return FAIL_USAGE(error,
                          "%s cannot take every feature set of the '%s' recipe. Name one with "
                          "--features, or train it on its own.",
                          choosy->name, recipe->name);
    }
    bool ok = others.count == 0 || add_recipe_rows(spec, &others, request, self_paced, error);
    for (enum classifier_input input = INPUT_SAMPLES; ok && input < CLASSIFIER_INPUTS; input++) {
        struct lineup some = lineup_taking(&lineup, input);
        ok = some.count == 0 || add_row(spec, network_rows[input], NULL, &some, request, error);
    }
    spec->own_inputs = spec->branch_count > 1;
    return ok;
}

/* The recipe's settings, then the user's. */
static bool apply_settings(struct pipeline_spec *spec, const char *text, struct error *error)
{
    struct chain *chains[RECIPE_ROWS_MAX * BRANCH_HEADS_MAX] = {0};
    size_t count = 0;
    for (size_t b = 0; b < spec->branch_count; b++) {
        for (size_t h = 0; h < spec->branches[b].head_count; h++) {
            chains[count++] = &spec->branches[b].heads[h].chain;
        }
    }
    if ((spec->recipe->settings &&
         !settings_apply(spec->recipe->settings, chains, count, false, error)) ||
        (text && !settings_apply(text, chains, count, true, error))) {
        return false;
    }
    size_t points = 1;
    for (size_t i = 0; i < count; i++) {
        points = MAX(points, grid_size(chains[i]->steps, chains[i]->count));
    }
    spec->quick_up_to /= points;
    return points <= LARGEST_GRID ||
           FAIL_USAGE(error, "The settings make %zu combinations. Give at most %d.", points,
                      LARGEST_GRID);
}

static bool apply_sweep(struct pipeline_spec *spec, int tries, struct error *error)
{
    bool found = false;
    for (size_t b = 0; b < spec->branch_count; b++) {
        for (size_t h = 0; h < spec->branches[b].head_count; h++) {
            struct chain *chain = &spec->branches[b].heads[h].chain;
            struct chain_step *last = &chain->steps[chain->count - 1];
            if (last->stage->describe_choice) {
                last->settings[SET_SWEEP] = (struct setting){{tries}, 1};
                found = true;
            }
        }
    }
    return found ||
           FAIL_USAGE(error, "--sweep searches the settings of eegnet, deep4net and video-cnn. "
                             "Name one with --classifier, or search others with --set NAME=A,B,C.");
}

/* Whether the heads all begin with the same feature transform, and it needs no labels or search. */
static bool can_share_first_step(const struct branch *branch)
{
    const struct chain_step *step = branch->heads[0].chain.steps;
    return grid_size(step, 1) == 1 && (step->stage == &tangent_stage ||
                                       step->stage == &zscore_stage || step->stage == &pca_stage);
}

static void grow_trunk(struct branch *branch)
{
    while (can_share_first_step(branch)) {
        branch->trunk.steps[branch->trunk.count++] = branch->heads[0].chain.steps[0];
        for (size_t h = 0; h < branch->head_count; h++) {
            struct chain *chain = &branch->heads[h].chain;
            memmove(chain->steps, chain->steps + 1, --chain->count * sizeof *chain->steps);
        }
    }
}

static bool fill_spec(struct pipeline_spec *spec, const struct train_request *request,
                      bool self_paced, struct error *error)
{
    spec->quick_up_to = SIZE_MAX;
    spec->inner_folds = INNER_FOLDS_MAX;
    spec->recipe = request->recipe ? recipe_find(request->recipe, error) : recipes;
    if (!spec->recipe) {
        return false;
    }
    if (!spec->recipe->classifiers &&
        (request->features || request->classifier || request->reductions ||
         request->preprocessing || request->windows || request->omit || request->mel_filters ||
         request->relative_energy || request->highest_hz > 0)) {
        spec->recipe = &custom_recipe;
    }
    if (!spec->recipe->classifiers) {
        pipeline_spec_auto(spec);
    } else if (!add_rows(spec, request, self_paced, error)) {
        return false;
    }
    if (!apply_settings(spec, request->settings, error) ||
        (request->sweep > 0 && !apply_sweep(spec, request->sweep, error))) {
        return false;
    }
    for (size_t b = 0; b < spec->branch_count; b++) {
        grow_trunk(&spec->branches[b]);
    }
    return true;
}

struct pipeline_spec *pipeline_spec_make(const struct train_request *request, bool self_paced,
                                         struct error *error)
{
    struct pipeline_spec *spec = allocate(1, sizeof *spec, error);
    if (spec && !fill_spec(spec, request, self_paced, error)) {
        free(spec);
        return NULL;
    }
    return spec;
}

size_t pipeline_spec_pipeline_count(const struct pipeline_spec *spec)
{
    size_t count = 0;
    for (size_t b = 0; b < spec->branch_count; b++) {
        count += spec->branches[b].head_count;
    }
    return count;
}
