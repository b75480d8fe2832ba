#include "storage/review_file.h"
#include "tests/fuzz/support.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char signal[] = "Time:2Hz,Epoch,Cz,Pz\n0,0,1,5\n0.5,0,2,3\n9,1,3,8\n9.5,1,4,1\n";
    struct error error;
    struct recording recording = {0};
    struct review review = {0};
    fuzz_write("thinking_review_sotto.json", data, size);
    REQUIRE(import_recording(fuzz_write("thinking.csv", signal, sizeof signal - 1),
                             &(struct import_options){0}, &recording, &error));
    REQUIRE(review_init(&review, &recording, &error));
    /* Whatever loads must save, and load again. */
    REQUIRE(!review_file_load(&review, &recording, &error) ||
            (review_file_save(&review, &recording, &error) &&
             review_file_load(&review, &recording, &error)));
    review_destroy(&review);
    recording_destroy(&recording);
    return 0;
}
