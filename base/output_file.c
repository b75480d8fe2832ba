#include "base/output_file.h"

#include <errno.h>
#include <stdarg.h>

#include "base/backup.h"
#include "base/os/files.h"

bool output_file_open(struct output_file *file, const char *path, struct error *error)
{
    char folder[PATH_SIZE];
    path_folder(folder, path);
    file->stream = NULL;
    file->failure = 0;
    file->backup_reason = NULL;
    /* Hidden, so that no reader takes it for data; fixed, so that a retry reuses a crash's. */
    if (!path_format(file->path, error, "%s", path) ||
        !path_format(file->temporary, error, "%s/.%s.part", folder, path_name(path))) {
        return false;
    }
    file_remove(file->temporary);
    file->stream = file_open(file->temporary, FILE_CREATE);
    return file->stream || FAIL_ERRNO(error, "write", path);
}

static void note_result(struct output_file *file, bool succeeded)
{
    if (!succeeded && !file->failure) {
        file->failure = errno ? errno : EIO;
    }
}

void output_file_write(struct output_file *file, const void *bytes, size_t size)
{
    note_result(file, fwrite(bytes, 1, size, file->stream) == size);
}

void output_file_print(struct output_file *file, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    note_result(file, vfprintf(file->stream, format, values) >= 0);
    va_end(values);
}

static bool finish(struct output_file *file, bool is_update, struct error *error)
{
    note_result(file, file_sync(file->stream));
    note_result(file, fclose(file->stream) == 0);
    file->stream = NULL;
    if (!file->failure && is_update) {
        note_result(file, file_rename(file->temporary, file->path));
    }
    errno = file->failure;
    bool ok =
        (!file->failure || FAIL_ERRNO(error, "write", file->path)) &&
        (is_update || backup_replace(file->temporary, file->path, file->backup_reason, error));
    if (ok) {
        folder_sync_parent(file->path);
    } else {
        file_remove(file->temporary);
    }
    return ok;
}

bool output_file_commit(struct output_file *file, struct error *error)
{
    return finish(file, false, error);
}

bool output_file_update(struct output_file *file, struct error *error)
{
    return finish(file, true, error);
}

void output_file_discard(struct output_file *file)
{
    if (file->stream) {
        fclose(file->stream);
        file_remove(file->temporary);
        file->stream = NULL;
    }
}

bool output_file_save(const char *path, const char *text, struct error *error)
{
    struct output_file file;
    if (!output_file_open(&file, path, error)) {
        return false;
    }
    output_file_print(&file, "%s", text);
    return output_file_commit(&file, error);
}
