#include "base/assets.h"

#include <stdlib.h>

#include "base/os/path.h"
#include "base/os/process.h"

bool asset_path(char path[PATH_SIZE], const char *name, struct error *error)
{
    char program[PATH_SIZE];
    char candidate[PATH_SIZE];
    char folder[PATH_SIZE];
    if (!process_program_folder(program, error) ||
        !path_format(candidate, error, "%s/../share/sotto", program)) {
        return false;
    }
    if (!path_resolve(candidate, folder) && !path_resolve(SOTTO_ASSETS_DIR, folder)) {
        return FAIL(error, "Sotto's assets are missing from '%s'. Build or install it again.",
                    SOTTO_ASSETS_DIR);
    }
    return path_format(path, error, "%s/%s", folder, name);
}
