/* What one training found. */
#include <math.h>

#include "report/figures.h"
#include "report/sections.h"
#include "report/sheet.h"

static const double smallest_share_shown = 0.005;

static void add_score(struct sheet *sheet, const struct score *score)
{
    bool fair = score->verdict != VERDICT_CONFOUNDED;
    sheet_number(sheet, fair ? score->balanced_accuracy : NAN);
    sheet_number(sheet, fair ? score->interval[0] : NAN);
    sheet_number(sheet, fair ? score->interval[1] : NAN);
    sheet_number(sheet, fair ? score->p_value : NAN);
    sheet_verdict(sheet, score->verdict);
}

static void write_result(struct page *page, const struct readout *readout)
{
    static const struct sheet_column columns[] = {{"balanced_accuracy"},
                                                  {"interval_low"},
                                                  {"interval_high"},
                                                  {"p_value"},
                                                  {"verdict"},
                                                  {"chance"},
                                                  {"trials"},
                                                  {"split"},
                                                  {"test"},
                                                  {"origin"},
                                                  {0}};
    struct sheet sheet;
    sheet_begin(&sheet, page, "result", NULL, columns, 0);
    add_score(&sheet, &readout->score);
    sheet_number(&sheet, readout->chance);
    sheet_count(&sheet, readout->trials);
    sheet_text(&sheet, split_name(readout->split));
    sheet_text(&sheet, significance_test_name(readout->test));
    sheet_text(&sheet, origin_name(readout->origin));
    sheet_end(&sheet);
}

static void write_null_scores(struct page *page, const struct readout *readout)
{
    static const struct sheet_column columns[] = {{"shuffle"}, {"balanced_accuracy"}, {0}};
    if (readout->null_count == 0) {
        page_print(page, "<p>The p-value is from a binomial test, so there is no null distribution "
                         "of shuffled labels to show.</p>\n");
        return;
    }
    figure_null_scores(page, readout);
    struct sheet sheet;
    sheet_begin(&sheet, page, "shuffles", NULL, columns, 0);
    for (size_t i = 0; i < readout->null_count; i++) {
        sheet_count(&sheet, i + 1);
        sheet_number(&sheet, readout->null_scores[i]);
    }
    sheet_end(&sheet);
}

static void write_confusion(struct page *page, const struct readout *readout)
{
    static const struct sheet_column columns[] = {{"true"}, {"predicted"}, {"trials"}, {0}};
    size_t classes = readout->labels.count;
    figure_confusion(page, readout);
    struct sheet sheet;
    sheet_begin(&sheet, page, "confusion", NULL, columns, 0);
    for (size_t i = 0; i < classes * classes; i++) {
        sheet_text(&sheet, readout->labels.items[i / classes]);
        sheet_text(&sheet, readout->labels.items[i % classes]);
        sheet_count(&sheet, readout->confusion[i]);
    }
    sheet_end(&sheet);
}

static void write_classes(struct page *page, const struct readout *readout)
{
    static const struct sheet_column columns[] = {{"label", "Class"},
                                                  {"trials", "Trials", CELL_WHOLE},
                                                  {"recall", "Recall", CELL_PERCENT},
                                                  {"precision", "Precision", CELL_PERCENT},
                                                  {0}};
    bool fair = readout->score.verdict != VERDICT_CONFOUNDED;
    struct sheet sheet;
    sheet_begin(&sheet, page, "classes",
                fair ? "Each class. Balanced accuracy is the mean of the recalls."
                     : "Each class. None was scored, as no split of these trials is fair.",
                columns, USUAL_ROWS);
    for (size_t k = 0; k < readout->labels.count; k++) {
        sheet_text(&sheet, readout->labels.items[k]);
        sheet_count(&sheet, readout->classes[k].trials);
        sheet_number(&sheet, fair ? readout->classes[k].recall : NAN);
        sheet_number(&sheet, fair ? readout->classes[k].precision : NAN);
    }
    sheet_end(&sheet);
}

static void write_folds(struct page *page, const struct readout *readout)
{
    static const struct sheet_column columns[] = {
        {"held_out", "Held out"},
        {"training_trials", "Training trials", CELL_WHOLE},
        {"test_trials", "Test trials", CELL_WHOLE},
        {"balanced_accuracy", "Balanced accuracy", CELL_PERCENT},
        {0}};
    struct sheet sheet;
    sheet_begin(&sheet, page, "folds", "Each fold. Small ones vary widely by luck.", columns,
                USUAL_ROWS);
    for (size_t i = 0; i < readout->fold_count; i++) {
        const struct fold_result *fold = &readout->folds[i];
        sheet_text(&sheet, fold->held_out);
        sheet_count(&sheet, fold->training_trials);
        sheet_count(&sheet, fold->test_trials);
        sheet_number(&sheet, fold->balanced_accuracy);
    }
    sheet_end(&sheet);
}

static void write_pipelines(struct page *page, const struct result_table *table)
{
    static const struct sheet_column columns[] = {
        {"features", "Features"}, {"classifier", "Classifier"}, SCORE_COLUMNS, {0}};
    size_t width = table->classifiers.count;
    struct sheet sheet;
    sheet_begin(&sheet, page, "pipelines",
                "Each pipeline. Intervals and p-values allow for their number. The headline is "
                "their vote, never the best of them.",
                columns, USUAL_ROWS);
    for (size_t i = 0; i < table->features.count * width; i++) {
        sheet_text(&sheet, table->features.items[i / width]);
        sheet_text(&sheet, table->classifiers.items[i % width]);
        add_score(&sheet, &table->cells[i]);
    }
    sheet_end(&sheet);
}

static void write_shares(struct page *page, const struct readout *readout)
{
    static const struct sheet_column columns[] = {
        {"pipeline", "Pipeline"}, {"share", "Share of the weight", CELL_PERCENT}, {0}};
    struct sheet sheet;
    sheet_begin(&sheet, page, "weights", "The pipelines that the training folds relied on.",
                columns, USUAL_ROWS);
    for (size_t i = 0; i < readout->share_count; i++) {
        if (readout->shares[i].share >= smallest_share_shown) {
            sheet_text(&sheet, readout->shares[i].name);
            sheet_number(&sheet, readout->shares[i].share);
        }
    }
    sheet_end(&sheet);
}

static void write_leaks(struct page *page, const struct readout *readout)
{
    static const struct sheet_column columns[] = {
        {"pipeline", "Pipeline"},
        {"invalid_accuracy", "Would report", CELL_PERCENT},
        {"chance", "Chance", CELL_CHANCE},
        {"shortcut", "Shortcut"},
        {0}};
    page_section(page, "Leaky shortcuts: not valid results");
    struct sheet sheet;
    sheet_begin(&sheet, page, "leaky",
                "What published shortcuts would report on the same data. They score high with no "
                "effect at all, and have no part in the verdict.",
                columns, USUAL_ROWS);
    for (size_t i = 0; i < readout->leak_count; i++) {
        const struct leaky_result *leak = &readout->leaks[i];
        sheet_text(&sheet, leak->pipeline);
        sheet_number(&sheet, leak->balanced_accuracy);
        sheet_number(&sheet, leak->chance);
        sheet_text(&sheet, leak->description);
    }
    sheet_end(&sheet);
}

void section_readout(struct page *page, const struct readout *readout)
{
    bool fair = readout->score.verdict != VERDICT_CONFOUNDED;
    page_section(page, "Classification");
    write_result(page, readout);
    if (fair) {
        write_null_scores(page, readout);
        write_confusion(page, readout);
    }
    write_classes(page, readout);
    if (fair) {
        write_folds(page, readout);
    }
    if (readout->table.cells) {
        write_pipelines(page, &readout->table);
    }
    /* At chance, the weights would only invite a story about noise. */
    if (readout->share_count > 0 && readout->score.verdict == VERDICT_ABOVE_CHANCE) {
        write_shares(page, readout);
    }
    if (readout->leak_count > 0) {
        write_leaks(page, readout);
    }
}
