#include "tests/support/test.h"

#include <string.h>

#include "report/document.h"

enum { MOST_SHAPES = 512 };

#define BAR_COLOUR 0x111111FFU

/* A backend that keeps where things were drawn. */
struct drawn {
    struct rect bars[MOST_SHAPES], texts[MOST_SHAPES];
    char words[MOST_SHAPES][64];
    size_t bar_count, text_count;
};

static void keep_box(void *target, struct rect rect, colour_t colour)
{
    struct drawn *drawn = target;
    assert_true(isfinite(rect.x + rect.y + rect.w + rect.h));
    if (colour == BAR_COLOUR) {
        drawn->bars[drawn->bar_count++] = rect;
    }
}

static void check_lines(void *target, const struct point *points, size_t count, double width,
                        colour_t colour)
{
    (void)target, (void)width, (void)colour;
    for (size_t i = 0; i < count; i++) {
        assert_true(isfinite(points[i].x + points[i].y));
    }
}

static void keep_text(void *target, struct rect rect, struct type type, enum align align,
                      const char *text)
{
    struct drawn *drawn = target;
    (void)type, (void)align;
    snprintf(drawn->words[drawn->text_count], sizeof *drawn->words, "%s", text);
    drawn->texts[drawn->text_count++] = rect;
}

static double text_width(void *target, struct type type, const char *text)
{
    (void)target;
    return type.size * (double)strlen(text) / 2;
}

static void draw(struct drawn *drawn, struct figure figure)
{
    static const struct drawing_backend backend = {
        {.axis = BAR_COLOUR}, keep_box, check_lines, .text = keep_text, .text_width = text_width};
    figure.draw((struct drawing){&backend, drawn}, (struct rect){0, 0, 600, 400}, &figure);
}

static struct point place_of(const struct drawn *drawn, const char *text)
{
    size_t i = 0;
    while (i < drawn->text_count && strcmp(drawn->words[i], text) != 0) {
        i++;
    }
    assert_true(i < drawn->text_count);
    return middle(drawn->texts[i]);
}

TEST(the_histogram_has_a_bar_for_each_score_that_reads_true_on_its_axes)
{
    static struct drawn drawn;
    double scores[] = {0.4, 0.5, 0.5, 0.6, 0.5, 0.4, 0.5};
    const struct readout readout = {.trials = 10,
                                    .score = {.trials = 10, .chance = 0.5, .interval = {0.3, 0.9}},
                                    .null_scores = scores,
                                    .null_count = 7};
    draw(&drawn, null_figure(&readout));
    const char *counts[] = {"2", "4", "1"};
    assert_int_equal(drawn.bar_count, 3);
    for (size_t i = 0; i < 3; i++) {
        double left = place_of(&drawn, "40").x;
        double step = (place_of(&drawn, "60").x - left) / 2;
        assert_near(middle(drawn.bars[i]).x, left + (double)i * step, 1);
        assert_near(drawn.bars[i].y, place_of(&drawn, counts[i]).y, 1e-6);
    }
}

TEST(the_confusion_matrix_has_the_truth_in_rows)
{
    static struct drawn drawn;
    char yes[] = "yes";
    char no[] = "no";
    const struct readout readout = {.labels = {(char *[]){yes, no}, 2},
                                    .classes = (struct class_result[]){{12}, {9}},
                                    .confusion = (size_t[]){7, 5, 1, 8}};
    draw(&drawn, confusion_figure(&readout));
    assert_near(place_of(&drawn, "5").y, place_of(&drawn, "yes").y, 1e-6);
    assert_near(place_of(&drawn, "1").y, place_of(&drawn, "no").y, 1e-6);
    assert_near(place_of(&drawn, "5").x, place_of(&drawn, "8").x, 1e-6);
    assert_true(place_of(&drawn, "7").x < place_of(&drawn, "5").x);
}

static double ten_wide(void *context, const char *text, bool is_heading)
{
    (void)context, (void)text, (void)is_heading;
    return 10;
}

TEST(a_wide_table_shows_each_column_once_beside_the_first)
{
    static const struct column columns[] = {{"a", "A"}, {"b", "B"}, {"file only"}, {"c", "C"},
                                            {"d", "D"}, {"e", "E"}, {"f", "F"},    {0}};
    struct document document = {0};
    document_table(&document, (struct table){NULL, "Wide"}, columns);
    assert_ok(document_check(&document, &test_error));
    char shown[16] = "";
    size_t length = 0;
    const struct table *table = &document.blocks[0].table;
    for (struct band band = {0}; table_next_band(table, &band, 35, ten_wide, NULL);) {
        for (size_t i = 0; i < band.count; i++) {
            shown[length++] = *table->columns[band.columns[i]].heading;
        }
    }
    assert_string_equal(shown, "ABCADEAF");
    document_destroy(&document);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_histogram_has_a_bar_for_each_score_that_reads_true_on_its_axes),
        cmocka_unit_test(the_confusion_matrix_has_the_truth_in_rows),
        cmocka_unit_test(a_wide_table_shows_each_column_once_beside_the_first),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
