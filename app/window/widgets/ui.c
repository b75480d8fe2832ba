#include "app/window/widgets/ui.h"

#include <string.h>

#include "base/memory.h"
#include "base/os/clock.h"
#include "base/text.h"

static void take_key(struct ui_input *input, const SDL_KeyboardEvent *event)
{
    SDL_Keycode key = event->keysym.sym == SDLK_KP_ENTER ? SDLK_RETURN : event->keysym.sym;
    /* Holding these down must not confirm one screen after another. */
    bool confirms = key == SDLK_RETURN || key == SDLK_SPACE || key == SDLK_ESCAPE;
    input->key = event->repeat && confirms ? SDLK_UNKNOWN : key;
    input->modifiers = (event->keysym.mod & KMOD_CTRL ? KMOD_CTRL : 0) |
                       (event->keysym.mod & KMOD_SHIFT ? KMOD_SHIFT : 0);
}

bool ui_take_event(struct ui *ui, const SDL_Event *event, double points_a_window_unit)
{
    struct ui_input *input = &ui->input;
    double unit = points_a_window_unit;
    switch (event->type) {
    case SDL_MOUSEMOTION:
        input->mouse = (struct point){event->motion.x * unit, event->motion.y * unit};
        return false;
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
        if (event->button.button != SDL_BUTTON_LEFT) {
            return false;
        }
        input->mouse = (struct point){event->button.x * unit, event->button.y * unit};
        input->held = input->pressed = event->type == SDL_MOUSEBUTTONDOWN;
        input->released = !input->held;
        input->double_click = event->button.clicks == 2;
        return true;
    case SDL_MOUSEWHEEL:
        input->wheel += event->wheel.y;
        return false;
    case SDL_KEYDOWN:
        take_key(input, &event->key);
        return true;
    case SDL_TEXTINPUT:
        text_copy(input->typed, sizeof input->typed, event->text.text);
        return true;
    default:
        return false;
    }
}

void ui_begin(struct ui *ui)
{
    const struct ui_input *input = &ui->input;
    bool acts =
        input->pressed || input->released || input->key || *input->typed || input->wheel != 0;
    /* What input changes may already have been drawn, so one more frame follows it. */
    ui->redraw_at = acts ? 0 : INT64_MAX;
    ui->stop_count = 0;
    ui->inert = ui->typing_now = false;
    if (input->pressed) {
        ui->focus = 0;
        ui->focus_shown = false;
    }
}

static void move_focus(struct ui *ui, bool backwards)
{
    size_t count = ui->stop_count;
    size_t at = 0;
    while (at < count && ui->stops[at] != ui->focus) {
        at++;
    }
    if (count > 0) {
        size_t next = at == count ? 0 : (at + 1) % count;
        ui->focus = ui->stops[backwards ? (at + count - 1) % count : next];
        ui->focus_shown = true;
        ui->caret = SIZE_MAX;
    }
}

void ui_end(struct ui *ui)
{
    struct ui_input *input = &ui->input;
    if (input->key == SDLK_TAB) {
        move_focus(ui, input->modifiers & KMOD_SHIFT);
    }
    if (!input->held) {
        ui->grabbed = 0;
    }
    ui->typing = ui->typing_now;
    *input = (struct ui_input){.mouse = input->mouse, .held = input->held};
}

void ui_redraw_in(struct ui *ui, tick_t delay)
{
    tick_t when = tick_now() + delay;
    ui->redraw_at = MIN(ui->redraw_at, when);
}

bool ui_hovers(const struct ui *ui, struct rect rect)
{
    return !ui->inert && contains(rect, ui->input.mouse) &&
           contains(canvas_visible(&ui->canvas), ui->input.mouse);
}

static ui_id id_of(const char *name)
{
    return text_hash(name, 0) | 1;
}

struct touch ui_touch(struct ui *ui, const char *name, struct rect rect)
{
    if (ui->inert) {
        return (struct touch){0};
    }
    ui_id id = id_of(name);
    if (ui->stop_count < FOCUS_STOPS_MAX) {
        ui->stops[ui->stop_count++] = id;
    }
    struct touch touch = {.hovered = ui_hovers(ui, rect)};
    if (touch.hovered && ui->input.pressed) {
        ui->grabbed = ui->focus = id;
    }
    touch.focused = ui->focus == id;
    touch.grabbed = ui->grabbed == id;
    touch.clicked = touch.grabbed && touch.hovered && ui->input.released;
    /* A control that was only clicked leaves Space and Enter to the screen. */
    touch.activated = touch.clicked || (touch.focused && ui->focus_shown && !ui->typing &&
                                        (ui_key(ui, SDLK_SPACE) || ui_key(ui, SDLK_RETURN)));
    return touch;
}

void ui_focus(struct ui *ui, const char *name)
{
    ui->focus = name ? id_of(name) : 0;
    ui->focus_shown = false;
    ui->caret = SIZE_MAX;
}

void ui_show_focus(struct ui *ui, struct touch touch, struct rect rect)
{
    if (touch.focused && ui->focus_shown) {
        draw_outline(&ui->canvas, inset(rect, -3, -3), RADIUS + 3, 2, COLOUR_TEXT);
    }
}

bool ui_chord(struct ui *ui, int modifiers, SDL_Keycode key)
{
    bool pressed = !ui->inert && ui->input.key == key && ui->input.modifiers == modifiers;
    if (pressed) {
        ui->input.key = SDLK_UNKNOWN;
    }
    return pressed;
}

bool ui_key(struct ui *ui, SDL_Keycode key)
{
    bool is_character = key >= SDLK_SPACE && key < SDLK_DELETE;
    return !(ui->typing && is_character) && ui_chord(ui, 0, key);
}

bool ui_character(struct ui *ui, char character)
{
    bool typed = !ui->inert && !ui->typing && ui->input.typed[0] == character;
    if (typed) {
        ui->input.typed[0] = '\0';
    }
    return typed;
}

double ui_wheel(struct ui *ui, struct rect rect)
{
    double notches = ui_hovers(ui, rect) ? ui->input.wheel : 0;
    ui->input.wheel -= notches;
    return notches;
}
