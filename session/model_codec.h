/* Reads or writes the fields of a model file's JSON with the same calls, so that each is named, and
 * its range stated, only once. After the first failure the calls do nothing. */
#pragma once

#include "analysis/model/model.h"
#include "storage/step_fields.h"

struct codec {
    bool reading;
    bool failed;
    int format;          /* of the file; in writing, the lowest that holds the fields so far */
    struct error *error; /* says which field is wrong, with no remedy */
    /* The matrices' values follow the description, in the order in which their fields come. */
    const uint8_t *values; /* reading: those not yet taken */
    size_t value_count;
    struct matrix *matrices; /* writing: to be destroyed, though most are borrowed */
    size_t matrix_count, matrix_capacity;
};

/* Where a field lies: under a key of an object, or, with no key, at an index of an array. */
struct slot {
    struct codec *codec;
    json_t *parent;
    const char *key;
    size_t index;
};

static inline struct slot slot_key(struct slot object, const char *key)
{
    return (struct slot){object.codec, object.parent, key};
}

static inline struct slot slot_index(struct slot array, size_t index)
{
    return (struct slot){array.codec, array.parent, NULL, index};
}

/* These two open a container, for slot_key and slot_index. Items must be taken in order. */
struct slot codec_object(struct slot slot);
struct slot codec_array(struct slot slot, size_t *count, size_t fewest, size_t most);

void codec_number(struct slot slot, double *value, double lowest, double highest);
void codec_size(struct slot slot, size_t *value, size_t lowest, size_t highest);
void codec_flag(struct slot slot, bool *value);
void codec_text(struct slot slot, char *text, size_t size);
void codec_texts(struct slot slot, struct string_list *list, size_t fewest, size_t most);

/* An empty matrix has no values, and no other has a side of 0. */
void codec_matrix(struct slot slot, struct matrix *matrix);

/* The same for an array of floats, which reading allocates. */
void codec_floats(struct slot slot, float **values, size_t *rows, size_t *columns);

/* Cleaning steps, in an object whose `other_members` have been read or written already. */
void codec_steps(struct slot object, struct cleaning_steps *steps, size_t other_members,
                 enum step_owner owner);

/* These return the field: what was read, or else what was given. */
int64_t codec_integer(struct slot slot, int64_t value, int64_t lowest, int64_t highest);
const char *codec_string(struct slot slot,
                         const char *text); /* never NULL; lasts as the JSON does */

/* Fails on this field unless it is `sound`. False after any failure. */
bool codec_require(struct slot slot, bool sound);

/* A whole model's fields, in model_fields.c. It reads into a zeroed model, or writes from one
 * without changing what it points to. */
void model_fields(struct slot root, struct model *model);
