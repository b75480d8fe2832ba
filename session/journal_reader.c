#include "session/journal_reader.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/memory.h"
#include "base/os/bytes.h"
#include "base/os/files.h"

/* Values that gaps may add, beyond as many as the file holds: 2.6 hours of outages for 14 channels
 * at 256 Hz. A run ends by itself well before that. */
enum { GAP_VALUES_MAX = 1 << 25 };

struct record {
    enum record_type type;
    const uint8_t *payload;
    size_t size;
};

struct parser {
    const uint8_t *bytes;
    size_t size;
    size_t at;
    size_t skipped;
    struct journal *journal;
    bool has_header;
    bool filling; /* the first pass measures and reads the marks; the second stores the samples */
    int64_t next_index, received;
};

static bool next_record(struct parser *parser, struct record *record)
{
    const size_t frame = RECORD_HEAD_SIZE + RECORD_CHECKSUM_SIZE;
    for (size_t at = parser->at; parser->size - at >= frame; at++) {
        const uint8_t *head = parser->bytes + at;
        size_t size = get_le32(head + 4);
        if (head[0] == 'S' && head[1] == 'J' && head[3] == 0 && size <= RECORD_PAYLOAD_MAX &&
            size <= parser->size - at - frame &&
            crc32_z(0, head, RECORD_HEAD_SIZE + size) == get_le32(head + RECORD_HEAD_SIZE + size)) {
            *record = (struct record){head[2], head + RECORD_HEAD_SIZE, size};
            parser->skipped += at - parser->at;
            parser->at = at + frame + size;
            return true;
        }
    }
    return false;
}

static bool take_sample(struct parser *parser, const uint8_t *at, struct error *error)
{
    struct journal *journal = parser->journal;
    int64_t index = (int64_t)get_le64(at);
    tick_t arrival = (int64_t)get_le64(at + 8);
    if (index < parser->next_index || !journal_number_is_sane(index) ||
        !journal_number_is_sane(arrival)) {
        return true;
    }
    if (parser->received++ == 0) {
        journal->first_index = parser->next_index = index;
    }
    int64_t expected = parser->next_index - journal->first_index;
    parser->next_index = index + 1;
    if (!parser->filling) {
        return sample_clock_observe(&journal->clock, index, arrival, error);
    }
    float values[STREAM_CHANNELS_MAX];
    for (size_t c = 0; c < journal->header.format.channel_count; c++) {
        uint32_t bits = get_le32(at + SAMPLE_STAMP_SIZE + 4 * c);
        memcpy(&values[c], &bits, sizeof bits);
        values[c] = isfinite(values[c]) ? values[c] : 0;
    }
    return stream_store(&journal->recording, expected, index - journal->first_index, values, error);
}

static bool take_json(struct parser *parser, const struct record *record, struct error *error)
{
    struct journal *journal = parser->journal;
    json_t *json = json_loadb((const char *)record->payload, record->size, 0, NULL);
    bool ok = true;
    if (record->type == RECORD_HEADER && !parser->has_header) {
        parser->has_header = run_header_from_json(json, &journal->header);
        sample_clock_init(&journal->clock, journal->header.format.rate);
    } else if (record->type == RECORD_MARK) {
        ok = RESERVE(journal->marks, journal->mark_capacity, journal->mark_count + 1, error);
        journal->mark_count += ok && mark_from_json(json, &journal->marks[journal->mark_count]);
    }
    json_decref(json);
    return ok;
}

static bool read_records(struct parser *parser, struct error *error)
{
    parser->at = JOURNAL_START_SIZE;
    parser->skipped = 0;
    parser->next_index = parser->received = 0;
    bool ok = true;
    for (struct record record; ok && next_record(parser, &record);) {
        if (record.type != RECORD_SAMPLES) {
            ok = parser->filling || take_json(parser, &record, error);
        } else if (!parser->has_header) {
            return FAIL(error, "its header is damaged. Restore the file from a backup.");
        } else {
            size_t stride = SAMPLE_STAMP_SIZE + 4 * parser->journal->header.format.channel_count;
            for (size_t at = 0; ok && at + stride <= record.size; at += stride) {
                ok = take_sample(parser, record.payload + at, error);
            }
        }
    }
    return ok;
}

static bool read_samples_and_marks(struct parser *parser, struct error *error)
{
    struct journal *journal = parser->journal;
    if (!read_records(parser, error)) {
        return false;
    }
    if (parser->received == 0) {
        return true;
    }
    const struct stream_format *format = &journal->header.format;
    int64_t length = parser->next_index - journal->first_index;
    if (length - 2 * parser->received > GAP_VALUES_MAX / (int64_t)format->channel_count) {
        return FAIL(error, "its samples lie too far apart. Restore the file from a backup.");
    }
    parser->filling = true;
    if (!stream_format_allocate(format, (size_t)length, &journal->recording, error) ||
        !read_records(parser, error)) {
        return false;
    }
    recording_fill_gaps(&journal->recording);
    journal->damaged_bytes = parser->skipped;
    return true;
}

bool journal_parse(const uint8_t *bytes, size_t size, const char *name, struct journal *journal,
                   struct error *error)
{
    if (memcmp(bytes, JOURNAL_SIGNATURE, MIN(size, JOURNAL_SIGNATURE_SIZE)) != 0) {
        return FAIL(error, "'%s' is not a Sotto journal. Move it out of the folder.", name);
    }
    if (size < JOURNAL_START_SIZE) {
        return true;
    }
    if (get_le32(bytes + JOURNAL_SIGNATURE_SIZE) > JOURNAL_VERSION) {
        return FAIL(error, "'%s' was written by a newer Sotto. Update this one.", name);
    }
    struct parser parser = {.bytes = bytes, .size = size, .journal = journal};
    if (!read_samples_and_marks(&parser, error)) {
        error_prefix(error, "Cannot read '%s': ", name);
        return false;
    }
    return true;
}

bool journal_read(const char *path, struct journal *journal, struct error *error)
{
    struct mapped_file file;
    bool ok = file_map(&file, path, error) &&
              (file.size == 0 || journal_parse(file.bytes, file.size, path, journal, error));
    file_unmap(&file);
    return ok;
}

int64_t journal_sample_at(const struct journal *journal, tick_t time)
{
    double index = sample_clock_index_at(&journal->clock, time + journal->header.device_delay);
    return llround(index) - journal->first_index;
}

void journal_destroy(struct journal *journal)
{
    recording_destroy(&journal->recording);
    sample_clock_destroy(&journal->clock);
    free(journal->marks);
    free(journal->done);
    memset(journal, 0, sizeof *journal);
}
