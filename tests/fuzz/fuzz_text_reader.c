#include <string.h>

#include "base/text.h"
#include "base/text_reader.h"
#include "tests/fuzz/support.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error;
    struct text_reader reader;
    bool ok = text_reader_open(&reader, fuzz_write("input.txt", data, size), &error);
    while (ok && (ok = text_reader_next(&reader, &error)) && reader.line) {
        REQUIRE(strlen(reader.line) == reader.length && !strpbrk(reader.line, "\r\n"));
        for (const char *at = reader.line; *at;) {
            bool is_replacement = text_starts_with(at, "\xEF\xBF\xBD");
            REQUIRE(text_next_character(&at) != 0xFFFD || is_replacement);
        }
    }
    text_reader_close(&reader);
    return 0;
}
