/* The importer for captures of a dongle's reports. */
#include <string.h>

#include "base/text.h"
#include "device/epoc/capture.h"
#include "storage/importer.h"

/* Looks at the ASCII alone, which passes over a byte-order mark and UTF-16's zeros. */
static bool accepts(const struct import_source *source)
{
    static const char keyword[] = "serial";
    char ascii[SOURCE_HEAD_SIZE + 1] = "";
    for (size_t i = 0, length = 0; i < SOURCE_HEAD_SIZE; i++) {
        if (source->head[i] > 0 && source->head[i] < 0x80) {
            ascii[length++] = (char)source->head[i];
        }
    }
    char *text = text_trim(ascii);
    size_t length = strlen(keyword);
    return !source->is_member && text_equal_nocase_n(text, keyword, length) &&
           (text[length] == ' ' || text[length] == '\t') &&
           strcspn(text, ",;") >= strcspn(text, "\r\n");
}

static bool read_capture(const struct import_source *source, struct recording *recording,
                         struct error *error)
{
    return capture_load(source->path, recording, error);
}

const struct importer capture_importer = {accepts, read_capture};
