/* Entropies of a centred window, as AntroPy's with its defaults. A flat one has none. */
#pragma once

#include "analysis/features/simd/window.h"

#define spectral_entropy VARIANT(spectral_entropy)
#define permutation_entropy VARIANT(permutation_entropy)
#define svd_entropy VARIANT(svd_entropy)
#define template_entropies VARIANT(template_entropies)

/* In bits. The spectral one leaves the window's transform in its FFT; the others have order 3. */
simd_float spectral_entropy(struct simd_window *window);
simd_float permutation_entropy(const struct simd_window *window);
simd_float svd_entropy(const struct simd_window *window);

/* In nats, of order 2. Where nothing matches, sample entropy is the largest that it could be. */
void template_entropies(const struct simd_window *window, simd_float *approximate,
                        simd_float *sample);
