/* The recordings' quality and timing, and the trials that were dropped. */
#include <math.h>

#include "report/sections.h"

static void add_recordings(struct document *document, const struct inventory *inventory)
{
    static const struct column columns[] = {{"recording", "Recording"},
                                            {"participant"},
                                            {"origin"},
                                            {"channels", "Channels", CELL_WHOLE},
                                            {"rate_hz", "Rate (Hz)", CELL_NUMBER},
                                            {"seconds", "Length (s)", CELL_WHOLE},
                                            {"lost_share", "Lost", CELL_PERCENT},
                                            {"trials", "Trials kept", CELL_WHOLE},
                                            {"dropped"},
                                            {"flawed", "Flawed", CELL_WHOLE},
                                            {"median_peak_uv", "Peak (µV)", CELL_WHOLE},
                                            {"suspect_channels", "Suspect channels"},
                                            {0}};
    document_table(
        document,
        (struct table){
            "recordings",
            "Signal quality, after any cleaning. Lost samples were filled in. Flawed trials "
            "were kept although they hold a blink, a high peak, a flat channel or lost "
            "samples. Peak is the median over the trials of their largest swing. Suspect "
            "channels are flat, noisy or unlike their neighbours, and were kept too.",
            USUAL_ROWS},
        columns);
    for (size_t i = 0; i < inventory->count; i++) {
        const struct inventory_row *row = &inventory->rows[i];
        table_add_text(document, row->name);
        table_add_text(document, row->participant);
        table_add_text(document, origin_name(row->origin));
        table_add_count(document, row->channels);
        table_add_number(document, row->rate);
        table_add_number(document, row->seconds);
        table_add_number(document, row->lost_share);
        table_add_count(document, row->trials);
        table_add_count(document, row->dropped);
        table_add_count(document, row->flawed);
        table_add_number(document, row->median_peak);
        table_add_text(document, row->suspects);
    }
}

/* The keys after the first are those of a run's summary. */
static const struct column timing_columns[] = {
    {"recording", "Recording"},
    {"drift_ppm", "Drift (ppm)", CELL_TENTHS},
    {"fit_residual_ms", "Clock fit (ms)", CELL_THOUSANDTHS},
    {"frames", "Cues", CELL_WHOLE},
    {"late_frames", "Late", CELL_WHOLE},
    {"worst_frame_ms", "Latest (ms)", CELL_TENTHS},
    {"device_delay_ms", "Delay (ms)", CELL_TENTHS},
    {"good_contact", "Good contact", CELL_PERCENT},
    {"poor_channels"},
    {"paradigm"},
    {"ending", "Ending"},
    {0},
};

static void add_timing_row(struct document *document, const struct inventory_row *row)
{
    table_add_text(document, row->name);
    for (const struct column *column = timing_columns + 1; column->key; column++) {
        const json_t *value = json_object_get(row->summary, column->key);
        if (column->style == CELL_TEXT) {
            table_add_text(document, json_is_string(value) ? json_string_value(value) : "");
        } else {
            table_add_number(document, json_is_number(value) ? json_number_value(value) : NAN);
        }
    }
}

static void add_timing(struct document *document, const struct inventory *inventory)
{
    size_t timed = 0;
    for (size_t i = 0; i < inventory->count; i++) {
        timed += inventory->rows[i].summary != NULL;
    }
    if (timed > 0) {
        document_table(
            document,
            (struct table){
                "timing",
                "Timing, as measured while recording: the drift of the headset's clock, the "
                "residual of its fit to the computer's, cues shown over 20 ms late, and the "
                "device delay that was allowed for.",
                USUAL_ROWS},
            timing_columns);
        for (size_t i = 0; i < inventory->count; i++) {
            if (inventory->rows[i].summary) {
                add_timing_row(document, &inventory->rows[i]);
            }
        }
    }
    if (timed < inventory->count) {
        document_note(
            document,
            document_text(document,
                          "%s no readable summary of a Sotto run, so the timing of the cues is as "
                          "the files give it, and could not be checked.",
                          timed > 0 ? "The other recordings have" : "The recordings come with"));
    }
}

static void add_dropped(struct document *document, const struct inventory *inventory)
{
    static const struct column columns[] = {{"recording", "Recording"},
                                            {"participant"},
                                            {"trial", "Trial", CELL_WHOLE},
                                            {"onset", "Onset (s)", CELL_TENTHS},
                                            {"label", "Label"},
                                            {"reason", "Reason"},
                                            {0}};
    if (inventory->dropped_count == 0) {
        document_note(document, "No trial was rejected or spoiled.");
        return;
    }
    document_table(document,
                   (struct table){"dropped", "Dropped trials, numbered as in Review.", USUAL_ROWS},
                   columns);
    for (size_t i = 0; i < inventory->dropped_count; i++) {
        const struct dropped_trial *trial = &inventory->dropped[i];
        table_add_text(document, inventory->rows[trial->row].name);
        table_add_text(document, inventory->rows[trial->row].participant);
        table_add_number(document, trial->number > 0 ? (double)trial->number : NAN);
        table_add_number(document, trial->onset);
        table_add_text(document, trial->label);
        table_add_text(document, trial->reason);
    }
}

void section_data(struct page *page, const struct inventory *inventory)
{
    page_section(page, "Data quality and timing");
    struct document document = {.with_files = true};
    add_recordings(&document, inventory);
    add_timing(&document, inventory);
    add_dropped(&document, inventory);
    page_body(page, &document);
}
