#include "app/window/participant_window.h"

bool participant_window_is_separate(const struct participant_window *participant)
{
    return participant->window.handle != NULL;
}

struct window *participant_window(struct participant_window *participant)
{
    return participant_window_is_separate(participant) ? &participant->window
                                                       : participant->main_window;
}

struct ui *participant_ui(struct participant_window *participant)
{
    return participant_window_is_separate(participant) ? &participant->ui : participant->main_ui;
}

/* It fills a display that the operator's window is not on, if there is one. */
static bool open_separate(struct participant_window *participant, struct error *error)
{
    int displays = SDL_GetNumVideoDisplays();
    int display = displays > 1 && SDL_GetWindowDisplayIndex(participant->main_window->handle) == 0;
    if (!window_open(&participant->window, "Sotto: participant", display, error)) {
        return false;
    }
    window_set_full_screen(&participant->window, displays > 1);
    participant->ui.fonts = participant->main_ui->fonts;
    participant->stale = true;
    SDL_RaiseWindow(participant->main_window->handle);
    return true;
}

bool participant_window_follow(struct participant_window *participant, struct error *error)
{
    if (!participant->wanted || participant->view.acquisition->state == ACQUISITION_CLOSED) {
        participant_window_close(participant);
        return true;
    }
    if (!participant_window_is_separate(participant) && !open_separate(participant, error)) {
        return false;
    }
    if (!participant->stale) {
        return true;
    }
    participant->stale = false;
    if (!window_fit(&participant->window, &participant->ui.canvas, error)) {
        return false;
    }
    participant_view_draw_separate(&participant->ui, &participant->view);
    if (!window_load(&participant->window, &participant->ui.canvas, error)) {
        return false;
    }
    window_present(&participant->window);
    return true;
}

void participant_window_close(struct participant_window *participant)
{
    canvas_destroy(&participant->ui.canvas);
    window_close(&participant->window);
}
