#include "app/cli/cleaning_flags.h"

#include <string.h>

#include "analysis/preprocessing/steps.h"
#include "base/text.h"

enum { DECISION_FLAGS = 7 };

struct flag cleaning_flags[DECISION_FLAGS + CLEANING_STEPS_MAX] = {
    {"no-review", FLAG_SWITCH, NULL, "ignore the decisions saved by the Review screen"},
    {"reject", FLAG_TEXT, "N,M", "drop these trials, numbered from 1 as in Review"},
    {"reject-proposed", FLAG_SWITCH, NULL, "accept the proposed bad channels and rejections"},
    {"peak-limit", FLAG_NUMBER, "UV", "the peak above which a trial is proposed (default: 150)", 1,
     1e9},
    {"bad-channels", FLAG_TEXT, "A,B", "interpolate these channels from the others"},
    {"remove-blinks", FLAG_SWITCH, NULL, "remove the independent component proposed as blinks"},
    {"remove-components", FLAG_TEXT, "N,M", "remove these independent components, from 1"},
};

/* The commands' tables point to the list, so it is completed before main runs. */
__attribute__((constructor)) static void add_step_flags(void)
{
    static const enum flag_type types[] = {
        [STEP_SWITCH] = FLAG_SWITCH, [STEP_NUMBER] = FLAG_NUMBER, [STEP_TEXT] = FLAG_TEXT};
    struct flag *next = cleaning_flags + DECISION_FLAGS;
    const struct step_type *type;
    for (size_t i = 0; (type = step_type_at(i)); i++) {
        if (type->help) {
            *next++ = (struct flag){type->name, types[type->setting], type->placeholder,
                                    type->help, type->lowest,         type->highest};
        }
    }
}

bool cleaning_flags_read(const struct arguments *arguments, struct review_changes *changes,
                         struct error *error)
{
    *changes = (struct review_changes){
        .ignore_saved = arguments_has(arguments, "no-review"),
        .accept_proposed = arguments_has(arguments, "reject-proposed"),
        .remove_blinks = arguments_has(arguments, "remove-blinks"),
        .peak_limit = arguments_number(arguments, "peak-limit", 0),
        .reject = arguments_text(arguments, "reject", NULL),
        .remove_components = arguments_text(arguments, "remove-components", NULL),
        .bad_channels = arguments_text(arguments, "bad-channels", NULL),
    };
    struct step *next = changes->steps.items;
    const struct step_type *type;
    for (size_t i = 0; (type = step_type_at(i)); i++) {
        if (!type->help || !arguments_has(arguments, type->name)) {
            continue;
        }
        struct step *step = next++;
        *step = (struct step){type, type->setting == STEP_SWITCH};
        if (type->setting == STEP_NUMBER) {
            step->value = arguments_number(arguments, type->name, 0);
        } else if (type->setting == STEP_TEXT) {
            const char *text = arguments_text(arguments, type->name, "");
            if (strcmp(text, type->none) != 0 && !text_copy(step->text, sizeof step->text, text)) {
                return FAIL_USAGE(error, "--%s is too long. Give fewer channels.", type->name);
            }
        }
    }
    return true;
}

bool cleaning_flags_apply(const struct arguments *arguments, struct dataset *dataset,
                          const struct trial_filter *filter, struct error *error)
{
    struct review_changes changes;
    return cleaning_flags_read(arguments, &changes, error) &&
           reviews_clean(dataset, &changes, filter, error);
}
