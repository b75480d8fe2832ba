#include "session/model_codec.h"

#include <float.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

bool codec_require(struct slot slot, bool sound)
{
    struct codec *codec = slot.codec;
    if (!sound && !codec->failed) {
        codec->failed = true;
        if (slot.key) {
            error_set(codec->error, ERROR_FAILED, "Its '%s' is missing or out of range.", slot.key);
        } else {
            error_set(codec->error, ERROR_FAILED, "Item %zu of one of its lists is out of range.",
                      slot.index + 1);
        }
    }
    return !codec->failed;
}

/* The value in the slot, after `written` has been put there if the codec writes. */
static json_t *exchange(struct slot slot, json_t *written)
{
    if (slot.codec->reading || slot.codec->failed) {
        json_decref(written);
    } else if ((slot.key ? json_object_set_new(slot.parent, slot.key, written)
                         : json_array_append_new(slot.parent, written)) != 0) {
        codec_require(slot, false);
    }
    return slot.key ? json_object_get(slot.parent, slot.key)
                    : json_array_get(slot.parent, slot.index);
}

struct slot codec_object(struct slot slot)
{
    json_t *object = exchange(slot, json_object());
    codec_require(slot, json_is_object(object));
    return (struct slot){slot.codec, object};
}

struct slot codec_array(struct slot slot, size_t *count, size_t fewest, size_t most)
{
    json_t *array = exchange(slot, json_array());
    size_t size = slot.codec->reading ? json_array_size(array) : *count;
    if (codec_require(slot, json_is_array(array) && size >= fewest && size <= most)) {
        *count = size;
    }
    return (struct slot){slot.codec, array};
}

void codec_number(struct slot slot, double *value, double lowest, double highest)
{
    json_t *json = exchange(slot, json_real(*value));
    double number = json_number_value(json);
    if (codec_require(slot, json_is_number(json) && number >= lowest && number <= highest)) {
        *value = number;
    }
}

int64_t codec_integer(struct slot slot, int64_t value, int64_t lowest, int64_t highest)
{
    json_t *json = exchange(slot, json_integer(value));
    int64_t number = json_integer_value(json);
    return codec_require(slot, json_is_integer(json) && number >= lowest && number <= highest)
               ? number
               : value;
}

void codec_size(struct slot slot, size_t *value, size_t lowest, size_t highest)
{
    *value = (size_t)codec_integer(slot, (int64_t)*value, (int64_t)lowest, (int64_t)highest);
}

void codec_flag(struct slot slot, bool *value)
{
    json_t *json = exchange(slot, json_boolean(*value));
    if (codec_require(slot, json_is_boolean(json))) {
        *value = json_is_true(json);
    }
}

const char *codec_string(struct slot slot, const char *text)
{
    json_t *json = exchange(slot, json_text(text ? text : ""));
    return codec_require(slot, json_is_string(json)) ? json_string_value(json) : "";
}

void codec_text(struct slot slot, char *text, size_t size)
{
    const char *stored = codec_string(slot, text);
    if (slot.codec->reading) {
        codec_require(slot, text_copy(text, size, stored));
    }
}

void codec_texts(struct slot slot, struct string_list *list, size_t fewest, size_t most)
{
    struct codec *codec = slot.codec;
    size_t count = list->count;
    struct slot array = codec_array(slot, &count, fewest, most);
    for (size_t i = 0; !codec->failed && i < count; i++) {
        const char *text =
            codec_string(slot_index(array, i), codec->reading ? NULL : list->items[i]);
        codec->failed =
            codec->failed || (codec->reading && !string_list_add(list, codec->error, "%s", text));
    }
}

static bool take_values(struct codec *codec, struct matrix *matrix, size_t rows, size_t columns)
{
    size_t count = rows * columns;
    if (count > codec->value_count) {
        return FAIL(codec->error, "It holds fewer numbers than it describes.");
    }
    if (!matrix_unset(matrix, rows, columns, codec->error)) {
        return false;
    }
    memcpy(matrix->values, codec->values, count * sizeof(double));
    codec->values += count * sizeof(double);
    codec->value_count -= count;
    return true;
}

void codec_matrix(struct slot slot, struct matrix *matrix)
{
    struct codec *codec = slot.codec;
    size_t rows = matrix->rows;
    size_t columns = matrix->columns;
    size_t sides = 2;
    struct slot shape = codec_array(slot, &sides, 2, 2);
    codec_size(slot_index(shape, 0), &rows, 0, INT32_MAX);
    codec_size(slot_index(shape, 1), &columns, 0, INT32_MAX);
    if (codec->failed || rows * columns == 0) {
        return;
    }
    if (codec->reading) {
        codec->failed = !take_values(codec, matrix, rows, columns);
    } else if (RESERVE(codec->matrices, codec->matrix_capacity, codec->matrix_count + 1,
                       codec->error)) {
        codec->matrices[codec->matrix_count++] =
            (struct matrix){matrix->values, rows, columns, true};
    } else {
        codec->failed = true;
    }
}

void codec_floats(struct slot slot, float **values, size_t *rows, size_t *columns)
{
    struct codec *codec = slot.codec;
    struct matrix wide = {0};
    if (!codec->failed && *values) {
        codec->failed = !matrix_unset(&wide, *rows, *columns, codec->error);
    }
    for (size_t i = 0; wide.values && i < *rows * *columns; i++) {
        wide.values[i] = (*values)[i];
    }
    codec_matrix(slot, &wide);
    if (!codec->failed && wide.values && !codec->reading) {
        codec->matrices[codec->matrix_count - 1] = wide; /* which now owns the values */
        return;
    }
    if (!codec->failed && wide.values) {
        *rows = wide.rows;
        *columns = wide.columns;
        *values = allocate(*rows * *columns, sizeof **values, codec->error);
        codec->failed = *values == NULL;
        for (size_t i = 0; *values && i < *rows * *columns; i++) {
            (*values)[i] = (float)CLAMP(wide.values[i], -FLT_MAX, FLT_MAX);
        }
    }
    matrix_destroy(&wide);
}

void codec_steps(struct slot object, struct cleaning_steps *steps, size_t other_members,
                 enum step_owner owner)
{
    struct codec *codec = object.codec;
    if (codec->reading && !codec->failed) {
        codec->failed = !step_fields_read(steps, object.parent, other_members, owner, codec->error);
    } else if (!codec->failed) {
        codec->format = MAX(codec->format, step_fields_format(steps));
        codec_require(object, step_fields_write(object.parent, steps, owner));
    }
}
