#include "report/page.h"

#include <stdarg.h>
#include <string.h>

#include "base/text.h"

/* Bytes that are not UTF-8, as a path may hold, and control characters become U+FFFD. */
static void print_escaped(struct page *page, const char *text)
{
    while (*text) {
        const char *start = text;
        uint32_t character = text_next_character(&text);
        if (character_is_control(character) || character == 0xFFFD) {
            output_file_print(&page->file, "%s", "\xEF\xBF\xBD");
        } else if (character < 0x80 && strchr("<>&\"'", (int)character)) {
            output_file_print(&page->file, "&#%u;", character);
        } else {
            output_file_write(&page->file, start, (size_t)(text - start));
        }
    }
}

/* Prints the conversion that follows a percent sign, and returns its length. */
static size_t print_value(struct page *page, const char *conversion, va_list *values)
{
    struct output_file *file = &page->file;
    switch (*conversion) {
    case 's':
        print_escaped(page, va_arg(*values, const char *));
        return 1;
    case 'd':
        output_file_print(file, "%d", va_arg(*values, int));
        return 1;
    case 'z':
        output_file_print(file, "%zu", va_arg(*values, size_t));
        return 2;
    case 'g':
        output_file_print(file, "%g", va_arg(*values, double));
        return 1;
    case '.':
        output_file_print(file, "%.*f", conversion[1] - '0', va_arg(*values, double));
        return 3;
    default:
        output_file_write(file, "%", 1);
        return *conversion == '%';
    }
}

void page_print(struct page *page, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    while (*format) {
        size_t length = strcspn(format, "%");
        output_file_write(&page->file, format, length);
        format += length;
        if (*format) {
            format += 1 + print_value(page, format + 1, &values);
        }
    }
    va_end(values);
}

void page_section(struct page *page, const char *title)
{
    page_print(page, "<h2>%s</h2>\n", title);
}

void page_begin_figure(struct page *page, const char *description, double width, double height)
{
    page_print(page, "<figure><svg role=\"img\" aria-label=\"%s\" viewBox=\"0 0 %.0f %.0f\">\n",
               description, width, height);
}

void page_begin_caption(struct page *page)
{
    page_print(page, "</svg><figcaption><b>Figure %d.</b> ", ++page->figures);
}

void page_end_figure(struct page *page)
{
    page_print(page, "</figcaption></figure>\n");
}

void page_list(struct page *page, const struct string_list *items)
{
    for (size_t i = 0; i < items->count; i++) {
        if (i == 0) {
            page_print(page, "<ul class=\"notes\">\n");
        }
        page_print(page, "<li>%s</li>\n", items->items[i]);
    }
    if (items->count > 0) {
        page_print(page, "</ul>\n");
    }
}
