/* Finds the files that ship with Sotto. */
#pragma once

#include "base/os/path.h"

/* The path of `name` in the assets folder: beside an installed program, or else in the checkout
 * that it was built from. */
bool asset_path(char path[PATH_SIZE], const char *name, struct error *error);
