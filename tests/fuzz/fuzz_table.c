#include "tests/fuzz/support.h"

/* The file's name and --rate change how a table is read, so the size picks among them. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_import(fuzz_write(size % 3 ? "input.csv" : "thinking.csv", data, size),
                &(struct import_options){.rate = size % 2 ? 8 : 0});
    return 0;
}
