#include "tests/support/test.h"

#include "app/window/widgets/pixels.h"
#include "app/window/widgets/plot.h"

enum { WIDTH = 301, HEIGHT = 100, SAMPLES = 5000 };

static const colour_t white = 0xFFFFFFFF;

static int green_at(struct canvas *canvas, int x, int y)
{
    struct pixels pixels = pixels_open(canvas);
    return (int)(pixels.data[y * pixels.stride + x] >> 8 & 255);
}

TEST(no_spike_vanishes_at_any_zoom)
{
    static float samples[SAMPLES];
    struct canvas canvas = {0};
    assert_ok(canvas_resize(&canvas, WIDTH, HEIGHT, 1, &test_error));
    samples[SAMPLES / 2] = 80;
    for (int zoom = 0; zoom < 20; zoom++) {
        for (int x = 250; x < 262; x++) {
            double step = 0.01 * pow(1.5, zoom);
            double left = x + 0.05 * zoom - step * SAMPLES / 2;
            draw_rect(&canvas, canvas_bounds(&canvas), 0, 0x000000FF);
            draw_trace(&canvas, &(struct trace){samples, SAMPLES, left, step, 90, 1, 0, white});
            assert_true(green_at(&canvas, x, 10) > 100);
            assert_int_equal(green_at(&canvas, x, 8), 0);
        }
    }
    canvas_destroy(&canvas);
}

TEST(round_boxes_match_cairos_discs_and_keep_to_the_clip)
{
    struct canvas ours = {0};
    struct canvas theirs = {0};
    for (struct canvas *canvas = &ours; canvas; canvas = canvas == &ours ? &theirs : NULL) {
        assert_ok(canvas_resize(canvas, WIDTH, HEIGHT, 2, &test_error));
        canvas_clip(canvas, (struct rect){15, -5, 500, 40});
    }
    draw_rect(&ours, (struct rect){5, 5, 40, 40}, 20, faded(white, 0.5));
    draw_disc(&theirs, (struct point){25, 25}, 20, faded(white, 0.5));
    draw_outline(&ours, (struct rect){125, -10, 40, 40}, 20, 3, white);
    draw_ring(&theirs, (struct point){145, 10}, 18.5, 3, white);
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        assert_near(green_at(&ours, i % WIDTH, i / WIDTH), green_at(&theirs, i % WIDTH, i / WIDTH),
                    40);
    }
    assert_near(green_at(&ours, 50, 50), 128, 1);
    canvas_destroy(&ours);
    canvas_destroy(&theirs);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_spike_vanishes_at_any_zoom),
        cmocka_unit_test(round_boxes_match_cairos_discs_and_keep_to_the_clip),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
