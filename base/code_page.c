#include "base/code_page.h"

#include <string.h>
#include <uchardet.h>

#include "base/memory.h"
#include "base/os/bytes.h"

enum { SAMPLE_SIZE = 4096, WORD_BYTES_MIN = 3, REPEATS = 30 };

static const char western[] = "Windows-1252";

/* The detector's answers, and the code page in which Windows saves that script. */
static const struct {
    const char *detected;
    const char *code_page;
} code_pages[] = {
    {"WINDOWS-1250", "Windows-1250"},
    {"WINDOWS-1251", "Windows-1251"},
    {"MAC-CYRILLIC", "Windows-1251"},
    {"WINDOWS-1253", "Windows-1253"},
    {"ISO-8859-7", "Windows-1253"},
    {"WINDOWS-1255", "Windows-1255"},
    {"ISO-8859-8", "Windows-1255"},
    {"WINDOWS-1256", "Windows-1256"},
    {"TIS-620", "CP874"},
    {"SHIFT_JIS", "CP932"},
    {"GB18030", "GB18030"},
    {"EUC-KR", "CP949"},
    {"UHC", "CP949"},
    {"BIG5", "CP950"},
};

/* Copies each distinct cell that is not ASCII, since a table's numbers and repeats would drown its
 * few words. Returns the longest run of bytes that are not ASCII. */
static size_t take_sample(char sample[SAMPLE_SIZE], size_t *used, const char *text, size_t size)
{
    size_t longest = 0;
    *used = 0;
    for (size_t start = 0, end; start < size; start = end + 1) {
        size_t cell_longest = 0;
        size_t run = 0;
        for (end = start; end < size && !strchr(",;\t\r\n\"", text[end]); end++) {
            run = (unsigned char)text[end] >= 0x80 ? run + 1 : 0;
            cell_longest = MAX(cell_longest, run);
        }
        size_t length = MIN(end - start, SAMPLE_SIZE / 4);
        if (cell_longest > 0 && *used + length < SAMPLE_SIZE) {
            char *cell = sample + *used;
            *(char *)put_bytes(cell, text + start, length) = '\0';
            if (strstr(sample, cell) == cell) {
                cell[length] = ' ';
                *used += length + 1;
            }
        }
        longest = MAX(longest, cell_longest);
    }
    return longest;
}

static const char *detect(const char *sample, size_t size, int repeats)
{
    uchardet_t detector = uchardet_new();
    for (int i = 0; i < repeats; i++) {
        uchardet_handle_data(detector, sample, size);
    }
    uchardet_data_end(detector);
    const char *code_page = NULL;
    for (size_t i = 0; i < COUNT_OF(code_pages); i++) {
        if (strcmp(uchardet_get_charset(detector), code_pages[i].detected) == 0) {
            code_page = code_pages[i].code_page;
        }
    }
    uchardet_delete(detector);
    return code_page;
}

const char *code_page_guess(const char *text, size_t size)
{
    char sample[SAMPLE_SIZE] = "";
    size_t used;
    if (take_sample(sample, &used, text, size) < WORD_BYTES_MIN) {
        return western;
    }
    /* The detector names no two-byte encoding until it has seen some dozens of characters. */
    const char *code_page = detect(sample, used, 1);
    code_page = code_page ? code_page : detect(sample, used, REPEATS);
    return code_page ? code_page : western;
}
