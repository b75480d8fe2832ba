/* The parts that Setup, Calibrate and Live share: who is recorded, and from which source. */
#pragma once

#include "app/window/widgets/ui.h"
#include "device/source.h"
#include "session/session.h"

struct app;

enum source_choice { SOURCE_DONGLE, SOURCE_SIMULATOR, SOURCE_OTHER, SOURCE_CHOICES };

/* A form is two cards side by side, the first taking this share, and a footer. */
enum { FORM_HEIGHT = 416 };
#define FORM_SIDE_SHARE 0.41

struct source_form {
    int choice;
    char other[PATH_SIZE];
    bool hurried;

    /* Private. */
    enum stream_state dongle_state;
    struct error dongle_problem;
    tick_t next_dongle_check;
};

/* Each cuts its rows off the top of the card. */
void source_form_draw(struct ui *ui, struct source_form *form, struct rect *card);
void participant_draw(struct ui *ui, char participant[PARTICIPANT_SIZE], struct rect *card);

/* Cuts both cards off the top, `height` tall unless the first needs more. Draws the participant and
 * the source in the first, and returns the room inside the second. */
struct rect form_draw_cards(struct app *app, struct rect *page, char participant[PARTICIPANT_SIZE],
                            double height);

/* What stands in the way of going on with this id, or NULL. */
const char *participant_problem(const char *participant);

/* A page's last row: a summary, what is wrong if anything, and the button that goes on. */
bool form_footer(struct ui *ui, struct rect row, const char *summary, const char *problem,
                 const char *label);

/* Stands in for a form while a session is under way. False if none is. */
bool form_draw_under_way(struct app *app, struct rect page);

const char *source_form_spec(const struct source_form *form);
bool source_form_is_generated(const struct source_form *form);
double source_form_speed(const struct source_form *form);

/* For a resumed session, which has a source of its own. */
double source_form_speed_of(const struct source_form *form, const char *spec);

/* A new session's settings, with a fresh seed. */
struct session_settings source_form_settings(const struct source_form *form, const char *out,
                                             const char *participant);
