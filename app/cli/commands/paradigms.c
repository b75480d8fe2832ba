/* `sotto paradigms`: lists the presets, or checks a paradigm file and its cues. */
#include "app/cli/command.h"
#include "app/window/cue_set.h"
#include "app/window/widgets/widgets.h"
#include "base/json.h"
#include "base/memory.h"
#include "base/text.h"
#include "paradigm/paradigm_file.h"
#include "paradigm/plan.h"

struct listing {
    struct paradigm paradigm;
    struct trial_plan plan;
    struct cue_set cues;
};

static json_t *listing_json(const char *name, const struct listing *listing)
{
    const struct paradigm *paradigm = &listing->paradigm;
    json_t *prompts = json_array();
    for (size_t i = 0; i < paradigm->prompt_count; i++) {
        prompts = json_appended(prompts, json_text(paradigm->prompts[i].label));
    }
    return json_pack(
        "{so so so so sI si sf ss so}", "name", json_text(name), "title",
        json_text(paradigm->title), "description", json_text(paradigm->description), "prompts",
        prompts, "trials", (json_int_t)listing->plan.count, "runs", trial_plan_runs(&listing->plan),
        "seconds", trial_plan_seconds(&listing->plan, paradigm), "order",
        order_names[paradigm->order], "warnings", json_text_list(&listing->cues.warnings));
}

static void print_listing(const char *name, const struct listing *listing)
{
    const struct paradigm *paradigm = &listing->paradigm;
    size_t runs = (size_t)trial_plan_runs(&listing->plan);
    printf("%-17s %zu prompt%s, %zu trial%s in %zu run%s, %s\n", name, paradigm->prompt_count,
           plural(paradigm->prompt_count), listing->plan.count, plural(listing->plan.count), runs,
           plural(runs), phrase_duration(trial_plan_seconds(&listing->plan, paradigm)));
    if (*paradigm->description) {
        printf("%-17s %s\n", "", paradigm->description);
    }
    print_warning_lines(stdout, &listing->cues.warnings);
}

/* With `fonts`, its glyphs, sounds and images are checked too. With `list`, it is not printed. */
static bool describe(const char *name, struct fonts *fonts, json_t *list, struct error *error)
{
    struct listing listing = {0};
    struct paradigm *paradigm = &listing.paradigm;
    bool ok =
        paradigm_load(paradigm, name, error) &&
        (!fonts || cue_set_load(&listing.cues, paradigm, NULL, fonts, error)) &&
        paradigm_keep_prompts(paradigm, NULL, error) &&
        trial_plan_create(&listing.plan, paradigm, &(struct plan_request){0}, error) &&
        (!fonts || !paradigm_order_warning(paradigm) ||
         string_list_add(&listing.cues.warnings, error, "%s", paradigm_order_warning(paradigm)));
    if (ok && list && json_array_append_new(list, listing_json(name, &listing)) != 0) {
        error_out_of_memory(error);
        ok = false;
    } else if (ok && !list) {
        print_listing(name, &listing);
    }
    trial_plan_destroy(&listing.plan);
    cue_set_destroy(&listing.cues);
    return ok;
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct string_list presets = {0};
    bool checks = arguments->operand_count > 0;
    bool as_json = arguments_has(arguments, "json");
    struct fonts *fonts = checks ? fonts_create(error) : NULL;
    json_t *list = as_json ? json_array() : NULL;
    bool ok = checks ? fonts != NULL : paradigm_list_presets(&presets, error);
    for (size_t i = 0; ok && i < (checks ? arguments->operand_count : presets.count); i++) {
        ok = describe(checks ? arguments->operands[i] : presets.items[i], fonts, list, error);
    }
    ok = ok && (!as_json || json_print(json_pack("{sO}", "paradigms", list), error));
    json_decref(list);
    fonts_destroy(fonts);
    string_list_destroy(&presets);
    return ok;
}

const struct command paradigms_command = {
    .name = "paradigms",
    .summary = "List the preset paradigms, or check a paradigm file and its cues",
    .operands = "[NAME|FILE...]",
    .most_operands = ANY_NUMBER,
    .example = "sotto paradigms yes-no.ini",
    .flags = {json_flags},
    .run = run,
};
