/* The former names of report/plain_text.h. */
#pragma once

#include "analysis/evaluation/wording.h"
#include "app/cli/result_json.h"
#include "report/plain_text.h"

#define width_of text_length
#define model_print_warnings print_warnings
#define model_print_score(model) puts(training_score_sentence(&(model)->score).text)
#define readout_print(readout) ok = readout_print(readout, error)
#define findings_print(findings) ok = findings_print(findings, error)
