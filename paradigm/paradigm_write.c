#include "paradigm/paradigm_file.h"
#include "paradigm/paradigm_keys.h"

static void write_prompt(struct output_file *file, const struct prompt *prompt)
{
    const char *separator = " | ";
    output_file_print(file, "%s = %s", prompt->label, prompt->symbol);
    for (enum attribute attribute = 0; attribute < ATTRIBUTE_COUNT; attribute++) {
        if (*prompt->attributes[attribute]) {
            output_file_print(file, "%s%s=%s", separator, attribute_names[attribute],
                              prompt->attributes[attribute]);
            separator = ", ";
        }
    }
    output_file_print(file, "\n");
}

static void write_block_order(struct output_file *file, const struct paradigm *paradigm, size_t run)
{
    size_t written = 0;
    for (int place = 1; place <= PROMPTS_MAX; place++) {
        for (size_t i = 0; i < paradigm->prompt_count; i++) {
            if (paradigm->prompts[i].block_places[run] != place) {
                continue;
            }
            if (written++ == 0) {
                output_file_print(file, "\nblocks %zu = %s", run + 1, paradigm->prompts[i].label);
            } else {
                output_file_print(file, ", %s", paradigm->prompts[i].label);
            }
        }
    }
}

bool paradigm_save(const struct paradigm *paradigm, const char *path, struct error *error)
{
    struct output_file file;
    if (!output_file_open(&file, path, error)) {
        return false;
    }
    output_file_print(&file, "[paradigm]\nformat = %d\n", PARADIGM_FORMAT);
    paradigm_keys_write(general_keys, paradigm, &file);
    for (size_t run = 0; run < paradigm->run_count; run++) {
        output_file_print(&file, "%s%d", run ? ", " : "runs = ", paradigm->run_rounds[run]);
    }
    for (size_t run = 0; run < BLOCK_ORDERS_MAX; run++) {
        write_block_order(&file, paradigm, run);
    }
    output_file_print(&file, "\n\n[instructions]\n");
    for (enum modality modality = 0; modality < MODALITY_COUNT; modality++) {
        output_file_print(&file, "%s = %s\n", modality_name(modality),
                          paradigm->instructions[modality]);
    }
    output_file_print(&file, "\n[prompts]\n");
    for (size_t i = 0; i < paradigm->prompt_count; i++) {
        write_prompt(&file, &paradigm->prompts[i]);
    }
    for (size_t i = 0; i < paradigm->phase_count; i++) {
        output_file_print(&file, "\n[phase %s]\n", phase_name(paradigm->phases[i].phase));
        paradigm_keys_write(phase_keys, &paradigm->phases[i], &file);
    }
    return output_file_commit(&file, error);
}
