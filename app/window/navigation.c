#include "app/window/navigation.h"

void navigation_add(struct navigation *navigation, enum screen_id id, const struct screen *screen,
                    void *state)
{
    navigation->slots[id] = (struct screen_slot){screen, state, navigation};
}

void navigation_go(struct navigation *navigation, enum screen_id id)
{
    const struct screen_slot *slot = &navigation->slots[id];
    navigation->current = id;
    if (id != SCREEN_BROWSER) {
        navigation->step = id < SCREEN_STEPS ? id : slot->screen->step;
    }
    ui_invalidate(navigation->ui);
    ui_focus(navigation->ui, NULL);
    if (slot->screen->enter) {
        slot->screen->enter(slot->state);
    }
}

static void go_to_slot(void *context)
{
    const struct screen_slot *slot = context;
    navigation_go(slot->navigation, (enum screen_id)(slot - slot->navigation->slots));
}

struct callback navigation_to(struct navigation *navigation, enum screen_id id)
{
    return (struct callback){go_to_slot, &navigation->slots[id]};
}

void navigation_destroy(struct navigation *navigation)
{
    for (enum screen_id id = 0; id < SCREEN_COUNT; id++) {
        if (navigation->slots[id].screen->destroy) {
            navigation->slots[id].screen->destroy(navigation->slots[id].state);
        }
    }
}
