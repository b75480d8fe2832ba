#include "session/journal_writer.h"

#include <string.h>
#include <zlib.h>

#include "base/memory.h"
#include "base/os/bytes.h"

static bool write_all(struct journal_writer *writer, const uint8_t *bytes, size_t size,
                      struct error *error)
{
    return fwrite(bytes, 1, size, writer->file) == size || FAIL_ERRNO(error, "write", writer->path);
}

/* The payload is already in place. */
static bool write_record(struct journal_writer *writer, enum record_type type, size_t size,
                         struct error *error)
{
    uint8_t *record = writer->record;
    size_t checked = RECORD_HEAD_SIZE + size;
    put_le32(put_bytes(record, (const uint8_t[]){'S', 'J', (uint8_t)type, 0}, 4), (uint32_t)size);
    put_le32(record + checked, (uint32_t)crc32_z(0, record, checked));
    return write_all(writer, record, checked + RECORD_CHECKSUM_SIZE, error);
}

static bool write_json(struct journal_writer *writer, enum record_type type, json_t *json,
                       struct error *error)
{
    char *payload = (char *)writer->record + RECORD_HEAD_SIZE;
    size_t size = json_dumpb(json, payload, RECORD_PAYLOAD_MAX, JSON_COMPACT);
    json_decref(json);
    if (size == 0 || size > RECORD_PAYLOAD_MAX) {
        error_out_of_memory(error);
        return false;
    }
    return write_record(writer, type, size, error);
}

bool journal_create(struct journal_writer *writer, const char *path,
                    const struct run_header *header, struct error *error)
{
    if (!path_format(writer->path, error, "%s", path)) {
        return false;
    }
    writer->channel_count = header->format.channel_count;
    writer->file = file_open(path, FILE_CREATE);
    if (!writer->file) {
        return FAIL_ERRNO(error, "create", path);
    }
    setvbuf(writer->file, NULL, _IONBF, 0);
    uint8_t start[JOURNAL_START_SIZE];
    put_le32(put_bytes(start, JOURNAL_SIGNATURE, JOURNAL_SIGNATURE_SIZE), JOURNAL_VERSION);
    bool ok = write_all(writer, start, sizeof start, error);
    for (int copy = 0; ok && copy < 2; copy++) {
        ok = write_json(writer, RECORD_HEADER, run_header_to_json(header), error);
    }
    if (!ok || !journal_sync(writer, error)) {
        journal_close(writer);
        file_remove(path);
        return false;
    }
    folder_sync_parent(path);
    return true;
}

bool journal_add_samples(struct journal_writer *writer, const struct sample_stamp *stamps,
                         const float *values, size_t count, struct error *error)
{
    uint8_t *payload = writer->record + RECORD_HEAD_SIZE;
    uint8_t *at = payload;
    for (size_t i = 0; i < count; i++) {
        at = put_le64(put_le64(at, stamps[i].index), stamps[i].arrival);
        for (size_t c = 0; c < writer->channel_count; c++) {
            uint32_t bits;
            memcpy(&bits, values++, sizeof bits);
            at = put_le32(at, bits);
        }
    }
    return write_record(writer, RECORD_SAMPLES, (size_t)(at - payload), error);
}

bool journal_add_mark(struct journal_writer *writer, const struct mark *mark, struct error *error)
{
    return write_json(writer, RECORD_MARK, mark_to_json(mark), error);
}

bool journal_sync(struct journal_writer *writer, struct error *error)
{
    return file_sync_data(writer->file) || FAIL_ERRNO(error, "write", writer->path);
}

void journal_close(struct journal_writer *writer)
{
    fclose(writer->file);
    writer->file = NULL;
}
