#include "storage/step_fields.h"

#include "base/text.h"

/* NULL if this owner has no such step. */
static const char *key_of(const struct step_type *type, enum step_owner owner)
{
    if (owner == STEPS_OF_REVIEW) {
        return type->help ? type->key : NULL;
    }
    return type->recipe_key ? type->recipe_key : type->key;
}

bool step_fields_write(json_t *object, const struct cleaning_steps *steps, enum step_owner owner)
{
    bool ok = true;
    const struct step_type *type;
    for (size_t i = 0; ok && (type = step_type_at(i)); i++) {
        const struct step *step = cleaning_steps_find(steps, type);
        if (key_of(type, owner) && (step || type->in_format_1)) {
            json_t *value = type->setting == STEP_SWITCH   ? json_boolean(step)
                            : type->setting == STEP_NUMBER ? json_real(step ? step->value : 0)
                                                           : json_text(step ? step->text : "");
            ok = json_object_set_new(object, key_of(type, owner), value) == 0;
        }
    }
    return ok;
}

static bool read_setting(struct step *step, json_t *value)
{
    if (step->type->setting == STEP_TEXT) {
        return json_is_string(value) &&
               text_copy(step->text, sizeof step->text, json_string_value(value));
    }
    if (step->type->setting == STEP_NUMBER) {
        step->value = json_number_value(value);
        return json_is_number(value) && (step->value == 0 || (step->value >= step->type->lowest &&
                                                              step->value <= step->type->highest));
    }
    step->value = json_is_true(value);
    return json_is_boolean(value);
}

bool step_fields_read(struct cleaning_steps *steps, json_t *object, size_t other_members,
                      enum step_owner owner, struct error *error)
{
    size_t known = other_members;
    const struct step_type *type;
    for (size_t i = 0; (type = step_type_at(i)); i++) {
        const char *key = key_of(type, owner);
        json_t *value = key ? json_object_get(object, key) : NULL;
        if (!key || (!value && !type->in_format_1)) {
            continue;
        }
        struct step step = {type};
        if (!read_setting(&step, value)) {
            return FAIL(error, "Its '%s' is missing or out of range.", key);
        }
        cleaning_steps_set(steps, step);
        known++;
    }
    return json_object_size(object) <= known ||
           FAIL(error, "It has a cleaning step that this Sotto does not know.");
}

int step_fields_format(const struct cleaning_steps *steps)
{
    FOR_EACH_STEP (step, steps) {
        if (!step->type->in_format_1) {
            return 2;
        }
    }
    return 1;
}
