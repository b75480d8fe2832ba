/* EDF+C, with an ASCII header that names nobody, and one annotation an event, gap and join. */
#pragma once

#include "eeg/recording.h"

/* A channel's integer scale is kept where it fits 16 bits: an EPOC sample is stored as
 * raw - 32768. Any other channel is spread over 16 bits between its extremes. */
bool edf_write(const struct recording *recording, const char *path, struct error *error);

/* The most, in µV, by which edf_write moves a sample. */
double edf_rounding(const struct recording *recording);
