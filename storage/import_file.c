/* Opens one file: picks its importer by the first bytes, and checks what that read. */
#include <string.h>

#include "base/memory.h"
#include "base/os/files.h"
#include "base/text.h"
#include "storage/channel_names.h"
#include "storage/import_limits.h"
#include "storage/importer.h"
#include "storage/side_files.h"

/* Tables have no signature, so they come last and take whatever is left. */
static const struct importer *const importers[] = {&edf_importer, &zip_importer, &capture_importer,
                                                   &table_importer};

/* Files that people try, and that deserve a better answer than "binary data". */
static const struct {
    const char *signature;
    const char *name;
} unread_formats[] = {
    {"Brain Vision", "BrainVision"},
    {"BrainVision", "BrainVision"},
    {"MATLAB", "MATLAB or EEGLAB"},
    {"GDF ", "GDF"},
    {"XDF:", "XDF"},
    {"\x93NUMPY", "NumPy"},
    {"\x89HDF", "HDF5"},
    {"\xD0\xCF\x11\xE0", "Excel"},
};

bool source_read_at(const struct import_source *source, uint64_t offset, void *bytes, size_t size,
                    struct error *error)
{
    return source->read_at(source->handle, offset, bytes, size) ||
           FAIL_ERRNO(error, "read", source->path);
}

static bool read_range(void *context, void *bytes, size_t size, size_t *got)
{
    struct source_range *range = context;
    *got = MIN(size, range->end - range->at);
    range->at += *got;
    return range->source->read_at(range->source->handle, range->at - *got, bytes, *got);
}

struct byte_stream source_range_stream(struct source_range *range)
{
    return (struct byte_stream){read_range, range};
}

static bool read_file_at(void *file, uint64_t offset, void *bytes, size_t size)
{
    return file_read_at(file, offset, bytes, size);
}

static bool check_source(const struct import_source *source, struct error *error)
{
    if (source->size == 0) {
        return FAIL_FOREIGN(error, "'%s' is empty. Export or copy it again.", source->path);
    }
    if (source->size > FILE_BYTES_MAX) {
        return FAIL(error, "'%s' is larger than %d GB. Split it into shorter recordings.",
                    source->path, (int)(FILE_BYTES_MAX >> 30));
    }
    for (size_t i = 0; i < COUNT_OF(unread_formats); i++) {
        const char *signature = unread_formats[i].signature;
        if (memcmp(source->head, signature, strlen(signature)) == 0) {
            return FAIL_FOREIGN(error,
                                "'%s' is in %s format, which Sotto does not read. Export it "
                                "as EDF or CSV.",
                                source->path, unread_formats[i].name);
        }
    }
    return true;
}

bool import_source(struct import_source *source, struct recording *recording, struct error *error)
{
    if (!source_read_at(source, 0, source->head, MIN(source->size, sizeof source->head), error) ||
        !check_source(source, error)) {
        return false;
    }
    size_t chosen = 0;
    while (chosen + 1 < COUNT_OF(importers) && !importers[chosen]->accepts(source)) {
        chosen++;
    }
    if (!importers[chosen]->read(source, recording, error)) {
        return false;
    }
    if (recording->sample_count == 0) {
        return FAIL(error, "'%s' holds no samples. Export or copy it again.", source->path);
    }
    if (!(recording->rate >= RATE_MIN && recording->rate <= RATE_MAX)) {
        return FAIL(error,
                    "'%s' has a rate of %g Hz, and Sotto reads %d to %d Hz. Check that it "
                    "is an EEG recording.",
                    source->path, recording->rate, RATE_MIN, RATE_MAX);
    }
    if (!recording->path) {
        recording->path = text_duplicate(source->path, error);
    }
    return recording->path && channels_make_distinct(recording, error);
}

bool import_file(const char *path, const struct import_options *options,
                 struct recording *recording, struct error *error)
{
    struct path_status status;
    if (!path_status(path, &status)) {
        return FAIL_ERRNO(error, "open", path);
    }
    if (!status.is_file) {
        return FAIL_FOREIGN(
            error, "'%s' is a pipe or a device. Save the recording to a file first.", path);
    }
    struct import_source source = {.path = path,
                                   .read_at = read_file_at,
                                   .handle = file_open(path, FILE_READ),
                                   .size = status.size,
                                   .options = options};
    if (!source.handle) {
        return FAIL_ERRNO(error, "open", path);
    }
    bool ok = import_source(&source, recording, error);
    fclose(source.handle);
    return ok && side_files_apply(recording, path, error);
}
