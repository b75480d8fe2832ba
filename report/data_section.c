/* The recordings' quality and timing, and the trials that were dropped. */
#include <math.h>

#include "report/sections.h"
#include "report/sheet.h"

static void write_recordings(struct page *page, const struct inventory *inventory)
{
    static const struct sheet_column columns[] = {{"recording", "Recording"},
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
    struct sheet sheet;
    sheet_begin(&sheet, page, "recordings",
                "Signal quality, after any cleaning. Lost samples were filled in. Flawed trials "
                "were kept although they hold a blink, a high peak, a flat channel or lost "
                "samples. Peak is the median over the trials of their largest swing. Suspect "
                "channels are flat, noisy or unlike their neighbours, and were kept too.",
                columns, USUAL_ROWS);
    for (size_t i = 0; i < inventory->count; i++) {
        const struct stock *stock = &inventory->stocks[i];
        sheet_text(&sheet, stock->name);
        sheet_text(&sheet, stock->participant);
        sheet_text(&sheet, origin_name(stock->origin));
        sheet_count(&sheet, stock->channels);
        sheet_number(&sheet, stock->rate);
        sheet_number(&sheet, stock->seconds);
        sheet_number(&sheet, stock->lost_share);
        sheet_count(&sheet, stock->trials);
        sheet_count(&sheet, stock->dropped);
        sheet_count(&sheet, stock->flawed);
        sheet_number(&sheet, stock->median_peak);
        sheet_text(&sheet, stock->suspects);
    }
    sheet_end(&sheet);
}

/* The keys after the first are those of a run's summary. */
static const struct sheet_column timing_columns[] = {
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

static void add_timing(struct sheet *sheet, const struct stock *stock)
{
    sheet_text(sheet, stock->name);
    for (const struct sheet_column *column = timing_columns + 1; column->key; column++) {
        const json_t *value = json_object_get(stock->summary, column->key);
        if (column->style == CELL_TEXT) {
            sheet_text(sheet, json_is_string(value) ? json_string_value(value) : "");
        } else {
            sheet_number(sheet, json_is_number(value) ? json_number_value(value) : NAN);
        }
    }
}

static void write_timing(struct page *page, const struct inventory *inventory)
{
    size_t timed = 0;
    for (size_t i = 0; i < inventory->count; i++) {
        timed += inventory->stocks[i].summary != NULL;
    }
    if (timed > 0) {
        struct sheet sheet;
        sheet_begin(&sheet, page, "timing",
                    "Timing, as measured while recording: the drift of the headset's clock, the "
                    "residual of its fit to the computer's, cues shown over 20 ms late, and the "
                    "device delay that was allowed for.",
                    timing_columns, USUAL_ROWS);
        for (size_t i = 0; i < inventory->count; i++) {
            if (inventory->stocks[i].summary) {
                add_timing(&sheet, &inventory->stocks[i]);
            }
        }
        sheet_end(&sheet);
    }
    if (timed < inventory->count) {
        page_print(page,
                   "<p>%s no readable summary of a Sotto run, so the timing of the cues is as "
                   "the files give it, and could not be checked.</p>\n",
                   timed > 0 ? "The other recordings have" : "The recordings come with");
    }
}

static void write_dropped(struct page *page, const struct inventory *inventory)
{
    static const struct sheet_column columns[] = {{"recording", "Recording"},
                                                  {"participant"},
                                                  {"trial", "Trial", CELL_WHOLE},
                                                  {"onset", "Onset (s)", CELL_TENTHS},
                                                  {"label", "Label"},
                                                  {"reason", "Reason"},
                                                  {0}};
    page_print(page, "<h3>Dropped trials</h3>\n");
    if (inventory->dropped_count == 0) {
        page_print(page, "<p>No trial was rejected or spoiled.</p>\n");
        return;
    }
    struct sheet sheet;
    sheet_begin(&sheet, page, "dropped", "Dropped trials, numbered as in Review.", columns,
                USUAL_ROWS);
    for (size_t i = 0; i < inventory->dropped_count; i++) {
        const struct dropped_trial *trial = &inventory->dropped[i];
        sheet_text(&sheet, inventory->stocks[trial->stock].name);
        sheet_text(&sheet, inventory->stocks[trial->stock].participant);
        sheet_number(&sheet, trial->number > 0 ? (double)trial->number : NAN);
        sheet_number(&sheet, trial->onset);
        sheet_text(&sheet, trial->label);
        sheet_text(&sheet, trial->reason);
    }
    sheet_end(&sheet);
}

void section_data(struct page *page, const struct inventory *inventory)
{
    page_section(page, "Data quality and timing");
    write_recordings(page, inventory);
    write_timing(page, inventory);
    write_dropped(page, inventory);
}
