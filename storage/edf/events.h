/* The events of an EDF or BDF file, from its annotation lists and its trigger channels. */
#pragma once

#include "storage/edf/header.h"

/* `bytes[s]` holds signal s from every record in turn, for each annotation or trigger signal. The
 * recording must have its rate and samples. */
bool edf_read_events(const struct edf_header *header, unsigned char *const *bytes,
                     struct recording *recording, struct error *error);
