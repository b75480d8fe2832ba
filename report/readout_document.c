/* What one training says: its verdict, figures and tables, and which of them a verdict withholds.
 */
#include <string.h>

#include "analysis/evaluation/wording.h"
#include "base/memory.h"
#include "report/document.h"

enum { MOST_CONFUSION_COLUMNS = 20 };

static const double smallest_share_shown = 0.005;

static void add_facts(struct document *document, const struct readout *readout)
{
    const struct score *score = &readout->score;
    const struct fact facts[] = {
        {"Balanced accuracy",
         document_text(document, "%s", as_percent(score->balanced_accuracy).text)},
        {"95% interval", document_text(document, "%s", as_interval(score).text)},
        {"Chance", document_text(document, "%s", as_percent(score->chance).text)},
        {readout->test == TEST_BINOMIAL ? "Binomial test" : "Permutation test",
         document_text(document, "%s", as_p_value(score->p_value).text)},
        {"Trials", document_text(document, "%zu", score->trials)}};
    memcpy(document->facts, facts, sizeof facts);
    document->fact_count = COUNT_OF(facts);
}

static void add_result_file(struct document *document, const struct readout *readout)
{
    static const struct column columns[] = {SCORE_COLUMNS, {"chance"}, {"trials"}, {"split"},
                                            {"test"},      {"origin"}, {0}};
    document_table(document, (struct table){"result"}, columns);
    table_add_score(document, &readout->score);
    table_add_number(document, readout->chance);
    table_add_count(document, readout->trials);
    table_add_text(document, split_name(readout->split));
    table_add_text(document, significance_test_name(readout->test));
    table_add_text(document, origin_name(readout->origin));
}

static void add_null_scores(struct document *document, const struct readout *readout)
{
    static const struct column columns[] = {{"shuffle"}, {"balanced_accuracy"}, {0}};
    size_t count = readout->null_count;
    if (count == 0) {
        document_figure(document, null_figure(readout),
                        "The score and its 95% interval. A binomial test has no shuffles to show.");
        return;
    }
    document_figure(document, null_figure(readout),
                    document_text(document, "The score, its 95%% interval and %zu shuffle%s.",
                                  count, plural(count)));
    document_table(document, (struct table){"shuffles"}, columns);
    for (size_t i = 0; i < count; i++) {
        table_add_count(document, i + 1);
        table_add_number(document, readout->null_scores[i]);
    }
}

static void add_confusion(struct document *document, const struct readout *readout)
{
    static const struct column columns[] = {{"true"}, {"predicted"}, {"trials"}, {0}};
    static const char caption[] = "Trials: true in rows, predicted in columns.";
    char *const *labels = readout->labels.items;
    size_t classes = readout->labels.count;
    document_figure(document, confusion_figure(readout), caption);
    document_table(document, (struct table){"confusion"}, columns);
    for (size_t i = 0; i < classes * classes; i++) {
        table_add_text(document, labels[i / classes]);
        table_add_text(document, labels[i % classes]);
        table_add_count(document, readout->confusion[i]);
    }
    if (classes > MOST_CONFUSION_COLUMNS) {
        return;
    }
    document_table(document, (struct table){NULL, caption, .replaces_figure = true},
                   (struct column[]){{NULL, ""}, {0}});
    for (size_t k = 0; k < classes; k++) {
        table_add_column(document, (struct column){NULL, labels[k], CELL_WHOLE});
    }
    for (size_t truth = 0; truth < classes; truth++) {
        table_add_text(document, labels[truth]);
        for (size_t k = 0; k < classes; k++) {
            table_add_count(document, readout->confusion[truth * classes + k]);
        }
    }
}

static void add_classes(struct document *document, const struct readout *readout)
{
    static const struct column columns[] = {{"label", "Class"},
                                            {"trials", "Trials", CELL_WHOLE},
                                            {"recall", "Recall", CELL_BAR},
                                            {"precision", "Precision", CELL_PERCENT},
                                            {0}};
    bool fair = readout->score.trials > 0;
    const char *caption = fair
                              ? "Each class. Balanced accuracy is the mean of the recalls."
                              : "Each class. None was scored, as no split of these trials is fair.";
    document_table(document,
                   (struct table){"classes", caption, USUAL_ROWS, .chance = readout->score.chance},
                   columns);
    for (size_t k = 0; k < readout->labels.count; k++) {
        table_add_text(document, readout->labels.items[k]);
        table_add_count(document, readout->classes[k].trials);
        table_add_number(document, fair ? readout->classes[k].recall : NAN);
        table_add_number(document, fair ? readout->classes[k].precision : NAN);
    }
}

static void add_folds(struct document *document, const struct readout *readout)
{
    static const struct column columns[] = {{"held_out", "Held out"},
                                            {"training_trials", "Training trials", CELL_WHOLE},
                                            {"test_trials", "Test trials", CELL_WHOLE},
                                            {"balanced_accuracy", "Balanced accuracy", CELL_BAR},
                                            {0}};
    document_table(document,
                   (struct table){"folds", "Each fold. Small ones vary widely by luck.", USUAL_ROWS,
                                  .chance = readout->score.chance},
                   columns);
    for (size_t i = 0; i < readout->fold_count; i++) {
        const struct fold_result *fold = &readout->folds[i];
        table_add_text(document, fold->held_out);
        table_add_count(document, fold->training_trials);
        table_add_count(document, fold->test_trials);
        table_add_number(document, fold->balanced_accuracy);
    }
}

static void add_pipelines(struct document *document, const struct result_table *table)
{
    size_t width = table->classifiers.count;
    document_table(document,
                   (struct table){NULL,
                                  "Each pipeline. A star is above chance, allowing for their "
                                  "number. The headline is their vote, never the best of them.",
                                  .is_grid = true},
                   (struct column[]){{NULL, "Classifier"}, {0}});
    for (size_t f = 0; f < table->features.count; f++) {
        table_add_column(document, (struct column){NULL, table->features.items[f], CELL_PERCENT});
    }
    for (size_t c = 0; c < width; c++) {
        table_add_text(document, table->classifiers.items[c]);
        for (size_t f = 0; f < table->features.count; f++) {
            table_add_starred_score(document, &table->cells[f * width + c]);
        }
    }
    /* Only a report has room for all the numbers as well. */
    static const struct column columns[] = {
        {"features", "Features"}, {"classifier", "Classifier"}, SCORE_COLUMNS, {0}};
    const char *caption = "Each pipeline in full. Intervals and p-values allow for their number.";
    document_table(document,
                   (struct table){"pipelines", document->with_files ? caption : NULL, USUAL_ROWS},
                   columns);
    for (size_t i = 0; i < table->features.count * width; i++) {
        table_add_text(document, table->features.items[i / width]);
        table_add_text(document, table->classifiers.items[i % width]);
        table_add_score(document, &table->cells[i]);
    }
}

static void add_weights(struct document *document, const struct readout *readout)
{
    static const struct column columns[] = {
        {"pipeline", "Pipeline"}, {"share", "Share of the weight", CELL_PERCENT}, {0}};
    document_table(document,
                   (struct table){"weights", "The pipelines that the training folds relied on."},
                   columns);
    for (size_t i = 0; i < readout->share_count; i++) {
        if (readout->shares[i].share >= smallest_share_shown) {
            table_add_text(document, readout->shares[i].name);
            table_add_number(document, readout->shares[i].share);
        }
    }
}

/* A table for each network. */
static void add_sweeps(struct document *document, const struct readout *readout)
{
    static const struct column columns[] = {{NULL, "Held out"},
                                            {NULL, "Loss", CELL_THOUSANDTHS},
                                            {NULL, "After pass", CELL_WHOLE},
                                            {NULL, "Others that diverged", CELL_WHOLE},
                                            {NULL, "Settings"},
                                            {0}};
    for (size_t i = 0; i < readout->sweep_count; i++) {
        const struct sweep_result *result = &readout->sweeps[i];
        const struct sweep_choice *choice = &result->choice;
        if (i == 0 || result->fold <= result[-1].fold) {
            const char *caption = document_text(
                document, "What the sweep chose for %s on %s features, from %zu setting%s a fold.",
                result->classifier, result->features, choice->tried, plural(choice->tried));
            document_table(document, (struct table){NULL, caption}, columns);
        }
        table_add_text(document, readout->folds[result->fold].held_out);
        table_add_number(document, choice->loss);
        table_add_count(document, choice->pass);
        table_add_count(document, choice->diverged);
        table_add_text(document, choice->settings);
    }
}

static void add_leak(struct document *document, const struct leaky_result *leak)
{
    table_add_text(document, leak->pipeline);
    table_add_number(document, leak->balanced_accuracy);
    table_add_number(document, leak->chance);
    table_add_text(document, leak->description);
}

/* One file, and a table for each shortcut. */
static void add_leaks(struct document *document, const struct readout *readout)
{
    static const struct column columns[] = {{"pipeline", "Pipeline"},
                                            {"invalid_accuracy", "Would report", CELL_PERCENT},
                                            {"chance", "Chance", CELL_CHANCE},
                                            {"shortcut"},
                                            {0}};
    document_part(document, "Leaky");
    document_add(document, (struct block){BLOCK_HEADING, .text = "LEAKY, NOT VALID RESULTS"});
    document_note(document, "What published shortcuts would report on the same data. They score "
                            "high with no effect at all, and have no part in the verdict.");
    document_table(document, (struct table){"leaky"}, columns);
    for (size_t i = 0; i < readout->leak_count; i++) {
        add_leak(document, &readout->leaks[i]);
    }
    for (size_t i = 0; i < readout->leak_count; i++) {
        const struct leaky_result *leak = &readout->leaks[i];
        if (i == 0 || strcmp(leak->shortcut, leak[-1].shortcut) != 0) {
            document_table(document, (struct table){NULL, leak->description}, columns);
        }
        add_leak(document, leak);
    }
}

static void add_scored_parts(struct document *document, const struct readout *readout)
{
    add_facts(document, readout);
    document_part(document, "Overview");
    add_null_scores(document, readout);
    add_confusion(document, readout);
    if (readout->controls.were_run) {
        document_add_controls(document, readout);
    }
    /* At chance, the weights would only invite a story about noise. */
    bool has_weights = readout->share_count > 0 && readout->score.verdict == VERDICT_ABOVE_CHANCE;
    if (readout->table.cells || has_weights || readout->sweep_count > 0) {
        document_part(document, "Pipelines");
    }
    if (readout->table.cells) {
        add_pipelines(document, &readout->table);
    }
    if (has_weights) {
        add_weights(document, readout);
    }
    add_sweeps(document, readout);
    document_part(document, "Classes and folds");
    add_classes(document, readout);
    add_folds(document, readout);
}

void document_of_readout(struct document *document, const struct readout *readout)
{
    document->origin = readout->origin;
    document->verdict = readout->score.verdict;
    document->verdict_words =
        suspected_verdict_words(document, readout->score.verdict, readout->score.suspects);
    document->suspected = score_suspect_bits(&readout->score);
    document->headline = readout->headline;
    document->explanation = readout->explanation;
    document->method = readout->method;
    document->failed |=
        !string_list_extend(&document->warnings, &readout->warnings, &document->failure);
    add_result_file(document, readout);
    if (readout->score.verdict == VERDICT_CONFOUNDED) {
        document_part(document, "Classes");
        add_classes(document, readout);
    } else {
        add_scored_parts(document, readout);
    }
    if (readout->leak_count > 0) {
        add_leaks(document, readout);
    }
}
