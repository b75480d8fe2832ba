#include <math.h>

#include "analysis/numerics/spectrum.h"
#include "analysis/preprocessing/filter.h"
#include "tests/support/test.h"

enum { RATE = 256, LENGTH = 40 * RATE };

/* Filters a unit cosine both ways. Its peak at the midpoint then reads the power gain. */
static double power_gain(const struct filter *filter, double hz)
{
    static double samples[LENGTH];
    for (int i = 0; i < LENGTH; i++) {
        samples[i] = cos(2 * M_PI * hz * (i - LENGTH / 2.0) / RATE);
    }
    filter_zero_phase(filter, samples, LENGTH);
    assert_near(samples[LENGTH / 2 - 3], samples[LENGTH / 2 + 3], 1e-6); /* no delay */
    return samples[LENGTH / 2];
}

TEST(a_butterworth_edge_passes_half_the_power)
{
    for (int order = 1; order <= 6; order++) {
        struct filter low = {0};
        struct filter high = {0};
        struct filter band = {0};
        assert_ok(filter_add_butterworth(&low, order, 0, 40, RATE, &test_error));
        assert_ok(filter_add_butterworth(&high, order, 2, 0, RATE, &test_error));
        assert_ok(filter_add_butterworth(&band, order, 8, 30, RATE, &test_error));
        assert_near(power_gain(&low, 0), 1, 1e-6);
        assert_near(power_gain(&low, 40), 0.5, 1e-6);
        assert_near(power_gain(&high, 0), 0, 1e-6);
        assert_near(power_gain(&high, 2), 0.5, 1e-6);
        assert_near(power_gain(&band, 8), 0.5, 1e-6);
        assert_near(power_gain(&band, 30), 0.5, 1e-6);
    }
}

TEST(a_notch_removes_only_its_frequency)
{
    struct filter notch = {0};
    assert_ok(filter_add_notch(&notch, 50, 30, RATE, &test_error));
    assert_near(power_gain(&notch, 50), 0, 1e-9);
    assert_near(power_gain(&notch, 40), 1, 0.01);
}

TEST(a_live_trace_does_not_ring_at_its_offset)
{
    struct filter filter = {0};
    struct filter_state live = {0};
    assert_ok(filter_add_butterworth(&filter, 4, 1, 40, RATE, &test_error));
    for (int i = 0; i < RATE; i++) {
        assert_near(filter_step(&filter, &live, 4200), 0, 1e-6);
    }
}

TEST(impossible_filters_are_refused)
{
    struct filter filter = {0};
    assert_fails(filter_add_butterworth(&filter, 4, 1, 64, 128, &test_error), "between 0 and 64");
    assert_fails(filter_add_butterworth(&filter, 4, 30, 8, RATE, &test_error), "lower edge first");
    assert_fails(filter_add_butterworth(&filter, 17, 8, 30, RATE, &test_error), "lower order");
    assert_fails(filter_add_notch(&filter, 60, 30, 100, &test_error), "between 0 and 50");
    assert_int_equal(filter.count, 0);
}

TEST(a_tone_has_its_power_in_its_band)
{
    float samples[4 * RATE];
    for (int i = 0; i < 4 * RATE; i++) {
        samples[i] = (float)(4200 + 20 * sin(2 * M_PI * 10 * i / RATE));
    }
    struct welch welch;
    assert_ok(welch_init(&welch, RATE, RATE, &test_error));
    welch_run(&welch, samples, 4 * RATE);
    assert_near(welch_band_power(&welch, 8, 13), 20 * 20 / 2.0, 1e-2);
    assert_near(welch_band_power(&welch, 13, 1000), 0, 1e-4);
    assert_near(welch_band_power(&welch, 10.1, 10.6), welch.power[10] / 2, 1e-9);
    welch_run(&welch, samples, RATE - 1);
    assert_near(welch_band_power(&welch, 8, 13), 0, 0);
    welch_destroy(&welch);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_butterworth_edge_passes_half_the_power),
        cmocka_unit_test(a_notch_removes_only_its_frequency),
        cmocka_unit_test(a_live_trace_does_not_ring_at_its_offset),
        cmocka_unit_test(impossible_filters_are_refused),
        cmocka_unit_test(a_tone_has_its_power_in_its_band),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
