/* Scores rows with a fitted network, which may have come from a damaged file. */
#include <math.h>
#include <string.h>

#include "analysis/learning/networks/inputs.h"
#include "analysis/learning/networks/network_stage.h"

/* No product of sizes below this overflows. */
enum { SIZE_LIMIT = 1 << 24, GEOMETRY_SIZES = sizeof(struct network_geometry) / sizeof(size_t) };

static bool read_geometry(struct network_geometry *geometry, const struct matrix *part,
                          size_t columns)
{
    size_t sizes[GEOMETRY_SIZES];
    if (!matrix_has_shape(part, 1, GEOMETRY_SIZES) ||
        !vector_holds_positions(part->values, GEOMETRY_SIZES, SIZE_LIMIT)) {
        return false;
    }
    for (size_t i = 0; i < GEOMETRY_SIZES; i++) {
        sizes[i] = (size_t)part->values[i];
    }
    memcpy(geometry, sizes, sizeof sizes);
    return columns > 0 && geometry->channels * geometry->length == columns &&
           geometry->period > 0 && geometry->length % geometry->period == 0 &&
           geometry->classes > 0;
}

static bool rebuild(struct network *network, struct network_geometry *geometry,
                    const struct architecture *architecture, const struct fitted *fitted,
                    size_t columns)
{
    const struct matrix *parts = fitted->parts;
    return read_geometry(geometry, &parts[PART_GEOMETRY], columns) &&
           architecture->build(network, geometry, 0) &&
           matrix_has_shape(&parts[PART_SCALING], 2, geometry->channels * geometry->period) &&
           matrix_has_shape(&parts[PART_STATE], 1, network_state_count(network)) &&
           matrix_has_shape(&parts[PART_CHOICE], 1, CHOICE_COUNT);
}

bool network_check(const struct architecture *architecture, const struct fitted *fitted,
                   struct row_shape input, struct row_shape *output)
{
    struct network network = {0};
    struct network_geometry geometry = {0};
    bool sound = rebuild(&network, &geometry, architecture, fitted, input.columns);
    output->columns = geometry.classes;
    return sound;
}

bool network_apply(const struct architecture *architecture, const struct fitted *fitted,
                   const struct matrix *rows, struct matrix *output, struct error *error)
{
    struct network network = {0};
    struct network_geometry geometry;
    if (!rebuild(&network, &geometry, architecture, fitted, rows->columns)) {
        return FAIL(error, "The %s does not fit these trials. Train it again.",
                    architecture->title);
    }
    /* One trial at a time, so that a score never depends on which others came with it. */
    if (!matrix_unset(output, rows->rows, geometry.classes, error) ||
        !network_open(&network, 1, false, error)) {
        return false;
    }
    for (size_t i = 0; i < network_state_count(&network); i++) {
        network.state[i] = (float)fitted->parts[PART_STATE].values[i];
    }
    bool finite = true;
    for (size_t i = 0; i < rows->rows; i++) {
        inputs_scale(network.input, matrix_row(rows, i), &fitted->parts[PART_SCALING], &geometry);
        const float *scores = network_forward(&network, &(struct flow){.trials = 1});
        for (size_t k = 0; k < geometry.classes; k++) {
            matrix_row(output, i)[k] = scores[k];
            finite = finite && isfinite(scores[k]);
        }
    }
    network_close(&network);
    return finite || FAIL(error, "The %s gives scores that are not numbers. Train it again.",
                          architecture->title);
}
