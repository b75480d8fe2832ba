#include "app/cli/inputs.h"

#include <string.h>

#include "app/cli/meter.h"
#include "base/number.h"
#include "base/text.h"
#include "storage/import_limits.h"

const struct flag input_flags[] = {
    {"phase", FLAG_TEXT, "NAME", "the phase to use (default: imagine, or the only one)"},
    {"labels", FLAG_TEXT, "A,B", "use only the trials with these labels"},
    {"modality", FLAG_TEXT, "NAME", "use only the runs of imagined, or of inner, speech"},
    {"window", FLAG_TEXT, "START:END", "the part of each trial, in seconds from its event"},
    {"channels", FLAG_TEXT, "A,B", "use only these channels"},
    {"rate", FLAG_NUMBER, "HZ", "the sampling rate of files that do not state it", RATE_MIN,
     RATE_MAX},
    {"sequence", FLAG_TEXT, "FILE", "label the trials in order, from one label a line"},
    {"group", FLAG_TEXT, "G",
     "what is one person: participant (default), all, folder, path or file; or label, for a "
     "folder a label"},
    {0},
};

bool inputs_options(const struct arguments *arguments, struct import_options *options,
                    struct error *error)
{
    *options = (struct import_options){
        .rate = arguments_number(arguments, "rate", 0),
        .sequence = arguments_text(arguments, "sequence", NULL),
        .channels = arguments_text(arguments, "channels", NULL),
        .regrouping_advice = "If that is wrong, say what one person is with --group all, folder, "
                             "path or file, or give --group label if folders are labels.",
    };
    const char *name = arguments_text(arguments, "group", grouping_names[GROUP_BY_PARTICIPANT]);
    for (; options->grouping < GROUPING_COUNT; options->grouping++) {
        if (strcmp(name, grouping_names[options->grouping]) == 0) {
            return true;
        }
    }
    return FAIL_USAGE(
        error, "--group cannot be '%s'. Give participant, all, folder, path, file or label.", name);
}

static bool parse_phase(const char *name, struct phase *phase, struct error *error)
{
    char names[128];
    struct phase_list known = phase_list_standard();
    *phase = phase_from_name(name);
    return *phase->name || FAIL_USAGE(error, "--phase cannot be '%s'. Give one of: %s.", name,
                                      phase_list_join(&known, names, sizeof names));
}

static bool parse_window(const char *text, struct trial_filter *filter, struct error *error)
{
    char copy[64];
    char *end = copy;
    bool whole = text_copy(copy, sizeof copy, text);
    char *start = text_split(&end, ":");
    filter->has_window = whole && end && text_to_number(text_trim(start), &filter->window_start) &&
                         text_to_number(text_trim(end), &filter->window_end) &&
                         filter->window_start < filter->window_end;
    return filter->has_window ||
           FAIL_USAGE(error,
                      "--window cannot be '%s'. Give a start and a later end in seconds, "
                      "such as 0.5:3.",
                      text);
}

static bool parse_modality(const char *name, const char **kind, struct error *error)
{
    for (size_t i = 0; i < SPEECH_KINDS; i++) {
        *kind = text_equal_nocase(name, speech_kinds[i]) ? speech_kinds[i] : *kind;
    }
    return *kind || text_equal_nocase(name, "both") ||
           FAIL_USAGE(error, "--modality cannot be '%s'. Give imagined, inner or both.", name);
}

bool inputs_filter(const struct arguments *arguments, struct trial_filter *filter,
                   struct error *error)
{
    const char *phase = arguments_text(arguments, "phase", NULL);
    const char *window = arguments_text(arguments, "window", NULL);
    *filter = (struct trial_filter){.labels = arguments_text(arguments, "labels", NULL)};
    return (!phase || parse_phase(phase, &filter->phase, error)) &&
           parse_modality(arguments_text(arguments, "modality", "both"), &filter->speech_kind,
                          error) &&
           (!window || parse_window(window, filter, error));
}

bool inputs_load(const struct arguments *arguments, struct dataset *dataset, struct error *error)
{
    struct import_options options;
    if (!inputs_options(arguments, &options, error)) {
        return false;
    }
    options.progress = meter();
    return import_dataset((const char *const *)arguments->operands, arguments->operand_count,
                          &options, dataset, error);
}
