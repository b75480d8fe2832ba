#include "app/window/screens/signal_advice.h"

#include "app/window/widgets/panels.h"
#include "base/text.h"
#include "session/acquisition.h"

/* Also names the sensors that share that grade and cause, and counts them. */
static struct contact_grade worst_contact(const struct live_view *view, char *names, size_t size,
                                          size_t *count)
{
    const struct contact_grade *contact = view->status.contact;
    struct contact_grade worst = contact[0];
    for (size_t c = 1; c < view->format.channel_count; c++) {
        worst = contact[c].grade < worst.grade ? contact[c] : worst;
    }
    for (size_t c = 0; c < view->format.channel_count; c++) {
        if (contact[c].grade == worst.grade && contact[c].cause == worst.cause) {
            text_append(names, size, "%s%s", (*count)++ ? ", " : "", view->format.channels[c].name);
        }
    }
    return worst;
}

void signal_advice_draw(struct ui *ui, struct rect *area, const struct live_view *view)
{
    char names[96] = "";
    size_t count = 0;
    struct contact_grade worst = worst_contact(view, names, sizeof names, &count);
    const struct headset_profile *headset = &view->format.headset;
    int battery = view->status.battery;
    if (worst.grade < CONTACT_FAIR && count == view->format.channel_count) {
        ui_notice(
            ui, area, TONE_DANGER, NULL,
            phrase("No sensor has contact. Seat %s first: every channel depends on the reference.",
                   *headset->reference ? headset->reference : "the reference"));
    } else if (worst.grade < CONTACT_FAIR) {
        ui_notice(ui, area, TONE_DANGER, NULL,
                  phrase("%s: %s", names, contact_advice(worst.cause, headset)));
    } else if (battery != NOT_REPORTED && battery <= LOW_BATTERY_PERCENT) {
        ui_notice(ui, area, TONE_WARNING, NULL, signal_advice_on_battery(battery));
    } else if (worst.grade == CONTACT_FAIR) {
        ui_notice(ui, area, TONE_WARNING, NULL,
                  phrase("%s could be better. %s", names, contact_advice(worst.cause, headset)));
    } else {
        ui_notice(ui, area, TONE_GOOD, NULL, "Every sensor has good contact.");
    }
}

const char *signal_advice_on_battery(int percent)
{
    return phrase("The battery is at %d%%, and may not last a run. Charge the headset.", percent);
}
