/* Entropies of a centred window, as AntroPy's with its defaults. A flat one has none. */
#pragma once

#include "analysis/features/lanes/window.h"

#define spectral_entropy VARIANT(spectral_entropy)
#define permutation_entropy VARIANT(permutation_entropy)
#define svd_entropy VARIANT(svd_entropy)
#define template_entropies VARIANT(template_entropies)

/* In bits. The spectral one leaves the window's transform in its FFT; the others have order 3. */
lanes spectral_entropy(struct lane_window *window);
lanes permutation_entropy(const struct lane_window *window);
lanes svd_entropy(const struct lane_window *window);

/* In nats, of order 2. Where nothing matches, sample entropy is the largest that it could be. */
void template_entropies(const struct lane_window *window, lanes *approximate, lanes *sample);
