/* libzip builds the archive in memory, so that it reaches the disk as every other output does. */
#include "storage/zip_write.h"

#include <zip.h>

static bool add_member(zip_t *archive, const struct zip_member *member)
{
    zip_source_t *source = zip_source_buffer(archive, member->bytes, member->size, 0);
    bool ok = source && zip_file_add(archive, member->name, source, ZIP_FL_ENC_UTF_8) >= 0;
    if (!ok) {
        zip_source_free(source);
    }
    return ok;
}

static bool build(zip_source_t *memory, const struct zip_member *members, size_t count)
{
    zip_t *archive = zip_open_from_source(memory, ZIP_TRUNCATE, NULL);
    if (!archive) {
        return false;
    }
    zip_source_keep(memory); /* or closing the archive would free it */
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        ok = add_member(archive, &members[i]);
    }
    ok = ok && zip_close(archive) == 0;
    if (!ok) {
        zip_discard(archive);
    }
    return ok;
}

static bool copy_out(zip_source_t *memory, struct output_file *file)
{
    if (zip_source_open(memory) != 0) {
        return false;
    }
    char bytes[4096];
    zip_int64_t size;
    while ((size = zip_source_read(memory, bytes, sizeof bytes)) > 0) {
        output_file_write(file, bytes, (size_t)size);
    }
    return zip_source_close(memory) == 0 && size == 0;
}

bool zip_write(struct output_file *file, const struct zip_member *members, size_t count,
               struct error *error)
{
    zip_source_t *memory = zip_source_buffer_create(NULL, 0, 0, NULL);
    bool ok = memory && build(memory, members, count) && copy_out(memory, file);
    zip_source_free(memory);
    return ok || FAIL(error, "There is not enough memory to make '%s'. Close other programs.",
                      file->path);
}
