/* Recognises an EDF that was copied as text, by Git or FTP, which shifts its samples. */
#pragma once

#include "storage/edf/header.h"

/* For a file whose size disagrees with its header. Fails if that is the cause. */
bool edf_check_line_endings(const struct edf_header *header, const struct import_source *source,
                            struct error *error);
