#include "base/text_reader.h"

#include <stdlib.h>
#include <string.h>
#include <uchardet.h>

#include "base/memory.h"
#include "base/os/bytes.h"
#include "base/os/files.h"
#include "base/os/libc.h"
#include "base/text.h"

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

/* Guesses the Windows code page of text that is not Unicode. Returns a name for charset_open, from
 * a line and whatever text follows it. Accents among plain letters tell too little, and give
 * Windows-1252, the commonest. */
static const char *code_page_guess(const char *text, size_t size)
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

enum {
    BLOCK_SIZE = 1 << 15,
    END_OF_FILE_MARK = 0x1A, /* DOS programs end a file with it */
};

static const char byte_order_mark[] = "\xEF\xBB\xBF";
static const char replacement[] = "\xEF\xBF\xBD";

static bool open_converter(struct charset **converter, const char *encoding, const char *name,
                           struct error *error)
{
    *converter = charset_open(encoding);
    return *converter ||
           FAIL(error, "This system cannot decode '%s' from %s. Save it as UTF-8.", name, encoding);
}

/* Without a mark, UTF-16 shows by the zero half of each ASCII character. */
static const char *wide_encoding(const unsigned char *bytes, size_t count)
{
    size_t pairs = MIN(count / 2, 64);
    size_t little = 0;
    size_t big = 0;
    for (size_t i = 0; i < pairs; i++) {
        little += bytes[2 * i] != 0 && bytes[2 * i + 1] == 0;
        big += bytes[2 * i] == 0 && bytes[2 * i + 1] != 0;
    }
    if (pairs > 0 && ((bytes[0] == 0xFF && bytes[1] == 0xFE) || little > pairs / 2)) {
        return "UTF-16LE";
    }
    if (pairs > 0 && ((bytes[0] == 0xFE && bytes[1] == 0xFF) || big > pairs / 2)) {
        return "UTF-16BE";
    }
    return NULL;
}

static bool read_block(struct text_reader *reader, char *into, size_t wanted, size_t *got,
                       struct error *error)
{
    bool ok = reader->stream.read(reader->stream.context, into, wanted, got) ||
              FAIL_ERRNO(error, "read", reader->name);
    reader->drained = ok && *got < wanted;
    return ok;
}

/* Makes room for more text, its NUL and the padding. */
static bool make_room(struct text_reader *reader, size_t size, struct error *error)
{
    return RESERVE(reader->text, reader->capacity, reader->end + size + TEXT_LINE_PADDING, error);
}

static bool decode_wide(struct text_reader *reader, struct error *error)
{
    if (!make_room(reader, DECODED_GROWTH_MAX * reader->raw_count, error)) {
        return false;
    }
    char *input = reader->raw;
    char *end =
        charset_decode(reader->wide, 2, &input, &reader->raw_count, reader->text + reader->end);
    memmove(reader->raw, input, reader->raw_count);
    reader->end = (size_t)(end - reader->text);
    memset(end, 0, TEXT_LINE_PADDING);
    return true;
}

static bool is_ascii(const char *text, size_t size)
{
    unsigned char bits = 0;
    for (size_t i = 0; i < size; i++) {
        bits |= (unsigned char)text[i];
    }
    return bits < 0x80;
}

/* Moves the unfinished line to the front, and adds one block after it. */
static bool refill(struct text_reader *reader, struct error *error)
{
    reader->end -= reader->start;
    memmove(reader->text, reader->text + reader->start, reader->end);
    reader->start = reader->endings[0] = reader->endings[1] = 0;
    size_t got;
    if (reader->wide) {
        bool ok = read_block(reader, reader->raw + reader->raw_count,
                             BLOCK_SIZE - reader->raw_count, &got, error);
        reader->raw_count += got;
        return ok && decode_wide(reader, error);
    }
    if (!make_room(reader, BLOCK_SIZE, error) ||
        !read_block(reader, reader->text + reader->end, BLOCK_SIZE, &got, error)) {
        return false;
    }
    reader->end += got;
    reader->is_ascii = is_ascii(reader->text, reader->end);
    memset(reader->text + reader->end, 0, TEXT_LINE_PADDING);
    return true;
}

bool text_reader_attach(struct text_reader *reader, struct byte_stream stream, const char *name,
                        struct error *error)
{
    *reader = (struct text_reader){.name = name, .stream = stream};
    if (!make_room(reader, BLOCK_SIZE, error) || !refill(reader, error)) {
        return false;
    }
    const char *encoding = wide_encoding((const unsigned char *)reader->text, reader->end);
    if (!encoding) {
        return true;
    }
    bool ok = open_converter(&reader->wide, encoding, name, error);
    /* What was read is not text yet, so its buffer becomes the one for raw bytes. */
    reader->raw = reader->text;
    reader->raw_count = reader->end;
    reader->text = NULL;
    reader->capacity = reader->end = 0;
    return ok && decode_wide(reader, error);
}

static bool read_file(void *file, void *bytes, size_t size, size_t *got)
{
    *got = fread(bytes, 1, size, file);
    return !ferror(file);
}

bool text_reader_open(struct text_reader *reader, const char *path, struct error *error)
{
    *reader = (struct text_reader){0};
    FILE *file = file_open(path, FILE_READ);
    if (!file) {
        return FAIL_ERRNO(error, "open", path);
    }
    bool ok = text_reader_attach(reader, (struct byte_stream){read_file, file}, path, error);
    reader->file = file;
    return ok;
}

static bool is_utf8(const char *line)
{
    while (*line) {
        const char *start = line;
        if (text_next_character(&line) == 0xFFFD && !text_starts_with(start, replacement)) {
            return false;
        }
    }
    return true;
}

static bool recode_line(struct text_reader *reader, struct error *error)
{
    if (!reader->code_page) {
        const char *code_page =
            code_page_guess(reader->line, (size_t)(reader->text + reader->end - reader->line));
        if (!open_converter(&reader->legacy, code_page, reader->name, error)) {
            return false;
        }
        reader->code_page = code_page;
        reader->code_page_line = reader->number;
    }
    if (!RESERVE(reader->recoded, reader->recoded_capacity,
                 DECODED_GROWTH_MAX * reader->length + TEXT_LINE_PADDING, error)) {
        return false;
    }
    char *end = charset_decode(reader->legacy, 1, &reader->line, &reader->length, reader->recoded);
    memset(end, 0, TEXT_LINE_PADDING);
    reader->line = reader->recoded;
    reader->length = (size_t)(end - reader->recoded);
    return true;
}

/* The first CR, LF or NUL. Two searches for one byte, each remembered until it is passed, are
 * faster than one search for either. */
static size_t find_ending(struct text_reader *reader)
{
    for (size_t i = 0; i < COUNT_OF(reader->endings); i++) {
        if (reader->endings[i] <= reader->start) {
            const char *rest = reader->text + reader->start;
            const char *ending = strchr(rest, "\r\n"[i]);
            reader->endings[i] = reader->start + (ending ? (size_t)(ending - rest) : strlen(rest));
        }
    }
    return MIN(reader->endings[0], reader->endings[1]);
}

/* Reads on until the buffer holds the whole of the next line. */
static bool find_line(struct text_reader *reader, size_t *length, struct error *error)
{
    while (true) {
        if (reader->after_return && reader->start < reader->end) {
            reader->start += reader->text[reader->start] == '\n';
            reader->after_return = false;
        }
        *length = find_ending(reader) - reader->start;
        if (*length > TEXT_LINE_MAX) {
            return FAIL(error,
                        "Line %zu of '%s' is longer than %d MB. Check that it is the right "
                        "file.",
                        reader->number + 1, reader->name, TEXT_LINE_MAX >> 20);
        }
        if (reader->start + *length < reader->end || reader->drained) {
            return true;
        }
        if (!refill(reader, error)) {
            return false;
        }
    }
}

bool text_reader_next(struct text_reader *reader, struct error *error)
{
    size_t length;
    reader->line = NULL;
    if (!find_line(reader, &length, error)) {
        return false;
    }
    char *line = reader->text + reader->start;
    reader->ended = reader->start + length < reader->end;
    reader->is_binary = reader->ended && line[length] == '\0';
    if (reader->is_binary) {
        return FAIL(error,
                    "Line %zu of '%s' holds binary data, not text. Check that it is the "
                    "right file, and undamaged.",
                    reader->number + 1, reader->name);
    }
    reader->after_return = line[length] == '\r';
    reader->start += length + reader->ended;
    length -= !reader->ended && length > 0 && line[length - 1] == END_OF_FILE_MARK;
    if (!reader->ended && length == 0) {
        return true;
    }
    line[length] = '\0';
    /* On any line, since files that were joined keep their marks. */
    while (*line == *byte_order_mark && text_starts_with(line, byte_order_mark)) {
        line += strlen(byte_order_mark);
        length -= strlen(byte_order_mark);
    }
    reader->line = line;
    reader->length = length;
    reader->number++;
    return reader->wide || reader->is_ascii || is_ascii(line, length) || is_utf8(line) ||
           recode_line(reader, error);
}

bool text_reader_warn(const struct text_reader *reader, struct string_list *warnings,
                      struct error *error)
{
    return !reader->code_page ||
           string_list_add(
               warnings, error,
               "Line %zu of %s is not UTF-8, so its encoding is taken to be %s. If names "
               "or labels look wrong, save it as UTF-8.",
               reader->code_page_line, path_name(reader->name), reader->code_page);
}

void text_reader_close(struct text_reader *reader)
{
    charset_close(reader->wide);
    charset_close(reader->legacy);
    if (reader->file) {
        fclose(reader->file);
    }
    free(reader->text);
    free(reader->raw);
    free(reader->recoded);
    *reader = (struct text_reader){0};
}
