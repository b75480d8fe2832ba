/* One row of R is a correlation. Each step down a diagonal then loses one product from the start of
 * the padded signal and gains one at its end. */
#include "analysis/learning/networks/layers/lag_moments.h"

#include <string.h>

#include "analysis/learning/networks/layer_loops.h"
#include "analysis/learning/networks/layers/depthwise.h"
#include "analysis/learning/networks/product.h"

/* Sums over the trials, and room for one of them. */
struct sums {
    size_t taps, length, channels; /* rounded up to whole blocks */
    float *padded;
    float *total;     /* of the padded trials */
    float *first_row; /* [lag][channel] */
    float *changes;   /* [tap][tap]: from R[i][j] to R[i + 1][j + 1] */
};

static struct sums lay_out(const struct layer *bank)
{
    size_t blocks = (bank->in.channels + CHANNEL_BLOCK - 1) / CHANNEL_BLOCK;
    return (struct sums){bank->size, bank->in.width, blocks * CHANNEL_BLOCK};
}

static size_t padded_size(const struct sums *sums)
{
    return (sums->length + sums->taps - 1) * sums->channels;
}

size_t lag_moments_scratch(const struct layer *bank)
{
    struct sums sums = lay_out(bank);
    return 2 * padded_size(&sums) + sums.taps * (sums.channels + sums.taps);
}

/* Adds `sign` × the products of `count` steps to a square on the diagonal of the changes. */
static void add_products(const struct sums *sums, size_t corner, const float *steps, size_t count,
                         float sign)
{
    int channels = (int)sums->channels;
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, (int)count, (int)count, channels, sign,
                steps, channels, steps, channels, 1, sums->changes + corner * (sums->taps + 1),
                (int)sums->taps);
}

static void add_trial(const struct sums *sums)
{
    size_t before = leading_zeros(sums->taps);
    const float *padded = sums->padded;
    cblas_saxpy((int)padded_size(sums), 1, padded, 1, sums->total, 1);
    layer_loops()->correlate(sums->first_row, padded, padded, sums->taps, sums->length,
                             sums->channels);
    add_products(sums, before, padded + before * sums->channels, sums->taps - 1 - before, -1);
    add_products(sums, 0, padded + sums->length * sums->channels, before, 1);
}

static double sum_of(const float *values, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += values[i];
    }
    return sum;
}

static void find_means(float *means, const struct sums *sums, double scale)
{
    size_t step = sums->channels;
    double sum = sum_of(sums->total, sums->length * step);
    for (size_t k = 0; k < sums->taps; k++) {
        if (k > 0) {
            sum += sum_of(sums->total + (sums->length + k - 1) * step, step) -
                   sum_of(sums->total + (k - 1) * step, step);
        }
        means[k] = (float)(sum * scale);
    }
}

/* Turns the changes into R itself. */
static void walk_diagonals(const struct sums *sums, double scale)
{
    size_t taps = sums->taps;
    for (size_t lag = 0; lag < taps; lag++) {
        double sum = sum_of(sums->first_row + lag * sums->channels, sums->channels);
        for (size_t i = 0, j = lag; j < taps; i++, j++) {
            float moment = (float)(sum * scale);
            sum += sums->changes[i * taps + j];
            sums->changes[i * taps + j] = sums->changes[j * taps + i] = moment;
        }
    }
}

void lag_moments_measure(struct lag_moments moments, const struct layer *bank, size_t trials)
{
    struct sums sums = lay_out(bank);
    sums.padded = bank->scratch;
    sums.total = sums.padded + padded_size(&sums);
    sums.first_row = sums.total + padded_size(&sums);
    sums.changes = sums.first_row + sums.taps * sums.channels;
    memset(sums.total, 0, (lag_moments_scratch(bank) - padded_size(&sums)) * sizeof(float));
    size_t size = shape_size(bank->in);
    for (size_t trial = 0; trial < trials; trial++) {
        pad_signal(sums.padded, sums.channels, bank->input + trial * size, bank->in,
                   leading_zeros(sums.taps), sums.taps);
        add_trial(&sums);
    }
    double scale = 1 / (double)(trials * size);
    find_means(moments.means, &sums, scale);
    walk_diagonals(&sums, scale);
    multiply(PRODUCT_SET, moments.products, BANK_FILTERS, plain(sums.changes, sums.taps),
             plain(bank->weights, BANK_FILTERS), sums.taps, BANK_FILTERS, sums.taps);
}
