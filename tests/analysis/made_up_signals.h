/* Recordings of noise and tones, and the epochs cut from them. */
#pragma once

#include "analysis/preprocessing/epochs.h"

#define EPOC_NAMES "AF3,F7,F3,FC5,T7,P7,O1,O2,P8,T8,FC6,F4,F8,AF4"

/* Adds a recording of white noise of 10 µV on the EPOC's offset. Valid until the next is added. */
struct recording *signals_add_recording(struct dataset *dataset, const char *channels, double rate,
                                        double seconds);

/* Replaces a channel with a sine on a level. */
void signals_set_tone(struct recording *recording, size_t channel, double level, double amplitude,
                      double hz);

void signals_add_trial(struct recording *recording, double onset, double seconds);

/* Of every trial. Failures go to test_error. */
bool signals_cut(struct epochs *epochs, const struct dataset *dataset,
                 struct cleaning_steps preprocessing, int threads);

/* `count` unprocessed trials of noise, one after another. */
struct epochs signals_noise(const char *channels, double rate, double seconds, size_t count);

/* Makes later calls use this level of vector instructions, or the best below it. */
void signals_use_vectors(int level);
