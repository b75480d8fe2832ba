#include "tests/fuzz/support.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char signal[] = "Time:2Hz,Epoch,Cz\n0,0,1\n0.5,0,2\n9,1,3\n9.5,1,4\n";
    struct import_options options = {.sequence = fuzz_write("sequence.txt", data, size)};
    fuzz_import(fuzz_write("thinking.csv", signal, sizeof signal - 1), &options);
    return 0;
}
