/* What a readout says of its controls: their scores, and for a suspect what to do and the evidence.
 */
#include "analysis/controls/wording.h"
#include "base/memory.h"
#include "eeg/montage.h"
#include "report/document.h"

enum { MARGIN = 12, CHANNELS_LISTED = 6, BANDS_A_ROW = 3 };

/* In dB. The axis is never finer than this, so that noise looks flat. */
static const double least_reach = 6;

const char *suspected_verdict_words(struct document *document, enum verdict verdict,
                                    unsigned suspects)
{
    char names[READOUT_SENTENCE_SIZE] = "";
    for (enum control c = 0; verdict == VERDICT_ABOVE_CHANCE && c < CONTROL_COUNT; c++) {
        if (suspects >> c & 1) {
            ADD_WORDS(names, "%s%s", *names ? ", " : "",
                      c == CONTROL_CARRY_OVER ? "carry-over" : control_name(c));
        }
    }
    return *names ? document_text(document, "%s (suspect: %s)", verdict_words(verdict), names)
                  : verdict_words(verdict);
}

static void add_scores(struct document *document, const struct readout *readout)
{
    static const struct column columns[] = {{"control", "Control"},
                                            {NULL, "Looks at"},
                                            {"balanced_accuracy", "Alone", CELL_PERCENT},
                                            {"p_value", "p", CELL_P_VALUE},
                                            {"finding", "Finding"},
                                            {0}};
    document_table(document,
                   (struct table){"controls", "What each control scores alone, on the same trials "
                                              "and folds."},
                   columns);
    for (enum control c = 0; c < CONTROL_COUNT; c++) {
        const struct control_result *result = &readout->controls.results[c];
        table_add_cell(document, (struct cell){control_title(c), control_name(c)});
        table_add_text(document, control_summary(c));
        table_add_number(document, result->lack ? NAN : result->balanced_accuracy);
        table_add_number(document, result->lack ? NAN : result->p_value);
        table_add_text(document, result->lack                         ? "not run"
                                 : score_suspects(&readout->score, c) ? "suspect"
                                                                      : "no suspect");
    }
    for (enum control c = 0; c < CONTROL_COUNT; c++) {
        const char *lack = readout->controls.results[c].lack;
        if (lack) {
            document_note(document, document_text(document, "%s could not be checked: %s.",
                                                  control_title(c), lack));
        }
    }
}

static void draw_difference(struct drawing on, struct rect rect, const struct figure *figure)
{
    const double *decibels = figure->readout->controls.evidence.decibels;
    double reach = least_reach;
    for (int b = 0; b < EVIDENCE_BANDS; b++) {
        reach = fmax(reach, 1.1 * fabs(decibels[b]));
    }
    cut_top(&rect, AXIS_ABOVE);
    cut_left(&rect, AXIS_BESIDE);
    cut_right(&rect, MARGIN);
    cut_bottom(&rect, AXIS_BELOW);
    const struct plot plot = {rect, 0, 2 + 2 * EVIDENCE_BANDS, -reach, reach};
    plot_x_axis(on, &plot, "Frequency (Hz)");
    plot_y_axis(on, &plot, "Difference (dB)");
    for (int b = 0; b < EVIDENCE_BANDS; b++) {
        double left = plot_x(&plot, 1 + 2 * b);
        double top = plot_y(&plot, fmax(decibels[b], 0));
        double height = plot_y(&plot, fmin(decibels[b], 0)) - top;
        paint_box(on, (struct rect){left, top, plot_x(&plot, 3 + 2 * b) - left - 1, height},
                  palette_of(on)->accent);
    }
}

static void add_spectrum(struct document *document, const struct readout *readout)
{
    static const struct column columns[] = {
        {"hz", "Hz"}, {"difference_db", "Difference (dB)", CELL_TENTHS}, {0}};
    const struct label_evidence *evidence = &readout->controls.evidence;
    const char *caption = document_text(
        document, "%s at %s under '%s', less that under '%s'. Muscle is broad; a rhythm is a peak.",
        evidence->is_local ? "Local power" : "Power", evidence->channel,
        readout->labels.items[evidence->labels[0]], readout->labels.items[evidence->labels[1]]);
    document_figure(
        document,
        (struct figure){"Difference by frequency", draw_difference, 250, 150, .readout = readout},
        caption);
    document_table(document,
                   (struct table){"difference_by_frequency", caption, .replaces_figure = true},
                   columns);
    for (int first = 0, end = 1; first < EVIDENCE_BANDS; first = end, end += BANDS_A_ROW) {
        double sum = 0;
        for (int b = first; b < end; b++) {
            sum += evidence->decibels[b];
        }
        table_add_text(document, document_text(document, "%d–%d", 1 + 2 * first, 1 + 2 * end));
        table_add_number(document, sum / (end - first));
    }
}

static void add_scalp(struct document *document, const struct label_evidence *evidence)
{
    static const struct column columns[] = {
        {"channel", "Channel"}, {"correlation", "|r|", CELL_THOUSANDTHS}, {0}};
    const struct ranking *scalp = &evidence->scalp;
    const char *caption = document_text(document, "How closely the label goes with %s%s.",
                                        evidence->is_local ? "local " : "", evidence->measure);
    struct electrode place;
    bool is_mapped = montage_find(evidence->channel, &place);
    if (is_mapped) {
        struct figure figure = scalp_figure(scalp);
        figure.title = "Difference over the scalp";
        figure.page_height = 320;
        document_figure(document, figure, caption);
    }
    document_table(document,
                   (struct table){"difference_by_channel", caption, CHANNELS_LISTED,
                                  .replaces_figure = is_mapped},
                   columns);
    for (size_t c = 0; c < scalp->count; c++) {
        table_add_text(document, scalp->items[c].name);
        table_add_number(document, scalp->items[c].correlation);
    }
}

void document_add_controls(struct document *document, const struct readout *readout)
{
    unsigned suspects = readout->score.suspects;
    document_part(document, "Controls");
    add_scores(document, readout);
    /* The explanation has the advice on a lone suspect already. */
    for (enum control c = 0; suspects & (suspects - 1) && c < CONTROL_COUNT; c++) {
        if (score_suspects(&readout->score, c)) {
            document_note(document, document_text(document, "%s", suspect_advice(readout, c).text));
        }
    }
    if (suspects) {
        document_part(document, "Evidence");
        add_spectrum(document, readout);
        add_scalp(document, &readout->controls.evidence);
    }
}
