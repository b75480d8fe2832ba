#include "storage/edf_write.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/memory.h"
#include "base/os/clock.h"
#include "base/output_file.h"
#include "base/text.h"
#include "storage/annotation.h"
#include "storage/edf/layout.h"
#include "storage/edf/scale.h"

enum { MICROSECONDS = 1000000, SECONDS_SIZE = 40, RECORDS_MAX = 99999999 };

struct plan {
    const struct recording *recording;
    size_t record_samples; /* of one channel */
    int64_t record_microseconds;
    size_t record_count;
    struct edf_scale *scales;
    struct string_list annotations; /* each a whole TAL */
    size_t annotation_bytes;        /* in each record */
};

/* Nine decimals place a sample at any rate. */
static const char *print_seconds(char text[SECONDS_SIZE], double seconds)
{
    int length = snprintf(text, SECONDS_SIZE, "%.9f", fmin(fabs(seconds), 1e15));
    while (text[length - 1] == '0') {
        length--;
    }
    text[length - (text[length - 1] == '.')] = '\0';
    return text;
}

/* One second where the rate is whole; otherwise the length under 10 s that comes closest to it. */
static bool plan_records(struct plan *plan, struct error *error)
{
    double rate = plan->recording->rate;
    double best = INFINITY;
    for (size_t samples = (size_t)ceil(rate); (double)samples < 10 * rate && best > 1e-13;
         samples++) {
        double exact = (double)samples / rate * MICROSECONDS;
        double miss = fabs(rint(exact) / exact - 1);
        if (miss < best) {
            best = miss;
            plan->record_samples = samples;
            plan->record_microseconds = llrint(exact);
        }
    }
    if (plan->record_samples == 0) {
        return FAIL(error, "A rate of %g Hz is too low for EDF. Write a CSV.", rate);
    }
    size_t count = plan->recording->sample_count;
    plan->record_count = MAX((count + plan->record_samples - 1) / plan->record_samples, 1);
    return plan->record_count <= RECORDS_MAX ||
           FAIL(error, "The recording is too long for EDF. Write a CSV.");
}

static bool add_annotation(struct plan *plan, double onset, double duration, const char *text,
                           struct error *error)
{
    char start[SECONDS_SIZE];
    char length[SECONDS_SIZE];
    return string_list_add(&plan->annotations, error,
                           "%c%s" TAL_BEFORE_DURATION "%s" TAL_AFTER_TEXT "%s" TAL_AFTER_TEXT,
                           onset < 0 ? '-' : '+', print_seconds(start, onset),
                           print_seconds(length, duration), text);
}

static bool add_span(struct plan *plan, struct span span, const char *text, struct error *error)
{
    double rate = plan->recording->rate;
    return add_annotation(plan, (double)span.start / rate, (double)span.length / rate, text, error);
}

static bool plan_annotations(struct plan *plan, struct error *error)
{
    const struct recording *recording = plan->recording;
    bool ok = true;
    for (size_t i = 0; ok && i < recording->event_count; i++) {
        const struct event *event = &recording->events[i];
        char *text = annotation_text(event, error);
        ok = text && add_annotation(plan, event->onset, event->duration, text, error);
        free(text);
    }
    for (size_t i = 0; ok && i < recording->gap_count; i++) {
        ok = add_span(plan, recording->gaps[i], ANNOTATION_GAP, error);
    }
    for (size_t i = 0; ok && i < recording->join_count; i++) {
        ok = add_span(plan, (struct span){recording->joins[i], 0}, ANNOTATION_JOIN, error);
    }
    size_t padding = plan->record_count * plan->record_samples - recording->sample_count;
    if (ok && padding > 0) {
        struct span span = {(int64_t)recording->sample_count, (int64_t)padding};
        ok = add_span(plan, span, ANNOTATION_PADDING, error);
    }
    /* Records are filled in turn. With room for its time stamp, its share and the longest TAL,
     * each takes at least its share, so none is left over. */
    size_t total = 0;
    size_t longest = 0;
    for (size_t i = 0; i < plan->annotations.count; i++) {
        size_t size = strlen(plan->annotations.items[i]) + 1;
        total += size;
        longest = MAX(longest, size);
    }
    plan->annotation_bytes = (SECONDS_SIZE + total / plan->record_count + longest + 2) / 2 * 2;
    return ok;
}

/* One underscore stands for each character that is not printable ASCII. */
static void write_field(struct output_file *file, int width, const char *text)
{
    for (int i = 0; i < width; i++) {
        uint32_t character = *text ? text_next_character(&text) : ' ';
        char byte = (char)(character >= ' ' && character <= '~' ? character : '_');
        output_file_write(file, &byte, 1);
    }
}

static void write_identity(struct output_file *file, const struct recording *recording)
{
    struct tm start;
    char date[16] = "X";
    char stamp[24] = "01.01.8500.00.00";
    if (date_split_utc(recording->started, &start) && start.tm_year + 1900 >= EDF_FIRST_YEAR &&
        start.tm_year + 1900 < EDF_FIRST_YEAR + 100) {
        strftime(date, sizeof date, "%d-%b-%Y", &start);
        for (char *letter = date; *letter; letter++) {
            *letter = (char)toupper((unsigned char)*letter);
        }
        snprintf(stamp, sizeof stamp, "%02d.%02d.%02d%02d.%02d.%02d", start.tm_mday,
                 start.tm_mon + 1, start.tm_year % 100, start.tm_hour, start.tm_min, start.tm_sec);
    }
    char description[EDF_TEXT_WIDTH + 1];
    snprintf(description, sizeof description, "Startdate %s X X " EDF_EQUIPMENT " %s", date,
             recording->origin == ORIGIN_MEASURED ? "" : origin_name(recording->origin));
    output_file_print(file, "%-8s%-80s%-80s%s", "0", "X X X X", description, stamp);
}

/* The annotations are the signal after the last channel. */
static void write_signal_field(struct output_file *file, const struct plan *plan, size_t signal,
                               enum edf_field field)
{
    static const struct edf_scale no_scale = {
        .steps = EDF_STEPS, .unit = "", .physical_min = "-1", .physical_max = "1"};
    bool is_channel = signal < plan->recording->channel_count;
    const struct edf_scale *scale = is_channel ? &plan->scales[signal] : &no_scale;
    char low[16];
    char high[16];
    char samples[24];
    snprintf(low, sizeof low, "%d", EDF_DIGITAL_MIN);
    snprintf(high, sizeof high, "%d", EDF_DIGITAL_MIN + scale->steps);
    snprintf(samples, sizeof samples, "%zu",
             is_channel ? plan->record_samples : plan->annotation_bytes / 2);
    const char *texts[EDF_FIELD_COUNT] = {
        [EDF_LABEL] = is_channel ? plan->recording->channels[signal].name : "EDF Annotations",
        [EDF_UNIT] = scale->unit,
        [EDF_PHYSICAL_MIN] = scale->physical_min,
        [EDF_PHYSICAL_MAX] = scale->physical_max,
        [EDF_DIGITAL_LOW] = low,
        [EDF_DIGITAL_HIGH] = high,
        [EDF_SAMPLES] = samples,
    };
    write_field(file, edf_field_widths[field], texts[field] ? texts[field] : "");
}

static void write_header(struct output_file *file, const struct plan *plan)
{
    size_t signals = plan->recording->channel_count + 1;
    char duration[SECONDS_SIZE];
    print_seconds(duration, (double)plan->record_microseconds / MICROSECONDS);
    write_identity(file, plan->recording);
    output_file_print(file, "%-8zu%-44s%-8zu%-8s%-4zu", (signals + 1) * EDF_BLOCK, "EDF+C",
                      plan->record_count, duration, signals);
    for (enum edf_field field = EDF_LABEL; field < EDF_FIELD_COUNT; field++) {
        for (size_t signal = 0; signal < signals; signal++) {
            write_signal_field(file, plan, signal, field);
        }
    }
}

/* Padding repeats the last sample, so that a filter that ignores the annotation meets no step. */
static void encode_channel(unsigned char *out, const struct plan *plan, size_t c, size_t record)
{
    const struct edf_scale *scale = &plan->scales[c];
    const float *samples = plan->recording->channels[c].samples;
    size_t count = plan->recording->sample_count;
    for (size_t i = 0; i < plan->record_samples; i++) {
        size_t at = record * plan->record_samples + i;
        double n = count ? (samples[MIN(at, count - 1)] - scale->lowest) / scale->step : 0;
        uint16_t digital = (uint16_t)(lrint(CLAMP(n, 0, scale->steps)) + EDF_DIGITAL_MIN);
        out[2 * i] = (unsigned char)digital;
        out[2 * i + 1] = (unsigned char)(digital >> 8);
    }
}

static void encode_annotations(char *out, const struct plan *plan, size_t record, size_t *next)
{
    int64_t start = (int64_t)record * plan->record_microseconds;
    memset(out, 0, plan->annotation_bytes);
    size_t used =
        1 + (size_t)snprintf(out, SECONDS_SIZE, "+%lld.%06lld" TAL_AFTER_TEXT TAL_AFTER_TEXT,
                             (long long)(start / MICROSECONDS), (long long)(start % MICROSECONDS));
    for (; *next < plan->annotations.count; ++*next) {
        size_t size = strlen(plan->annotations.items[*next]) + 1;
        if (used + size > plan->annotation_bytes) {
            break;
        }
        memcpy(out + used, plan->annotations.items[*next], size);
        used += size;
    }
}

static bool write_file(const struct plan *plan, const char *path, struct error *error)
{
    struct output_file file;
    unsigned char *bytes =
        allocate(MAX(2 * plan->record_samples, plan->annotation_bytes), 1, error);
    if (!bytes || !output_file_open(&file, path, error)) {
        free(bytes);
        return false;
    }
    write_header(&file, plan);
    size_t next = 0;
    for (size_t record = 0; record < plan->record_count && !file.failure; record++) {
        for (size_t c = 0; c < plan->recording->channel_count; c++) {
            encode_channel(bytes, plan, c, record);
            output_file_write(&file, bytes, 2 * plan->record_samples);
        }
        encode_annotations((char *)bytes, plan, record, &next);
        output_file_write(&file, bytes, plan->annotation_bytes);
    }
    free(bytes);
    return output_file_commit(&file, error);
}

bool edf_write(const struct recording *recording, const char *path, struct error *error)
{
    struct plan plan = {.recording = recording};
    plan.scales = allocate(recording->channel_count, sizeof *plan.scales, error);
    bool ok = plan.scales && plan_records(&plan, error) && plan_annotations(&plan, error);
    for (size_t c = 0; ok && c < recording->channel_count; c++) {
        ok = edf_scale_choose(&plan.scales[c], &recording->channels[c], recording->sample_count,
                              error);
    }
    ok = ok && write_file(&plan, path, error);
    free(plan.scales);
    string_list_destroy(&plan.annotations);
    return ok;
}

double edf_rounding(const struct recording *recording)
{
    double most = 0;
    for (size_t c = 0; c < recording->channel_count; c++) {
        struct edf_scale scale;
        struct error too_large;
        if (edf_scale_choose(&scale, &recording->channels[c], recording->sample_count,
                             &too_large) &&
            !scale.exact) {
            most = fmax(most, scale.step / 2);
        }
    }
    return most;
}
