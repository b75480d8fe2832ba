/* Controls and names that several views share. */
#include "app/screens/review/desk.h"

struct rect tool_place(struct rect *row, double width)
{
    struct rect place = cut_right(row, width);
    cut_right(row, GAP_SMALL);
    return place;
}

bool tool_button(struct ui *ui, struct rect *row, const char *label)
{
    return ui_button(ui, tool_place(row, ui_button_width(ui, label) - GAP_SMALL), label,
                     BUTTON_PLAIN);
}

const char *chosen_channel(const struct desk *desk)
{
    const struct recording *recording = desk_recorded(desk);
    return recording->channels[MIN((size_t)desk->channel, recording->channel_count - 1)].name;
}

void tool_channel(struct ui *ui, struct desk *desk, struct rect *row)
{
    ui_stepper(ui, tool_place(row, 116), "channel", chosen_channel(desk), 0,
               (int)desk_recorded(desk)->channel_count - 1, &desk->channel);
}

void tool_grouping(struct ui *ui, struct desk *desk, struct rect *row)
{
    static const char *const options[] = {"By label", "By file"};
    if (desk->library->dataset.count > 1) {
        ui_choice(ui, tool_place(row, 140), "grouping", options, 2, &desk->grouping);
    }
}

const char *group_name(const struct app *app, const struct desk *desk, size_t group)
{
    const char *name = desk->ready.groups.items[group];
    return *name ? symbols_find(&app->symbols, name) : "All";
}
