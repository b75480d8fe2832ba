/* What the user must know about the open recordings, one notice at a time. */
#include "app/window/screens/review/review_screen.h"
#include "base/text.h"
#include "storage/review_file.h"

/* Cuts a notice off the page. True if its button was pressed. */
static bool draw_notice(struct ui *ui, struct rect *page, enum tone tone, const char *text,
                        const char *button)
{
    double width = ui_button_width(ui, button);
    struct rect box = *page;
    struct rect side = cut_right(&box, width + GAP_SMALL);
    box.h = side.h = fmin(ui_notice_height(ui, box.w, NULL, text), page->h / 4);
    draw_rect(&ui->canvas, cut_top(page, box.h + GAP_SMALL), 0, COLOUR_BACKGROUND);
    ui_notice(ui, &box, tone, NULL, text);
    return ui_button(ui, centred(cut_right(&side, width), width, CONTROL_HEIGHT), button,
                     BUTTON_PLAIN);
}

static void set_review_aside(struct review_screen *screen, size_t recording)
{
    char path[PATH_SIZE];
    struct error error;
    if (!review_file_set_aside(&screen->workspace->dataset.recordings[recording], path, &error)) {
        dialog_show_message(screen->dialogs, "The old review cannot be set aside", error.message);
        return;
    }
    screen->workspace->reviews.files[recording].state = SIDE_FILE_SAVED;
    workspace_save_review(screen->workspace, recording);
    text_copy(screen->status, sizeof screen->status,
              phrase("The old file is now %s", path_name(path)));
}

/* These stay until they are put right. */
static void draw_side_file_trouble(struct ui *ui, struct review_screen *screen, struct rect *page)
{
    for (size_t r = 0; r < screen->workspace->reviews.count; r++) {
        const struct side_file *file = &screen->workspace->reviews.files[r];
        bool unreadable = file->state == SIDE_FILE_UNREADABLE;
        if (!unreadable && file->state != SIDE_FILE_FAILED) {
            continue;
        }
        if (draw_notice(ui, page, TONE_DANGER,
                        phrase("Decisions are not being saved. %s", file->problem.message),
                        unreadable ? "Set it aside" : "Save again")) {
            if (unreadable) {
                set_review_aside(screen, r);
            } else {
                workspace_save_review(screen->workspace, r);
            }
        }
        return;
    }
}

/* What cleaning the current recording had to leave out follows its own warnings. */
static void draw_cleaning_trouble(struct ui *ui, struct review_screen *screen, struct rect *page)
{
    const struct string_list *warnings = &current_cleaned(screen)->warnings;
    if (warnings->count > current_recording(screen)->warnings.count) {
        draw_rect(&ui->canvas, *page, 0, COLOUR_BACKGROUND);
        ui_notice(ui, page, TONE_WARNING, NULL, warnings->items[warnings->count - 1]);
    }
}

void notices_draw(struct ui *ui, struct review_screen *screen, struct rect *page)
{
    const struct workspace *workspace = screen->workspace;
    const char *own[2];
    size_t own_count = 0;
    bool read_only = false;
    for (size_t r = 0; r < workspace->reviews.count; r++) {
        read_only |= workspace->reviews.files[r].state == SIDE_FILE_READ_ONLY;
    }
    if (*screen->unmatched.message) {
        own[own_count++] = screen->unmatched.message;
    }
    if (read_only) {
        own[own_count++] = "The recording's folder is read-only, so decisions last only while this "
                           "window is open. Train uses them. To keep them, review a copy.";
    }
    draw_side_file_trouble(ui, screen, page);
    draw_cleaning_trouble(ui, screen, page);
    size_t warnings = workspace->warnings.count;
    size_t at = screen->dismissed_notices;
    if (at < warnings + own_count) {
        size_t later = warnings + own_count - at - 1;
        screen->dismissed_notices +=
            draw_notice(ui, page, TONE_WARNING,
                        at < warnings ? workspace->warnings.items[at] : own[at - warnings],
                        later ? phrase("Next (%zu more)", later) : "Dismiss");
    }
}
