#include "tests/support/test.h"

#include "device/epoc/capture.h"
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
        cmocka_unit_test(times_show_the_loss_of_a_whole_cycle),
        cmocka_unit_test(without_times_the_counter_shows_shorter_losses),
        cmocka_unit_test(bad_captures_are_refused_with_the_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
