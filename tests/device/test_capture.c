#include "tests/support/test.h"

#include "device/epoc/capture.h"
#include "device/epoc/decoder.h"
#include "tests/device/fake_epoc.h"

static void check_real(const char *name, double rate, size_t samples, const double last[3])
{
    static const char *const channels[] = {"AF3", "O1", "F4"};
    struct recording recording = {0};
    assert_ok(capture_load(test_data(name), &recording, &test_error));
    assert_near(recording.rate, rate, 0);
    assert_int_equal(recording.sample_count, samples);
    assert_int_equal(recording_lost_samples(&recording), 0);
    for (size_t i = 0; i < 3; i++) {
        int channel = recording_find_channel(&recording, channels[i]);
        assert_near(recording.channels[channel].samples[samples - 1], last[i], 0.001);
    }
    recording_destroy(&recording);
}

TEST(real_captures_decode_to_their_known_values)
{
    check_real("captures/epocplus-1.txt", 256, 2133, (double[]){4128.333, 4130.000, 4891.410});
    check_real("captures/epocplus-2.txt", 256, 1376, (double[]){4126.282, 4128.077, 4891.667});
    check_real("captures/epoc-14bit.txt", 128, 200, (double[]){4060.513, 4641.538, 4149.744});
    check_real("captures/epocx.txt", 128, 92, (double[]){4168.974, 4345.641, 5180.256});
}

static struct told {
    int battery, motions;
    double least_pull, most_pull; /* the accelerometer's length, in counts */
} told;

static void on_begin(void *context, const struct stream_format *format)
{
    (void)context;
    assert_string_equal(format->motion.items[3], "AccelX");
}

static void on_sample(void *context, const struct sample *sample)
{
    (void)context;
    const int16_t *values = sample->telemetry.motion.values;
    told.battery = sample->telemetry.battery >= 0 ? sample->telemetry.battery : told.battery;
    if (sample->telemetry.motion.is_reported) {
        double pull = hypot(hypot(values[3], values[4]), values[5]);
        told.motions++;
        told.least_pull = fmin(told.least_pull, pull);
        told.most_pull = fmax(told.most_pull, pull);
    }
}

/* A head at rest feels gravity alone, which a wrong place or byte order would not give. */
static void check_told(const char *name, int battery, int motions, double gravity)
{
    static struct epoc_decoder decoder;
    struct capture capture;
    assert_ok(capture_read(test_data(name), &capture, &test_error));
    told = (struct told){.least_pull = INFINITY};
    epoc_decoder_init(&decoder, (struct sample_sink){NULL, on_begin, on_sample});
    epoc_decoder_open(&decoder, capture.serial);
    for (size_t i = 0; i < capture.count; i++) {
        epoc_decoder_push(&decoder, &capture.reports[i]);
    }
    epoc_decoder_flush(&decoder);
    capture_destroy(&capture);
    assert_near(told.battery, battery, 4);
    assert_near(told.motions, motions, 4); /* those at either end have no trusted sample */
    assert_near(told.least_pull / gravity, 1, 0.1);
    assert_near(told.most_pull / gravity, 1, 0.1);
}

TEST(real_captures_tell_their_battery_and_motion)
{
    check_told("captures/epocplus-1.txt", 90, 1067, 16384);
    check_told("captures/epocx.txt", 20, 23, 8192);
    assert_int_equal(told.battery, 20);
}

TEST(the_range_of_the_battery_goes_by_its_value_at_either_rate)
{
    const int levels[][2] = {{45, 0}, {58, 100}, {92, 0}, {97, 20}, {117, 100}};
    for (enum epoc_cycle cycle = CYCLE_128_HZ; cycle <= CYCLE_256_HZ; cycle += 128) {
        for (size_t i = 0; i < 5; i++) {
            struct epoc_report report = {.counter = (int)cycle - 1, .status = levels[i][0]};
            assert_int_equal(epoc_report_telemetry(&report, cycle).battery, levels[i][1]);
        }
    }
}

/* 1200 samples less `gap` of them from the 500th. */
static const char *write_capture(const char *serial, int64_t gap, bool timed)
{
    struct capture_writer writer = {0};
    const char *path = test_scratch("capture.txt");
    assert_ok(output_file_open(&writer.file, path, &test_error));
    if (!timed) {
        output_file_print(&writer.file, "\xEF\xBB\xBFSerial  %s \r\n\r\n", serial);
    }
    for (int64_t number = 0; number < 1200; number += number == 499 ? gap + 1 : 1) {
        struct wire_report wire = {.arrival = number * TICK_SECOND / 256};
        fake_epoc_report((struct fake_epoc){0, 256}, number, NULL, wire.bytes);
        if (timed) {
            capture_write(&writer, serial, &wire);
        }
        for (size_t i = 0; !timed && i < sizeof wire.bytes; i++) {
            output_file_print(&writer.file, i < 31 ? "%02X" : "%02X\r\n", wire.bytes[i]);
        }
    }
    assert_ok(output_file_commit(&writer.file, &test_error));
    return path;
}

static void check_gap(int64_t gap, bool timed)
{
    struct recording recording = {0};
    assert_ok(capture_load(write_capture(FAKE_SERIAL, gap, timed), &recording, &test_error));
    assert_int_equal(recording.sample_count, 1200);
    assert_int_equal(recording.gap_count, 1);
    assert_int_equal(recording.gaps[0].start, 500);
    assert_int_equal(recording.gaps[0].length, gap);
    recording_destroy(&recording);
}

TEST(times_show_the_loss_of_a_whole_cycle)
{
    check_gap(256, true);
}

TEST(without_times_the_counter_shows_shorter_losses)
{
    check_gap(2, false);
    check_gap(200, false);
}

TEST(bad_captures_are_refused_with_the_cause)
{
    struct recording recording = {0};
    assert_fails(capture_load(write_capture("UD20160103009999", 1, true), &recording, &test_error),
                 "no known EPOC key");
    assert_fails(capture_load(test_write_text("a.txt", "hello\n"), &recording, &test_error),
                 "not a capture");
    assert_fails(
        capture_load(test_write_text("b.txt", "serial 1234\nabc\n"), &recording, &test_error),
        "line 2");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(real_captures_decode_to_their_known_values),
        cmocka_unit_test(real_captures_tell_their_battery_and_motion),
        cmocka_unit_test(the_range_of_the_battery_goes_by_its_value_at_either_rate),
        cmocka_unit_test(times_show_the_loss_of_a_whole_cycle),
        cmocka_unit_test(without_times_the_counter_shows_shorter_losses),
        cmocka_unit_test(bad_captures_are_refused_with_the_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
