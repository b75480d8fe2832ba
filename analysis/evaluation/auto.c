/* The pipelines of `auto`. An effect may be spread thinly over many features or sit in a few, so
 * most views of the trial are tried both whole and after selection. */
#include "analysis/evaluation/pipeline_spec.h"
#include "analysis/learning/transforms/scaling.h"
#include "analysis/learning/transforms/selection.h"
#include "analysis/learning/transforms/spatial.h"

enum { DELTA, THETA, ALPHA, BETA, GAMMA, BAND_COUNT };

static struct branch *add_branch(struct pipeline_spec *spec, const char *name,
                                 struct row_source source)
{
    struct branch *branch = &spec->branches[spec->branch_count++];
    branch->name = name;
    branch->source = source;
    if (source.covariances) {
        chain_add(&branch->trunk, &strongest_components_stage, 1);
        chain_add(&branch->trunk, &tangent_stage, 1);
    }
    return branch;
}

/* Adds LDA after `count` stages, the last of which takes `value` for its first parameter. */
static void add_lda(struct branch *branch, const char *name, const struct stage *stages,
                    size_t count, double value)
{
    struct head *head = &branch->heads[branch->head_count++];
    head->name = name;
    if (count > 0) {
        chain_add(&head->chain, stages, count)->settings[0].values[0] = value;
    }
    chain_add_classifier(&head->chain, &lda_classifier);
}

void pipeline_spec_auto(struct pipeline_spec *spec)
{
    const struct preprocessing without_drift = {.low_hz = 1, .highest_rate = 256};
    const struct row_source filter_bank = {
        .covariances = true,
        .bands = {[DELTA] = {1, 4},
                  [THETA] = {4, 8},
                  [ALPHA] = {8, 13},
                  [BETA] = {13, 30},
                  [GAMMA] = {30, 45}},
        .band_count = BAND_COUNT,
    };
    spec->weighs = true;
    spec->inner_folds = 4;

    struct branch *branch = add_branch(spec, "covariance", filter_bank);
    add_lda(branch, "five bands", NULL, 0, 0);
    add_lda(branch, "five bands, 32 best", selection_stages, SELECTION_STAGES, 32);
    add_lda(branch, "8–13 Hz", &one_block_stage, 1, ALPHA);
    add_lda(branch, "13–30 Hz", &one_block_stage, 1, BETA);

    branch = add_branch(spec, "waveform", (struct row_source){without_drift, {"waveform"}});
    chain_add(&branch->trunk, &whitening_stage, 1);
    chain_add(&branch->trunk, &zscore_stage, 1);
    add_lda(branch, "whole", NULL, 0, 0);
    add_lda(branch, "32 best", selection_stages, SELECTION_STAGES, 32);

    branch = add_branch(spec, "spectrum", (struct row_source){without_drift, {"spectrum"}});
    chain_add(&branch->trunk, &zscore_stage, 1);
    add_lda(branch, "32 best", selection_stages, SELECTION_STAGES, 32);
    add_lda(branch, "8 best", selection_stages, SELECTION_STAGES, 8);

    branch =
        add_branch(spec, "covariance",
                   (struct row_source){.covariances = true, .bands = {{8, 30}}, .band_count = 1});
    add_lda(branch, "8–30 Hz", NULL, 0, 0);
}
