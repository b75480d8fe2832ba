#include <stdlib.h>
#include <string.h>

#include "app/window/screens/setup/draft.h"
#include "app/window/widgets/list.h"
#include "base/memory.h"
#include "base/os/path.h"
#include "base/text.h"
#include "paradigm/paradigm_file.h"

enum { CHIP_ROWS = 2, CHIP_PITCH = CONTROL_HEIGHT + GAP_SMALL };

bool draft_read(struct draft *draft, const char *name, struct error *error)
{
    struct paradigm paradigm;
    if (!paradigm_load(&paradigm, name, error) ||
        !paradigm_choose_prompts(&paradigm, NULL, draft->chosen, error)) {
        return false;
    }
    if (path_is_folder(name) || !path_resolve(name, draft->loaded)) {
        text_copy(draft->loaded, sizeof draft->loaded, name);
    }
    draft->paradigm = paradigm;
    draft->rounds = paradigm_rounds(&paradigm);
    draft->shuffled = false;
    for (size_t i = 0; i < paradigm.phase_count; i++) {
        snprintf(draft->seconds[i], sizeof *draft->seconds, "%g", paradigm.phases[i].seconds);
    }
    return true;
}

void draft_load(struct app *app, struct draft *draft, const char *name)
{
    struct error error;
    if (!draft_read(draft, name, &error)) {
        app_show_error(app, "The paradigm cannot be read", &error);
    }
}

const char *draft_paradigm(const struct draft *draft, struct paradigm *paradigm)
{
    *paradigm = draft->paradigm;
    paradigm_keep_chosen(paradigm, draft->chosen);
    if (paradigm->prompt_count == 0) {
        return "Choose at least one prompt.";
    }
    paradigm_set_rounds(paradigm, draft->rounds);
    paradigm->order = draft->shuffled ? ORDER_ROUNDS : paradigm->order;
    for (size_t i = 0; i < paradigm->phase_count; i++) {
        double *seconds = &paradigm->phases[i].seconds;
        if (!text_to_number(draft->seconds[i], seconds) || *seconds < 0.05 || *seconds > 3600) {
            return "A phase lasts from 0.05 to 3600 seconds.";
        }
    }
    return NULL;
}

static void draw_chips(struct ui *ui, struct draft *draft, struct rect area)
{
    const struct paradigm *paradigm = &draft->paradigm;
    double widest = 0;
    for (size_t i = 0; i < paradigm->prompt_count; i++) {
        widest = fmax(widest, ui_text_width(ui, TYPE_HEADING, paradigm->prompts[i].symbol));
    }
    int columns = CLAMP((int)(area.w / (widest + 18)), 1, 8);
    int rows = ((int)paradigm->prompt_count + columns - 1) / columns;
    ui_scrollbar(ui, &area, "prompts", rows * CHIP_PITCH - GAP_SMALL, &draft->prompt_scroll);
    canvas_clip(&ui->canvas, inset(area, -GAP_TIGHT, -GAP_TIGHT));
    for (int i = 0; i < (int)paradigm->prompt_count; i++) {
        int line = i / columns;
        struct rect row = {area.x, area.y + line * CHIP_PITCH - draft->prompt_scroll, area.w,
                           CONTROL_HEIGHT};
        ui_chip(ui, column_of(row, i % columns, columns, GAP_SMALL),
                phrase("prompt %s", paradigm->prompts[i].label), paradigm->prompts[i].symbol,
                &draft->chosen[i]);
    }
    canvas_unclip(&ui->canvas);
}

static void draw_prompts(struct ui *ui, struct draft *draft, struct rect *card)
{
    struct rect caption = cut_top(card, 24);
    bool all = true;
    for (size_t i = 0; i < draft->paradigm.prompt_count; i++) {
        all &= draft->chosen[i];
    }
    if (ui_button(ui, cut_right(&caption, 56), all ? "None" : "All", BUTTON_QUIET)) {
        memset(draft->chosen, !all, sizeof draft->chosen);
    }
    if (draft->paradigm.order != ORDER_ROUNDS) {
        ui_checkbox(ui, cut_right(&caption, 190), "Shuffle them instead", &draft->shuffled);
    }
    ui_text(ui, caption, TYPE_CAPTION, ALIGN_LEFT, "Prompts");
    cut_top(card, GAP_TIGHT);
    draw_chips(ui, draft, cut_top(card, CHIP_ROWS * CHIP_PITCH - GAP_SMALL));
    cut_top(card, 12);
}

static void draw_lengths(struct ui *ui, struct draft *draft, struct rect row)
{
    const struct paradigm *paradigm = &draft->paradigm;
    for (size_t i = 0; i < paradigm->phase_count; i++) {
        const struct phase_plan *phase = &paradigm->phases[i];
        struct rect cell = column_of(row, (int)i, (int)MAX(paradigm->phase_count, 4), GAP_SMALL);
        struct rect field = ui_form_row(ui, &cell, phrase("%s (s)", phase_name(phase->phase)));
        if (phase->until_click) {
            ui_text(ui, field, TYPE_MUTED, ALIGN_LEFT, "until a click");
        } else {
            ui_field(ui, field, phase_name(phase->phase), "", draft->seconds[i],
                     sizeof *draft->seconds);
        }
    }
}

static void save(struct app *app, const struct draft *draft)
{
    struct paradigm paradigm;
    struct error message;
    const char *problem = draft_paradigm(draft, &paradigm);
    bool ok = (!problem || FAIL(&message, "%s", problem)) &&
              (!path_exists(draft->file) ||
               FAIL(&message, "'%s' exists already. Choose another name.", draft->file)) &&
              paradigm_save(&paradigm, draft->file, &message);
    if (ok) {
        error_set(&message, ERROR_FAILED,
                  "Load '%s' here, or give it to --paradigm, to run it again.", draft->file);
    }
    app_show_error(app, ok ? "The paradigm is saved" : "The paradigm was not saved", &message);
}

static void draw_file(struct app *app, struct draft *draft, struct rect row)
{
    struct ui *ui = &app->ui;
    enum button_style style = *draft->file ? BUTTON_PLAIN : BUTTON_DISABLED;
    ui_field(ui, cut_left(&row, row.w - 2 * (68 + GAP_SMALL)), "file",
             "Your own file, such as mine.ini", draft->file, sizeof draft->file);
    cut_left(&row, GAP_SMALL);
    if (ui_button(ui, column_of(row, 0, 2, GAP_SMALL), "Load", style)) {
        draft_load(app, draft, draft->file);
    }
    if (ui_button(ui, column_of(row, 1, 2, GAP_SMALL), "Save", style)) {
        save(app, draft);
    }
}

void draft_draw_paradigm(struct app *app, struct draft *draft, struct rect card)
{
    struct ui *ui = &app->ui;
    card = ui_card(ui, card, NULL);
    struct rect row = cut_top(&card, 64);
    struct rect left = cut_left(&row, row.w * 0.42);
    struct rect right = column_of(row, 1, 2, GAP_SMALL);
    struct rect centre = column_of(inset(row, GAP_SMALL, 0), 0, 2, GAP_SMALL);
    if (ui_stepper(ui, ui_form_row(ui, &left, "Paradigm"), "preset", draft->paradigm.title, 0,
                   (int)MAX(draft->presets.count, 1) - 1, &draft->preset)) {
        draft_load(app, draft, draft->presets.items[draft->preset]);
    }
    ui_stepper(ui, ui_form_row(ui, &centre, "Repetitions"), "rounds", phrase("%d", draft->rounds),
               1, ROUNDS_MAX, &draft->rounds);
    ui_stepper(ui, ui_form_row(ui, &right, "Practice trials"), "practice",
               phrase("%d", draft->paradigm.practice), 0, PRACTICE_MAX, &draft->paradigm.practice);
    const char *warning = draft->shuffled ? NULL : paradigm_order_warning(&draft->paradigm);
    struct rect about = cut_top(&card, 92);
    struct rect kept = cut_bottom(&about, warning ? 68 : 0);
    ui_paragraph(ui, &about, TYPE_MUTED, ALIGN_LEFT, draft->paradigm.description);
    cut_top(&about, GAP_TIGHT);
    if (warning) {
        ui_notice(ui, &kept, TONE_WARNING, NULL, warning);
    } else {
        card.y -= about.h - GAP_TIGHT;
        card.h += about.h - GAP_TIGHT;
    }
    draw_prompts(ui, draft, &card);
    draw_lengths(ui, draft, cut_top(&card, 68));
    draw_file(app, draft, cut_bottom(&card, CONTROL_HEIGHT));
}
