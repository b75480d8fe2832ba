#include <stdio.h>
#include <string.h>

#include "analysis/evaluation/wording.h"
#include "app/cli/readout_output.h"
#include "app/cli/terminal.h"
#include "base/memory.h"
#include "base/text.h"

enum { WIDEST_LABEL = 24, MOST_CONFUSION_COLUMNS = 20 };

static const double smallest_share_shown = 0.05;

static int widest(const struct string_list *names, int least)
{
    for (size_t i = 0; i < names->count; i++) {
        least = MAX(least, MIN(width_of(names->items[i]), WIDEST_LABEL));
    }
    return least;
}

static void print_table(const struct result_table *table)
{
    int margin = widest(&table->features, 0);
    printf("\nEach pipeline (* above chance, allowing for their number):\n  %*s", margin, "");
    for (size_t c = 0; c < table->classifiers.count; c++) {
        printf("  %7s", table->classifiers.items[c]);
    }
    const struct score *cell = table->cells;
    for (size_t f = 0; f < table->features.count; f++) {
        printf("\n  ");
        print_cell(table->features.items[f], margin, false);
        for (size_t c = 0; c < table->classifiers.count; c++, cell++) {
            printf("  %*.1f%%%c", MAX(width_of(table->classifiers.items[c]), 7) - 2,
                   100 * cell->balanced_accuracy,
                   cell->verdict == VERDICT_ABOVE_CHANCE ? '*' : ' ');
        }
    }
    putchar('\n');
}

static void print_classes(const struct readout *readout)
{
    const struct string_list *labels = &readout->labels;
    size_t columns = labels->count <= MOST_CONFUSION_COLUMNS ? labels->count : 0;
    int margin = widest(labels, 0);
    int width = CLAMP(60 / (int)labels->count, 3, widest(labels, 4));
    printf("\nEach label%s:\n  %*s  trials  correct ", columns ? ", and what it was taken for" : "",
           margin, "");
    for (size_t k = 0; k < columns; k++) {
        putchar(' ');
        print_cell(labels->items[k], width, true);
    }
    for (size_t truth = 0; truth < labels->count; truth++) {
        printf("\n  ");
        print_cell(labels->items[truth], margin, false);
        printf("  %6zu  %6.0f%% ", readout->classes[truth].trials,
               100 * readout->classes[truth].recall);
        for (size_t k = 0; k < columns; k++) {
            printf(" %*zu", width, readout->confusion[truth * labels->count + k]);
        }
    }
    putchar('\n');
}

static void print_folds(const struct readout *readout)
{
    int margin = 0;
    for (size_t i = 0; i < readout->fold_count; i++) {
        margin = MAX(margin, width_of(readout->folds[i].held_out));
    }
    puts("\nEach fold:");
    for (size_t i = 0; i < readout->fold_count; i++) {
        const struct fold_result *fold = &readout->folds[i];
        printf("  ");
        print_cell(fold->held_out, margin, false);
        printf("  %5.1f%% on %zu trial%s\n", 100 * fold->balanced_accuracy, fold->test_trials,
               plural(fold->test_trials));
    }
}

static void print_shares(const struct readout *readout)
{
    puts("\nWhat the training folds relied on:");
    for (size_t i = 0; i < readout->share_count; i++) {
        if (readout->shares[i].share >= smallest_share_shown) {
            printf("  %3.0f%%  %s\n", 100 * readout->shares[i].share, readout->shares[i].name);
        }
    }
}

static void print_sweeps(const struct readout *readout)
{
    for (size_t i = 0; i < readout->sweep_count; i++) {
        const struct sweep_result *result = &readout->sweeps[i];
        const struct sweep_choice *choice = &result->choice;
        const char *held_out = readout->folds[result->fold].held_out;
        if (i == 0 || result->fold <= result[-1].fold) {
            printf("\nWhat the sweep chose for %s on %s features, from %zu setting%s a fold:\n",
                   result->classifier, result->features, choice->tried, plural(choice->tried));
        }
        printf("  Without ");
        print_cell(held_out, width_of(held_out), false);
        printf(": loss %.3f after pass %zu", choice->loss, choice->pass);
        if (choice->diverged > 0) {
            printf("; %zu other%s diverged", choice->diverged, plural(choice->diverged));
        }
        printf("\n    %s\n", choice->settings);
    }
}

static void print_leaks(const struct readout *readout)
{
    puts("\nLEAKY, NOT VALID RESULTS. What published shortcuts would report on the same data:");
    for (size_t i = 0; i < readout->leak_count; i++) {
        const struct leaky_result *leak = &readout->leaks[i];
        if (i == 0 || strcmp(leak->shortcut, leak[-1].shortcut) != 0) {
            printf("  %s (chance %s)\n", leak->description, as_percent(leak->chance).text);
        }
        printf("    %5.1f%%  %s\n", 100 * leak->balanced_accuracy, leak->pipeline);
    }
}

void readout_print(const struct readout *readout)
{
    if (readout->origin != ORIGIN_MEASURED) {
        printf("This is %s data.\n", origin_name(readout->origin));
    }
    print_wrapped("", readout->headline);
    print_wrapped("", readout->explanation);
    printf("\nVerdict: %s\n", readout->score.verdict == VERDICT_ABOVE_CHANCE
                                  ? "above chance"
                                  : verdict_name(readout->score.verdict));
    if (readout->score.verdict != VERDICT_CONFOUNDED) {
        print_wrapped("Method:  ", readout->method);
        if (readout->table.cells) {
            print_table(&readout->table);
        }
        print_classes(readout);
        print_folds(readout);
        print_sweeps(readout);
    }
    if (readout->share_count > 0 && readout->score.verdict == VERDICT_ABOVE_CHANCE) {
        print_shares(readout);
    }
    if (readout->leak_count > 0) {
        print_leaks(readout);
    }
    for (size_t i = 0; i < readout->warnings.count; i++) {
        printf("%s", i == 0 ? "\n" : "");
        print_wrapped("Warning: ", readout->warnings.items[i]);
    }
}
