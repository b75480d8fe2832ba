/* To be removed: include the component that you use. */
#pragma once

#include "base/os/clock.h"
#include "base/os/files.h"
