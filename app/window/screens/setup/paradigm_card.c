/* Setup's second card: the paradigm, and the choices that vary it. */
#include <stdlib.h>
#include <string.h>

#include "app/window/screens/setup/setup.h"
#include "app/window/widgets/list.h"
#include "base/memory.h"
#include "base/os/path.h"
#include "base/text.h"
#include "paradigm/paradigm_file.h"

enum { CHIP_ROWS = 2, CHIP_PITCH = CONTROL_HEIGHT + GAP_SMALL };

bool setup_read(struct setup_screen *setup, const char *name, struct error *error)
{
    struct paradigm paradigm;
    if (!paradigm_load(&paradigm, name, error) ||
        !paradigm_choose_prompts(&paradigm, NULL, setup->chosen, error)) {
        return false;
    }
    if (path_is_folder(name) || !path_resolve(name, setup->loaded)) {
        text_copy(setup->loaded, sizeof setup->loaded, name);
    }
    setup->paradigm = paradigm;
    setup->rounds = paradigm_rounds(&paradigm);
    setup->shuffled = false;
    setup->changed = true;
    for (size_t i = 0; i < paradigm.phase_count; i++) {
        snprintf(setup->seconds[i], sizeof *setup->seconds, "%g", paradigm.phases[i].seconds);
    }
    return true;
}

void setup_load(struct setup_screen *setup, const char *name)
{
    struct error error;
    if (!setup_read(setup, name, &error)) {
        dialog_show_message(setup->dialogs, "The paradigm cannot be read", error.message);
    }
}

static void draw_chips(struct ui *ui, struct setup_screen *setup, struct rect area)
{
    const struct paradigm *paradigm = &setup->paradigm;
    double widest = 0;
    for (size_t i = 0; i < paradigm->prompt_count; i++) {
        widest = fmax(widest, ui_text_width(ui, TYPE_HEADING, paradigm->prompts[i].symbol));
    }
    int columns = CLAMP((int)(area.w / (widest + 18)), 1, 8);
    int rows = ((int)paradigm->prompt_count + columns - 1) / columns;
    ui_scrollbar(ui, &area, "prompts", rows * CHIP_PITCH - GAP_SMALL, &setup->prompt_scroll);
    canvas_clip(&ui->canvas, inset(area, -GAP_TIGHT, -GAP_TIGHT));
    for (int i = 0; i < (int)paradigm->prompt_count; i++) {
        int line = i / columns;
        struct rect row = {area.x, area.y + line * CHIP_PITCH - setup->prompt_scroll, area.w,
                           CONTROL_HEIGHT};
        setup->changed |= ui_chip(ui, column_of(row, i % columns, columns, GAP_SMALL),
                                  phrase("prompt %s", paradigm->prompts[i].label),
                                  paradigm->prompts[i].symbol, &setup->chosen[i]);
    }
    canvas_unclip(&ui->canvas);
}

static void draw_prompts(struct ui *ui, struct setup_screen *setup, struct rect *card)
{
    struct rect caption = cut_top(card, 24);
    bool all = true;
    for (size_t i = 0; i < setup->paradigm.prompt_count; i++) {
        all &= setup->chosen[i];
    }
    if (ui_button(ui, cut_right(&caption, 56), all ? "None" : "All", BUTTON_QUIET)) {
        memset(setup->chosen, !all, sizeof setup->chosen);
        setup->changed = true;
    }
    if (setup->paradigm.order != ORDER_ROUNDS) {
        setup->changed |=
            ui_checkbox(ui, cut_right(&caption, 190), "Shuffle them instead", &setup->shuffled);
    }
    ui_text(ui, caption, TYPE_CAPTION, ALIGN_LEFT, "Prompts");
    cut_top(card, GAP_TIGHT);
    draw_chips(ui, setup, cut_top(card, CHIP_ROWS * CHIP_PITCH - GAP_SMALL));
    cut_top(card, 12);
}

static void draw_lengths(struct ui *ui, struct setup_screen *setup, struct rect row)
{
    const struct paradigm *paradigm = &setup->paradigm;
    for (size_t i = 0; i < paradigm->phase_count; i++) {
        const struct phase_plan *phase = &paradigm->phases[i];
        struct rect cell = column_of(row, (int)i, (int)MAX(paradigm->phase_count, 4), GAP_SMALL);
        struct rect field = ui_form_row(ui, &cell, phrase("%s (s)", phase->phase.name));
        if (phase->until_click) {
            ui_text(ui, field, TYPE_MUTED, ALIGN_LEFT, "until a click");
        } else {
            setup->changed |= ui_field(ui, field, phase->phase.name, "", setup->seconds[i],
                                       sizeof *setup->seconds);
        }
    }
}

static void save(const struct setup_screen *setup)
{
    struct error message;
    const char *problem = setup->problem;
    bool ok = (!problem || FAIL(&message, "%s", problem)) &&
              (!path_exists(setup->file) ||
               FAIL(&message, "'%s' exists already. Choose another name.", setup->file)) &&
              paradigm_save(&setup->planned, setup->file, &message);
    if (ok) {
        error_set(&message, ERROR_FAILED,
                  "Load '%s' here, or give it to --paradigm, to run it again.", setup->file);
    }
    dialog_show_message(setup->dialogs, ok ? "The paradigm is saved" : "The paradigm was not saved",
                        message.message);
}

static void draw_file(struct ui *ui, struct setup_screen *setup, struct rect row)
{
    enum button_style style = *setup->file ? BUTTON_PLAIN : BUTTON_DISABLED;
    ui_field(ui, cut_left(&row, row.w - 2 * (68 + GAP_SMALL)), "file",
             "Your own file, such as mine.ini", setup->file, sizeof setup->file);
    cut_left(&row, GAP_SMALL);
    if (ui_button(ui, column_of(row, 0, 2, GAP_SMALL), "Load", style)) {
        setup_load(setup, setup->file);
    }
    if (ui_button(ui, column_of(row, 1, 2, GAP_SMALL), "Save", style)) {
        save(setup);
    }
}

void setup_draw_paradigm(struct ui *ui, struct setup_screen *setup, struct rect card)
{
    card = ui_card(ui, card, NULL);
    struct rect row = cut_top(&card, 64);
    struct rect left = cut_left(&row, row.w * 0.42);
    struct rect right = column_of(row, 1, 2, GAP_SMALL);
    struct rect centre = column_of(inset(row, GAP_SMALL, 0), 0, 2, GAP_SMALL);
    if (ui_stepper(ui, ui_form_row(ui, &left, "Paradigm"), "preset", setup->paradigm.title, 0,
                   (int)MAX(setup->presets.count, 1) - 1, &setup->preset)) {
        setup_load(setup, setup->presets.items[setup->preset]);
    }
    setup->changed |= ui_stepper(ui, ui_form_row(ui, &centre, "Repetitions"), "rounds",
                                 phrase("%d", setup->rounds), 1, ROUNDS_MAX, &setup->rounds);
    setup->changed |= ui_stepper(ui, ui_form_row(ui, &right, "Practice trials"), "practice",
                                 phrase("%d", setup->paradigm.practice), 0, PRACTICE_MAX,
                                 &setup->paradigm.practice);
    const char *warning = setup->shuffled ? NULL : paradigm_order_warning(&setup->paradigm);
    struct rect about = cut_top(&card, 92);
    struct rect kept = cut_bottom(&about, warning ? 68 : 0);
    ui_paragraph(ui, &about, TYPE_MUTED, ALIGN_LEFT, setup->paradigm.description);
    cut_top(&about, GAP_TIGHT);
    if (warning) {
        ui_notice(ui, &kept, TONE_WARNING, NULL, warning);
    } else {
        card.y -= about.h - GAP_TIGHT;
        card.h += about.h - GAP_TIGHT;
    }
    draw_prompts(ui, setup, &card);
    draw_lengths(ui, setup, cut_top(&card, 68));
    draw_file(ui, setup, cut_bottom(&card, CONTROL_HEIGHT));
}
