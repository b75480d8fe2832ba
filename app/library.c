#include "app/library.h"

#include <string.h>

#include "base/platform.h"
#include "base/text.h"
#include "storage/import.h"

void library_want_nothing(struct library *library)
{
    string_list_destroy(&library->wanted);
    library->rate = 0;
    library->sequence = library->channels = NULL;
    library->filter = (struct trial_filter){0};
}

bool library_load(void *context, struct progress *progress, struct error *error)
{
    struct library *library = context;
    const struct import_options options = {library->rate, library->sequence, library->channels,
                                           progress};
    dataset_destroy(&library->loaded);
    string_list_destroy(&library->loaded_warnings);
    return import_dataset((const char *const *)library->wanted.items, library->wanted.count,
                          &options, &library->loaded, error) &&
           import_warnings(&library->loaded, &library->loaded_warnings, error);
}

/* The last name in a path says little if it is "eeg" or "articulators.zip", so take the last few.
 */
static void name_library(struct library *library)
{
    const char *path = library->paths.items[0];
    const char *subject = strstr(path, "/sub-");
    char folder[PATH_SIZE];
    path_folder(folder, path);
    library->title[0] = '\0';
    if (library->paths.count > 1) {
        text_append(library->title, sizeof library->title, "%zu recordings",
                    library->dataset.count);
    } else if (subject && text_ends_with(path, "/eeg")) {
        text_append(library->title, sizeof library->title, "%.*s",
                    (int)(strlen(subject + 1) - strlen("/eeg")), subject + 1);
    } else if (subject || !strchr(path, '/')) {
        text_copy(library->title, sizeof library->title, path_name(path));
    } else {
        text_append(library->title, sizeof library->title, "%s/%s", path_name(folder),
                    path_name(path));
    }
}

void library_adopt(struct library *library)
{
    string_list_destroy(&library->paths);
    string_list_destroy(&library->warnings);
    dataset_destroy(&library->dataset);
    library->paths = library->wanted;
    library->warnings = library->loaded_warnings;
    library->dataset = library->loaded;
    library->wanted = library->loaded_warnings = (struct string_list){0};
    library->loaded = (struct dataset){0};
    library->generation++;
    name_library(library);
}

void library_destroy(struct library *library)
{
    string_list_destroy(&library->paths);
    string_list_destroy(&library->warnings);
    string_list_destroy(&library->wanted);
    string_list_destroy(&library->loaded_warnings);
    dataset_destroy(&library->dataset);
    dataset_destroy(&library->loaded);
}
