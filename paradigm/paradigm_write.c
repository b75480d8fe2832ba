#include "base/output_file.h"
#include "paradigm/paradigm_file.h"

static void write_phase(struct output_file *file, const struct phase_plan *plan)
{
    output_file_print(file, "\n[phase %s]\nseconds = %.15g\nshow = %s\n", phase_name(plan->phase),
                      plan->seconds, display_name(plan->display));
    if (*plan->text) {
        output_file_print(file, "text = %s\n", plan->text);
    }
    output_file_print(file, "sound = %s\nbeats = %d\n", plan->sound ? "yes" : "no", plan->beats);
}

bool paradigm_save(const struct paradigm *paradigm, const char *path, struct error *error)
{
    struct output_file file;
    if (!output_file_open(&file, path, error)) {
        return false;
    }
    output_file_print(&file,
                      "[paradigm]\nformat = %d\ntitle = %s\ndescription = %s\nsounds = %s\n"
                      "baseline = %.15g\nruns = ",
                      PARADIGM_FORMAT, paradigm->title, paradigm->description, paradigm->sounds,
                      paradigm->baseline);
    for (size_t run = 0; run < paradigm->run_count; run++) {
        output_file_print(&file, "%s%d", run ? ", " : "", paradigm->run_rounds[run]);
    }
    output_file_print(&file, "\n\n[instructions]\n");
    for (enum modality modality = 0; modality < MODALITY_COUNT; modality++) {
        output_file_print(&file, "%s = %s\n", modality_name(modality),
                          paradigm->instructions[modality]);
    }
    output_file_print(&file, "\n[prompts]\n");
    for (size_t i = 0; i < paradigm->prompt_count; i++) {
        const struct prompt *prompt = &paradigm->prompts[i];
        output_file_print(&file, "%s = %s\n", prompt->label, prompt->symbol);
    }
    for (size_t i = 0; i < paradigm->phase_count; i++) {
        write_phase(&file, &paradigm->phases[i]);
    }
    return output_file_commit(&file, error);
}
