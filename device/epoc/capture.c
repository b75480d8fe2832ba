#include "device/epoc/capture.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "base/text_reader.h"
#include "device/epoc/decoder.h"

enum { HEX_DIGITS = 2 * EPOC_REPORT_SIZE, SMALL_STEP = 4 };

static const char keyword[] = "serial";
static const double latest_time = 4e9; /* seconds; admits Unix times, and fits a tick_t */

static bool parse_serial(char *line, struct capture *capture)
{
    if (!text_starts_nocase(line, keyword)) {
        return false;
    }
    const char *serial = text_trim(line + strlen(keyword));
    return epoc_serial_is_usable(serial) && text_copy(capture->serial, EPOC_SERIAL_SIZE, serial);
}

static bool parse_report(char *line, struct wire_report *report, bool *timed)
{
    if (strspn(line, "0123456789abcdefABCDEF") != HEX_DIGITS) {
        return false;
    }
    for (size_t i = 0; i < EPOC_REPORT_SIZE; i++) {
        const char pair[] = {line[2 * i], line[2 * i + 1], '\0'};
        int64_t byte;
        report->bytes[i] = text_to_hexadecimal(pair, &byte) ? (uint8_t)byte : 0;
    }
    const char *time = text_trim(line + HEX_DIGITS);
    double seconds = 0;
    *timed &= *time != '\0';
    if (*time && !(text_to_number(time, &seconds) && fabs(seconds) < latest_time)) {
        return false;
    }
    report->arrival = tick_from_seconds(seconds);
    return true;
}

static bool take_line(const struct text_reader *reader, const char *path, struct capture *capture,
                      bool *timed, struct error *error)
{
    char *line = text_trim(reader->line);
    if (!*line) {
        return true;
    }
    if (!*capture->serial) {
        return parse_serial(line, capture) ||
               FAIL(error,
                    "'%s' is not a capture: line %zu is not 'serial <serial>'. Make one with: "
                    "sotto devices --capture FILE",
                    path, reader->number);
    }
    struct wire_report report = {0};
    if (!parse_report(line, &report, timed)) {
        /* A capture that was cut off may end inside a line. */
        return !reader->ended ||
               FAIL(error,
                    "'%s', line %zu: expected 64 hex digits, then optionally a time in seconds "
                    "such as 1.25. Correct or remove the line.",
                    path, reader->number);
    }
    if (!RESERVE(capture->reports, capture->capacity, capture->count + 1, error)) {
        return false;
    }
    if (capture->count > 0) {
        report.arrival = MAX(report.arrival, capture->reports[capture->count - 1].arrival);
    }
    capture->reports[capture->count++] = report;
    return true;
}

static bool find_mode(const struct capture *capture, struct epoc_mode *mode)
{
    for (size_t start = 0; start < capture->count; start += DETECT_REPORTS_MAX / 2) {
        if (epoc_detect(capture->serial, capture->reports + start,
                        MIN(capture->count - start, DETECT_REPORTS_MAX), mode)) {
            return true;
        }
    }
    return false;
}

/* Gives arrival times to a capture that has none. A jump of the counter takes time only if the next
 * report confirms it, since it may be a stale or damaged report. */
static void time_by_counter(struct capture *capture, const struct epoc_mode *mode)
{
    int64_t counts = 0;
    int settled = -1;
    int previous = -1;
    for (size_t i = 0; i < capture->count; i++) {
        struct epoc_report report;
        if (epoc_mode_decode(mode, &capture->reports[i], &report) == REPORT_EEG) {
            int step = settled < 0 ? 0 : epoc_counter_step(mode->cycle, settled, report.counter);
            if (step <= SMALL_STEP ||
                epoc_counter_step(mode->cycle, previous, report.counter) == 1) {
                counts += step;
                settled = report.counter;
            }
            previous = report.counter;
        }
        capture->reports[i].arrival =
            tick_from_seconds((double)counts / epoc_cycle_rate(mode->cycle));
    }
    /* That left the report after each jump too early; it came just before its follower. */
    tick_t small_step = tick_from_seconds(SMALL_STEP / epoc_cycle_rate(mode->cycle));
    for (size_t i = capture->count, next = capture->count; i-- > 0;) {
        struct epoc_report report;
        if (epoc_mode_decode(mode, &capture->reports[i], &report) == REPORT_EEG) {
            tick_t *arrival = &capture->reports[i].arrival;
            if (next < capture->count && capture->reports[next].arrival - *arrival > small_step) {
                *arrival = capture->reports[next].arrival - small_step / SMALL_STEP;
                next = capture->count;
            } else {
                next = i;
            }
        }
    }
}

bool capture_read(const char *path, struct capture *capture, struct error *error)
{
    *capture = (struct capture){0};
    struct text_reader reader;
    bool timed = true;
    bool ok = text_reader_open(&reader, path, error);
    while (ok && (ok = text_reader_next(&reader, error)) && reader.line) {
        ok = take_line(&reader, path, capture, &timed, error);
    }
    text_reader_close(&reader);
    if (!ok) {
        return false;
    }
    struct epoc_mode mode;
    if (!find_mode(capture, &mode)) {
        return FAIL(
            error,
            "The %zu reports in '%s' fit no known EPOC key, so they decode to noise, or "
            "they are too few to tell. Check the serial on its first line, or capture again "
            "with 'sotto devices --capture FILE' and attach that to a bug report.",
            capture->count, path);
    }
    if (!timed) {
        time_by_counter(capture, &mode);
    }
    return true;
}

void capture_destroy(struct capture *capture)
{
    free(capture->reports);
    *capture = (struct capture){0};
}

void capture_write(struct capture_writer *writer, const char *serial,
                   const struct wire_report *report)
{
    if (writer->count++ == 0) {
        writer->start = report->arrival;
        output_file_print(&writer->file, "%s %s\n", keyword, serial);
    }
    for (size_t i = 0; i < EPOC_REPORT_SIZE; i++) {
        output_file_print(&writer->file, "%02x", report->bytes[i]);
    }
    output_file_print(&writer->file, " %.6f\n", tick_to_seconds(report->arrival - writer->start));
}

/* Times in a small file must not decide a huge allocation. */
enum { LOST_ALLOWANCE = 200000, MOST_LOST_A_REPORT = 10 };

/* The first pass finds the format and length; the second, with a recording, fills it. */
struct loader {
    struct epoc_decoder decoder;
    struct stream_format format;
    bool rate_changed;
    int64_t next;
    struct recording *recording;
    struct error *error;
    bool failed;
};

static void on_begin(void *context, const struct stream_format *format)
{
    struct loader *loader = context;
    loader->rate_changed |= loader->format.rate > 0 && loader->format.rate != format->rate;
    loader->format = *format;
}

static void on_sample(void *context, const struct sample *sample)
{
    struct loader *loader = context;
    if (loader->recording && !loader->failed) {
        loader->failed = !stream_store(loader->recording, loader->next, sample->index,
                                       sample->values, loader->error);
    }
    loader->next = sample->index + 1;
}

static void decode_all(struct loader *loader, const struct capture *capture)
{
    loader->next = 0;
    epoc_decoder_init(&loader->decoder, (struct sample_sink){loader, on_begin, on_sample});
    epoc_decoder_open(&loader->decoder, capture->serial);
    for (size_t i = 0; i < capture->count; i++) {
        epoc_decoder_push(&loader->decoder, &capture->reports[i]);
    }
    epoc_decoder_flush(&loader->decoder);
}

static bool fill_recording(struct loader *loader, const struct capture *capture, const char *path,
                           struct recording *recording)
{
    struct error *error = loader->error;
    decode_all(loader, capture);
    if (loader->next == 0 || loader->rate_changed) {
        return FAIL(error, "'%s' holds no steady stream at one rate. Capture it again.", path);
    }
    if ((size_t)loader->next > LOST_ALLOWANCE + MOST_LOST_A_REPORT * capture->count) {
        return FAIL(error, "The times in '%s' leave it almost all gaps. Give them in seconds.",
                    path);
    }
    if (!stream_format_allocate(&loader->format, (size_t)loader->next, recording, error)) {
        return false;
    }
    loader->recording = recording;
    decode_all(loader, capture);
    if (loader->failed) {
        return false;
    }
    recording_fill_gaps(recording);
    recording->format = "capture";
    return true;
}

bool capture_load(const char *path, struct recording *recording, struct error *error)
{
    struct capture capture;
    struct loader *loader = NULL;
    bool ok = capture_read(path, &capture, error) && (loader = allocate(1, sizeof *loader, error));
    if (ok) {
        loader->error = error;
        ok = fill_recording(loader, &capture, path, recording);
    }
    free(loader);
    capture_destroy(&capture);
    return ok;
}
