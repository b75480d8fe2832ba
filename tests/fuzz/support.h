/* What every fuzz target includes. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "storage/import.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition) ((condition) ? (void)0 : fuzz_fail(#condition, __FILE__, __LINE__))
_Noreturn void fuzz_fail(const char *condition, const char *file, int line);

/* Writes a file in the run's scratch folder. The path lasts for the next four calls. */
const char *fuzz_write(const char *name, const void *bytes, size_t size);

/* Aborts unless the recording keeps every promise of eeg/recording.h. */
void fuzz_check_recording(const struct recording *recording);

/* Imports a file and checks the result, or the message. Some results are also written as EDF and
 * read again, which tries the writers on recordings that no test would think of. */
void fuzz_import(const char *path, const struct import_options *options);

/* The whole of a target that feeds one importer, chosen by its seeds. */
#define FUZZ_IMPORTER(name)                                                                        \
    int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)                                   \
    {                                                                                              \
        fuzz_import(fuzz_write(name, data, size), &(struct import_options){0});                    \
        return 0;                                                                                  \
    }
