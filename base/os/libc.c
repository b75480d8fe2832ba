#include "base/os/libc.h"

#include <errno.h>
#include <iconv.h>

#include "base/os/bytes.h"

double log_gamma(double x)
{
    int sign;
    return lgamma_r(x, &sign);
}

struct charset *charset_open(const char *encoding)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    return (intptr_t)converter == -1 ? NULL : converter;
}

char *charset_decode(struct charset *charset, size_t unit, char **input, size_t *count,
                     char *output)
{
    static const char replacement[] = "\xEF\xBF\xBD";
    size_t room = DECODED_GROWTH_MAX * *count;
    while (iconv(charset, input, count, &output, &room) == (size_t)-1 && errno == EILSEQ &&
           *count >= unit && room >= strlen(replacement)) {
        output = put_bytes(output, replacement, strlen(replacement));
        room -= strlen(replacement);
        *input += unit;
        *count -= unit;
    }
    /* Some converters hold a letter back, in case an accent follows. */
    iconv(charset, NULL, NULL, &output, &room);
    return output;
}

void charset_close(struct charset *charset)
{
    if (charset) {
        iconv_close(charset);
    }
}
