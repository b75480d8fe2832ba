/* The former name of result_json.h. */
#pragma once

#include "app/cli/result_json.h"
