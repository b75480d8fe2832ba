/* What the answer to one of a study's questions says: its verdict, figures and tables. */
#include "analysis/controls/wording.h"
#include "analysis/evaluation/wording.h"
#include "base/memory.h"
#include "eeg/montage.h"
#include "report/document.h"

/* MOST_PLOTTED rows make a figure that fits a printed page. */
enum { MOST_CONTRASTS = 15, MOST_RANKED = 16, MOST_PLOTTED = 40 };

/* Those of any of its scores. */
static unsigned finding_suspects(const struct finding *finding)
{
    unsigned suspects = 0;
    for (size_t i = 0; finding->scores && i < finding->row_count * finding->columns.count; i++) {
        suspects |= score_suspect_bits(&finding->scores[i]);
    }
    return suspects;
}

static const char *finding_verdict_words(struct document *document, const struct finding *finding)
{
    if (finding->shape == SHAPE_MAP) { /* which is no accuracy, so it has no chance level */
        return finding->found ? "stands out" : "noise";
    }
    return finding->shape == SHAPE_NONE && !finding->confounded
               ? "no answer"
               : suspected_verdict_words(document, finding_verdict(finding),
                                         finding_suspects(finding));
}

/* The mean, or else the only participant who was scored. */
static size_t leading_row(const struct finding *finding)
{
    size_t row = finding->row_count - 1;
    while (row > 0 && finding->rows[row].trials == 0) {
        row--;
    }
    return row;
}

static void add_comparison_figures(struct document *document, const struct finding *finding)
{
    static const char key[] = "Bars are 95% intervals, and the upright line is chance.";
    size_t rows = finding->row_count;
    size_t columns = finding->columns.count;
    const char *caption =
        columns > 1 ? document_text(document, "For '%s'. %s", finding->columns.items[0], key) : key;
    for (size_t first = 0; (rows > 1 || columns == 1) && first < rows; first += MOST_PLOTTED) {
        document_figure(document, rows_figure(finding, first, MIN(rows - first, MOST_PLOTTED)),
                        caption);
    }
    size_t row = leading_row(finding);
    caption = document_text(document, "Side by side: %s. %s", finding->rows[row].name,
                            finding->rows[row].is_summary ? "Small dots are participants." : key);
    for (size_t first = 0; columns > 1 && first < columns; first += MOST_PLOTTED) {
        document_figure(document,
                        columns_figure(finding, row, first, MIN(columns - first, MOST_PLOTTED)),
                        caption);
    }
}

/* A row for each score. With several columns that is only the file, and a grid is shown. */
static void add_scores(struct document *document, const struct finding *finding)
{
    const struct column columns[] = {{"name", finding->row_label},
                                     {"column"},
                                     {"x"},
                                     {"trials", "Tested", CELL_WHOLE},
                                     {"chance", "Chance", CELL_CHANCE},
                                     SCORE_COLUMNS,
                                     {"remark"},
                                     {0}};
    static const char caption[] = "The scores. Intervals and p-values allow for their number.";
    size_t width = finding->columns.count;
    document_table(document, (struct table){finding->question, width == 1 ? caption : NULL},
                   columns);
    for (size_t i = 0; i < finding->row_count * width; i++) {
        const struct finding_row *row = &finding->rows[i / width];
        const struct score *score = &finding->scores[i];
        table_add_cell(document, (struct cell){row->name, .is_summary = row->is_summary});
        table_add_text(document, finding->columns.items[i % width]);
        table_add_number(document, finding->shape == SHAPE_CURVE ? row->x : NAN);
        table_add_count(document, row->trials);
        table_add_number(document, score->trials ? score->chance : NAN);
        table_add_score(document, score);
        table_add_text(document, row->remark);
    }
}

static void add_grid(struct document *document, const struct finding *finding)
{
    const struct column columns[] = {{NULL, finding->row_label}, {NULL, "Tested", CELL_WHOLE}, {0}};
    document_table(document,
                   (struct table){NULL,
                                  "Balanced accuracy. A star is above chance, allowing for the "
                                  "number of scores. The best one alone would flatter.",
                                  .is_grid = true},
                   columns);
    for (size_t c = 0; c < finding->columns.count; c++) {
        table_add_column(document, (struct column){NULL, finding->columns.items[c], CELL_PERCENT});
    }
    for (size_t r = 0; r < finding->row_count; r++) {
        const struct finding_row *row = &finding->rows[r];
        table_add_cell(document, (struct cell){row->name, .is_summary = row->is_summary});
        table_add_count(document, row->trials);
        for (size_t c = 0; c < finding->columns.count; c++) {
            table_add_starred_score(document, finding_score(finding, r, c));
        }
    }
}

static void add_contrasts(struct document *document, const struct finding *finding)
{
    bool paired = false;
    for (size_t i = 0; i < finding->contrast_count; i++) {
        paired |= !isnan(finding->contrasts[i].rank_p_value);
    }
    const struct column columns[] = {
        {"first", "This"},
        {"second", "Less this"},
        {"difference", "Points", CELL_POINTS},
        {"interval_low", "95% interval", CELL_POINTS},
        {"interval_high", NULL, CELL_TO},
        {"test", "Test"},
        {"count"},
        {"statistic"},
        {"raw_p_value"},
        {"p_value", "p", CELL_P_VALUE},
        {"wilcoxon_p_value", paired ? "Wilcoxon p" : NULL, CELL_P_VALUE},
        {0}};
    document_table(document,
                   (struct table){document_text(document, "%s-differences", finding->question),
                                  "Differences in balanced accuracy, the clearest first. The "
                                  "p-values and stars allow for their number; each interval "
                                  "stands alone.",
                                  MOST_CONTRASTS},
                   columns);
    for (size_t i = 0; i < finding->contrast_count; i++) {
        const struct contrast *contrast = &finding->contrasts[i];
        table_add_text(document, contrast->first);
        table_add_text(document, contrast->second);
        table_add_cell(document,
                       (struct cell){.number = contrast->difference, .starred = contrast->differs});
        table_add_number(document, contrast->interval[0]);
        table_add_number(document, contrast->interval[1]);
        table_add_text(document, contrast->test);
        table_add_count(document, contrast->count);
        table_add_number(document, contrast->statistic);
        table_add_number(document, contrast->raw_p_value);
        table_add_number(document, contrast->p_value);
        table_add_number(document, contrast->rank_p_value);
    }
}

static void add_score_parts(struct document *document, const struct finding *finding)
{
    document_part(document, "Plot");
    if (finding->shape == SHAPE_CURVE) {
        document_figure(document, curve_figure(finding),
                        "Bars are 95% intervals, and allow for the number of points.");
    } else {
        add_comparison_figures(document, finding);
    }
    document_part(document, "Table");
    add_scores(document, finding);
    if (finding->columns.count > 1) {
        add_grid(document, finding);
    }
    for (size_t r = 0; r < finding->row_count; r++) {
        const struct finding_row *row = &finding->rows[r];
        if (*row->remark) {
            document_note(document, document_text(document, "%s: %s", row->name, row->remark));
        }
    }
    if (finding->contrast_count > 0) {
        add_contrasts(document, finding);
    }
}

static void add_scalp(struct document *document, const struct ranking *electrodes)
{
    char unplaced[READOUT_SENTENCE_SIZE] = "";
    bool any_placed = false;
    for (size_t i = 0; i < electrodes->count; i++) {
        if (montage_find(electrodes->items[i].name, &(struct electrode){0})) {
            any_placed = true;
        } else {
            ADD_WORDS(unplaced, "%s%s",
                      *unplaced ? ", " : " No known position: ", electrodes->items[i].name);
        }
    }
    if (any_placed) {
        const char *key = electrodes->items[0].stands_out
                              ? "A heavy ring stands out from shuffled labels."
                              : "None stands out, so the pattern is noise.";
        document_figure(
            document, scalp_figure(electrodes),
            document_text(document, "Nose up. %s%s%s", key, unplaced, *unplaced ? "." : ""));
    }
}

static void add_ranking_figure(struct document *document, const struct ranking *ranking,
                               const char *title, const char *noun)
{
    size_t shown = MIN(ranking->count, MOST_RANKED);
    if (shown > 0) {
        document_figure(
            document, ranking_figure(ranking, title, shown),
            document_text(document, "By %s (%zu of %zu). Shuffles pass the line one time in forty.",
                          noun, shown, ranking->count));
    }
}

static void add_ranking_table(struct document *document, const struct ranking *ranking,
                              const char *name, const char *heading)
{
    const struct column columns[] = {{"name", heading},
                                     {"correlation", "Mean |r|", CELL_THOUSANDTHS},
                                     {"p_value", "p", CELL_P_VALUE},
                                     {"noise"},
                                     {"threshold"},
                                     {0}};
    const char *caption = document_text(
        document, "The %s, strongest first. Shuffled labels give %.3f; a star is above %.3f.", name,
        ranking->noise, ranking->threshold);
    document_table(document, (struct table){name, ranking->count ? caption : NULL, MOST_RANKED},
                   columns);
    for (size_t i = 0; i < ranking->count; i++) {
        const struct strength *item = &ranking->items[i];
        table_add_text(document, item->name);
        table_add_cell(document,
                       (struct cell){.number = item->correlation, .starred = item->stands_out});
        table_add_number(document, item->p_value);
        table_add_number(document, ranking->noise);
        table_add_number(document, ranking->threshold);
    }
}

static void add_map_parts(struct document *document, const struct finding *finding)
{
    document_part(document, "Map");
    add_scalp(document, &finding->electrodes);
    add_ranking_figure(document, &finding->electrodes, "Electrodes", "electrode");
    add_ranking_figure(document, &finding->features, "Features", "feature");
    document_part(document, "Table");
    add_ranking_table(document, &finding->electrodes, "electrodes", "Electrode");
    add_ranking_table(document, &finding->features, "features", "Feature");
}

void document_of_finding(struct document *document, const struct finding *finding,
                         struct string_list *said)
{
    document->title = finding->title;
    document->origin = finding->origin;
    document->verdict = finding_verdict(finding);
    document->verdict_words = finding_verdict_words(document, finding);
    document->suspected = finding_suspects(finding);
    document->headline = document_text(
        document, "%s%s", finding->shape == SHAPE_NONE ? "No answer: " : "", finding->answer);
    document->explanation =
        document->suspected
            ? document_text(document,
                            "Not every score here need come from the brain: %s could account for "
                            "some. Train on that participant alone to see the evidence.",
                            suspect_words(finding_suspects(finding)).text)
            : "";
    document->method = finding->method;
    for (size_t i = 0; i < finding->notes.count; i++) {
        const char *note = finding->notes.items[i];
        document->failed |= (!said || string_list_find(said, note) < 0) &&
                            !string_list_add(&document->warnings, &document->failure, "%s", note);
    }
    document->failed |= said && !string_list_extend(said, &finding->notes, &document->failure);
    if (finding->shape == SHAPE_MAP) {
        add_map_parts(document, finding);
    } else if (finding->shape != SHAPE_NONE && finding->row_count > 0) {
        add_score_parts(document, finding);
    }
}

void document_of_answers(struct document *document, const struct findings *findings)
{
    static const struct column columns[] = {
        {NULL, "Question"}, {NULL, "Verdict"}, {NULL, "Answer"}, {0}};
    document_table(document,
                   (struct table){NULL, "The questions and their verdicts. Each allows for its own "
                                        "scores, but not for the other questions."},
                   columns);
    for (size_t f = 0; f < findings->count; f++) {
        table_add_text(document, findings->items[f].title);
        table_add_text(document, finding_verdict_words(document, &findings->items[f]));
        table_add_text(document, findings->items[f].answer);
    }
}
