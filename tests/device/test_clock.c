#include "tests/support/test.h"

#include <string.h>

#include "base/random.h"
#include "device/epoc/decoder.h"
#include "device/sample_clock.h"
#include "tests/device/fake_epoc.h"

enum { TWO_HOURS = 7200 };

static struct {
    struct fake_epoc epoc;
    double drift_ppm;
    struct epoc_decoder decoder;
    struct sample_clock clock;
    int64_t sent, received, last_index, misplaced;
} rig;

static void on_begin(void *context, const struct stream_format *format)
{
    (void)context;
    sample_clock_init(&rig.clock, format->rate);
}

static void on_sample(void *context, const struct sample *sample)
{
    (void)context;
    int64_t number =
        lround(sample->values[0] * 39.0 / 5 / 4) << 14 | lround(sample->values[1] * 39.0 / 5 / 4);
    rig.misplaced += number != sample->index;
    rig.received++;
    rig.last_index = sample->index;
    assert_ok(sample_clock_observe(&rig.clock, sample->index, sample->arrival, &test_error));
}

/* The truth: steady drift, and wander of ±150 ppm over five minutes. */
static tick_t true_time(double number)
{
    double seconds = number / rig.epoc.rate / (1 + rig.drift_ppm * 1e-6);
    double turn = 2 * M_PI / 300;
    return tick_from_seconds(10 + seconds + 150e-6 / turn * sin(turn * seconds));
}

static bool in_outage(int64_t number)
{
    int64_t rate = rig.epoc.rate;
    int64_t within = number % (601 * rate + 17);
    return (within >= 100 * rate && within < 100 * rate + fake_epoc_cycle(rig.epoc)) ||
           (within >= 400 * rate && within < 430 * rate);
}

static void stream_two_hours(struct fake_epoc epoc, double drift_ppm)
{
    memset(&rig, 0, sizeof rig);
    rig.epoc = epoc;
    rig.drift_ppm = drift_ppm;
    epoc_decoder_init(&rig.decoder, (struct sample_sink){NULL, on_begin, on_sample});
    epoc_decoder_open(&rig.decoder, FAKE_SERIAL);
    struct random random = random_seeded((uint64_t)epoc.variant, drift_ppm > 0);
    tick_t burst_end = 0;
    for (int64_t number = 0; number < TWO_HOURS * epoc.rate; number++) {
        tick_t due = true_time((double)number);
        if (due > burst_end) {
            burst_end = due + tick_from_seconds(0.05 * random_uniform(&random));
        }
        if (in_outage(number) || (number > 3 && random_uniform(&random) < 0.01)) {
            continue;
        }
        struct wire_report wire = {.arrival = burst_end};
        uint16_t raw[FAKE_CHANNELS] = {(uint16_t)(4 * (number >> 14)), (uint16_t)(4 * number)};
        fake_epoc_report(epoc, number, raw, wire.bytes);
        epoc_decoder_push(&rig.decoder, &wire);
        rig.sent++;
    }
    epoc_decoder_flush(&rig.decoder);
}

static void check_two_hours(struct fake_epoc epoc, double drift_ppm)
{
    stream_two_hours(epoc, drift_ppm);
    assert_int_equal(rig.misplaced, 0);
    assert_int_equal(rig.received, rig.sent);
    double worst = 0;
    for (int64_t marker = 0; marker < rig.last_index; marker += 37) {
        double found = sample_clock_index_at(&rig.clock, true_time((double)marker));
        worst = fmax(worst, fabs(found - (double)marker));
    }
    struct clock_quality quality = sample_clock_quality(&rig.clock);
    print_message("%d Hz, %+.0f ppm: worst marker %.2f samples, drift read as %+.0f ppm\n",
                  epoc.rate, drift_ppm, worst, quality.drift_ppm);
    assert_true(worst < 1);
    assert_near(quality.drift_ppm, drift_ppm, 20);
    sample_clock_destroy(&rig.clock);
}

TEST(markers_stay_within_a_sample_for_two_hours)
{
    check_two_hours((struct fake_epoc){0, 256}, 3000);
    check_two_hours((struct fake_epoc){0, 256}, -3000);
    check_two_hours((struct fake_epoc){3, 128}, -3000);
}

TEST(a_shift_at_a_reconnect_does_not_bend_the_fit_before_it)
{
    struct sample_clock clock;
    sample_clock_init(&clock, 100);
    for (int64_t index = 0; index < 2000; index += index == 999 ? 301 : 1) {
        tick_t shift = index >= 1000 ? -80 * TICK_MILLISECOND : 0;
        assert_ok(sample_clock_observe(&clock, index, index * 10 * TICK_MILLISECOND + shift,
                                       &test_error));
    }
    assert_near(sample_clock_index_at(&clock, tick_from_seconds(9.99)), 999, 1e-6);
    assert_near(sample_clock_index_at(&clock, tick_from_seconds(13)), 1308, 1e-6);
    sample_clock_destroy(&clock);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(markers_stay_within_a_sample_for_two_hours),
        cmocka_unit_test(a_shift_at_a_reconnect_does_not_bend_the_fit_before_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
