/* The pipelines of `auto`. An effect may be spread thinly over many features or sit in a few, so
 * most kinds of features are tried both whole and after selection. */
#include "analysis/evaluation/pipeline_spec.h"

enum { DELTA, THETA, ALPHA, BETA, GAMMA, BAND_COUNT };

static struct branch *add_branch(struct pipeline_spec *spec, const char *name,
                                 struct row_source source)
{
    struct branch *branch = &spec->branches[spec->branch_count++];
    branch->name = name;
    branch->source = source;
    if (source.covariances) {
        chain_add(&branch->pipelines.shared, &strongest_components_transform);
        chain_add(&branch->pipelines.shared, &tangent_space_transform);
    }
    return branch;
}

/* Adds LDA after `transform`, unless that is NULL, which takes `value` for its parameter. */
static void add_lda(struct branch *branch, const char *name, const struct algorithm *transform,
                    double value)
{
    struct pipeline *pipeline = &branch->pipelines.items[branch->pipelines.count++];
    pipeline->name = name;
    if (transform) {
        chain_add(&pipeline->chain, transform)->settings[0].values[0] = value;
    }
    chain_add(&pipeline->chain, &lda_classifier);
}

void pipeline_spec_auto(struct pipeline_spec *spec)
{
    const struct cleaning_steps without_drift = {{{&high_pass_step, 1}, {&resample_step, 256}}};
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
    add_lda(branch, "five bands", NULL, 0);
    add_lda(branch, "five bands, 32 best", &best_reduction, 32);
    add_lda(branch, "8–13 Hz", &one_block_transform, ALPHA);
    add_lda(branch, "13–30 Hz", &one_block_transform, BETA);

    branch = add_branch(spec, "waveform", (struct row_source){without_drift, {"waveform"}});
    chain_add(&branch->pipelines.shared, &whitening_transform);
    chain_add(&branch->pipelines.shared, &zscore_reduction);
    add_lda(branch, "whole", NULL, 0);
    add_lda(branch, "32 best", &best_reduction, 32);

    branch = add_branch(spec, "spectrum", (struct row_source){without_drift, {"spectrum"}});
    chain_add(&branch->pipelines.shared, &zscore_reduction);
    add_lda(branch, "32 best", &best_reduction, 32);
    add_lda(branch, "8 best", &best_reduction, 8);

    branch =
        add_branch(spec, "covariance",
                   (struct row_source){.covariances = true, .bands = {{8, 30}}, .band_count = 1});
    add_lda(branch, "8–30 Hz", NULL, 0);
}
