/* The text field: a line of UTF-8 with a caret. */
#include <SDL_clipboard.h>
#include <string.h>

#include "app/window/widgets/widgets.h"
#include "base/memory.h"
#include "base/text.h"

static size_t character_before(const char *text, size_t at)
{
    while (at > 0 && ((unsigned char)text[--at] & 0xC0) == 0x80) {
    }
    return at;
}

static size_t character_after(const char *text, size_t at)
{
    const char *cursor = text + at;
    if (*cursor) {
        text_next_character(&cursor);
    }
    return (size_t)(cursor - text);
}

static bool erase(struct ui *ui, char *text, size_t from, size_t to)
{
    memmove(text + from, text + to, strlen(text + to) + 1);
    ui->caret = from;
    return to > from;
}

/* Inserts the first line of `added`, if it fits whole. */
static bool insert(struct ui *ui, char *text, size_t size, const char *added)
{
    size_t length = strcspn(added, "\r\n\t");
    if (length == 0 || strlen(text) + length >= size) {
        return false;
    }
    char *at = text + ui->caret;
    memmove(at + length, at, strlen(at) + 1);
    memcpy(at, added, length);
    ui->caret += length;
    return true;
}

static bool edit(struct ui *ui, char *text, size_t size)
{
    size_t length = strlen(text);
    ui->caret = MIN(ui->caret, length);
    size_t before = character_before(text, ui->caret);
    size_t after = character_after(text, ui->caret);
    if (ui_key(ui, SDLK_LEFT)) {
        ui->caret = before;
    } else if (ui_key(ui, SDLK_RIGHT)) {
        ui->caret = after;
    } else if (ui_key(ui, SDLK_HOME)) {
        ui->caret = 0;
    } else if (ui_key(ui, SDLK_END)) {
        ui->caret = length;
    } else if (ui_key(ui, SDLK_BACKSPACE)) {
        return erase(ui, text, before, ui->caret);
    } else if (ui_key(ui, SDLK_DELETE)) {
        return erase(ui, text, ui->caret, after);
    } else if (ui_chord(ui, KMOD_CTRL, SDLK_u) || ui_chord(ui, KMOD_CTRL, SDLK_BACKSPACE)) {
        return erase(ui, text, 0, length);
    } else if (ui_chord(ui, KMOD_CTRL, SDLK_v)) {
        char *pasted = SDL_GetClipboardText();
        bool changed = pasted && insert(ui, text, size, pasted);
        SDL_free(pasted);
        return changed;
    }
    bool changed = insert(ui, text, size, ui->input.typed);
    ui->input.typed[0] = '\0';
    return changed;
}

static double width_of_start(struct ui *ui, const char *text, size_t length)
{
    return ui_text_width(ui, TYPE_BODY, phrase("%.*s", (int)length, text));
}

static size_t position_at(struct ui *ui, const char *text, double offset)
{
    size_t at = 0;
    while (text[at] && width_of_start(ui, text, at) + TYPE_BODY.size / 4 < offset) {
        at = character_after(text, at);
    }
    return at;
}

bool ui_field(struct ui *ui, struct rect rect, const char *name, const char *placeholder,
              char *text, size_t size)
{
    struct touch touch = ui_touch(ui, name, rect);
    struct rect inside = inset(rect, 12, 0);
    bool changed = touch.focused && edit(ui, text, size);
    ui->typing_now |= touch.focused;
    transcript_value(&ui->transcript, text);
    draw_rect(&ui->canvas, rect, RADIUS, COLOUR_BACKGROUND);
    draw_outline(&ui->canvas, rect, RADIUS, 1, touch.focused ? COLOUR_ACCENT : COLOUR_OUTLINE);

    /* Long text slides left, to keep the caret, or else its end, in view. */
    double caret = width_of_start(ui, text, touch.focused ? ui->caret : strlen(text));
    double left = inside.x - fmax(caret - inside.w, 0);
    if (touch.hovered && ui->input.pressed) {
        ui->caret = position_at(ui, text, ui->input.mouse.x - left);
    }
    canvas_clip(&ui->canvas, inset(inside, -2, 0));
    ui_text(ui,
            (struct rect){left, rect.y, fmax(inside.w, ui_text_width(ui, TYPE_BODY, text)), rect.h},
            coloured(TYPE_BODY, *text ? COLOUR_TEXT : COLOUR_FAINT), ALIGN_LEFT,
            *text ? text : placeholder);
    if (touch.focused) {
        draw_rule_down(&ui->canvas, left + caret, middle(rect).y - 9, 18, COLOUR_ACCENT);
    }
    canvas_unclip(&ui->canvas);
    return changed;
}
