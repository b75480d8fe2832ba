#include "tests/support/test.h"

#include <string.h>

#include "base/memory.h"
#include "base/random.h"
#include "device/epoc/decoder.h"
#include "device/epoc/dongles.h"
#include "tests/device/fake_epoc.h"

static const struct fake_epoc modes[] = {{0, 256}, {0, 128}, {1, 256}, {1, 128}, {2, 128},
                                         {3, 128}, {4, 128}, {5, 256}, {5, 128}};

/* Checks that every sample has the values of the report with its number. */
static struct rig {
    struct fake_epoc epoc;
    struct epoc_decoder decoder;
    struct stream_format format;
    int64_t first; /* the number of the first sample */
    int64_t samples, last_index, misplaced;
    int battery;
} rig;

static void on_begin(void *context, const struct stream_format *format)
{
    (void)context;
    rig.format = *format;
}

static void on_sample(void *context, const struct sample *sample)
{
    (void)context;
    bool right = true;
    for (int c = 0; c < FAKE_CHANNELS; c++) {
        right &=
            lround(sample->values[c] * 39.0 / 5) == fake_epoc_value(rig.first + sample->index, c);
    }
    rig.misplaced += !right;
    rig.samples++;
    rig.last_index = sample->index;
    rig.battery = MAX(rig.battery, sample->telemetry.battery);
}

static void open_rig(struct fake_epoc epoc, int64_t first)
{
    memset(&rig, 0, sizeof rig);
    rig.epoc = epoc;
    rig.first = first;
    epoc_decoder_init(&rig.decoder, (struct sample_sink){NULL, on_begin, on_sample});
    epoc_decoder_open(&rig.decoder, FAKE_SERIAL);
}

static tick_t time_of(int64_t number)
{
    return TICK_SECOND + number * TICK_SECOND / rig.epoc.rate;
}

static void send_at(int64_t number, tick_t arrival)
{
    struct wire_report wire = {.arrival = arrival};
    fake_epoc_report(rig.epoc, number, NULL, wire.bytes);
    epoc_decoder_push(&rig.decoder, &wire);
}

static void send_range(int64_t from, int64_t to)
{
    for (int64_t number = from; number < to; number++) {
        send_at(number, time_of(number));
    }
}

static void send_noise(int64_t from, int64_t to, uint64_t seed)
{
    struct random random = random_seeded(seed, 0);
    for (int64_t number = from; number < to; number++) {
        struct wire_report wire = {.arrival = time_of(number)};
        for (size_t i = 0; i < sizeof wire.bytes; i++) {
            wire.bytes[i] = (uint8_t)random_bits(&random);
        }
        epoc_decoder_push(&rig.decoder, &wire);
    }
}

static void expect(int64_t samples, int64_t lost)
{
    epoc_decoder_flush(&rig.decoder);
    assert_int_equal(rig.misplaced, 0);
    assert_int_equal(rig.samples, samples);
    assert_int_equal(rig.last_index + 1 - rig.samples, lost);
}

TEST(every_variant_decodes_with_no_hint_from_any_counter)
{
    for (size_t m = 0; m < COUNT_OF(modes); m++) {
        for (int64_t first = 0; first < 256; first++) {
            open_rig(modes[m], first);
            send_range(first, first + 300);
            expect(300, 0);
            assert_string_equal(rig.format.headset.model, epoc_variants[modes[m].variant].name);
            assert_near(rig.format.rate, modes[m].rate, 0);
            assert_int_equal(rig.battery, 100);
        }
    }
}

TEST(noise_gives_no_sample)
{
    open_rig(modes[0], 0);
    send_noise(0, 20000, 1);
    assert_true(rig.decoder.sees_noise);
    assert_int_equal(rig.samples, 0);
}

TEST(stale_repeated_and_motion_reports_add_no_sample_and_no_loss)
{
    for (size_t m = 0; m < COUNT_OF(modes); m++) {
        open_rig(modes[m], 50);
        send_at(46, time_of(50));
        send_at(47, time_of(50));
        for (int64_t number = 50; number < 1050; number++) {
            send_range(number, number + 1);
            if (number % 7 == 0) {
                send_range(number, number + 1);
            }
            if (number % 101 == 0) {
                send_at(number - 3, time_of(number));
            }
            if (fake_epoc_cycle(rig.epoc) != 129 && number % 2) {
                struct wire_report wire = {.arrival = time_of(number)};
                fake_epoc_motion(rig.epoc, (int)(number / 2 % 128), wire.bytes);
                epoc_decoder_push(&rig.decoder, &wire);
            }
        }
        expect(1000, 0);
    }
}

TEST(a_gap_of_any_length_is_counted_exactly)
{
    for (size_t m = 0; m < 5; m += 2) {
        for (int64_t gap = 1; gap < 540; gap++) {
            open_rig(modes[m], 0);
            send_range(0, 400);
            send_range(400 + gap, 600 + gap);
            expect(600, gap);
        }
    }
}

TEST(a_stall_of_the_host_is_no_loss)
{
    open_rig(modes[0], 0);
    send_range(0, 1000);
    for (int64_t number = 1000; number < 2300; number++) {
        send_at(number, time_of(2300));
    }
    send_range(2300, 2600);
    expect(2600, 0);
}

TEST(a_stall_that_overflows_the_kernels_queue_loses_what_came_after_it)
{
    for (int64_t end = 1050; end < 1900; end += 7) {
        open_rig(modes[0], 0);
        send_range(0, 1000);
        for (int64_t number = 1000; number < 1043; number++) {
            send_at(number, time_of(end));
        }
        send_range(end, end + 300);
        expect(1343, end - 1043);
    }
}

TEST(a_stream_that_turns_to_noise_is_dropped_and_found_again)
{
    for (size_t m = 0; m < COUNT_OF(modes); m++) {
        open_rig(modes[m], 0);
        send_range(0, 1000);
        send_noise(1000, 1100, m);
        assert_true(rig.decoder.sees_noise);
        send_noise(1100, 1900, m + 100);
        send_range(1900, 3000);
        assert_false(rig.decoder.sees_noise);
        expect(2100, 900);
    }
}

TEST(a_restarted_counter_is_placed_by_time)
{
    open_rig(modes[0], 0);
    send_range(0, 1000);
    epoc_decoder_open(&rig.decoder, FAKE_SERIAL);
    rig.first = -2660; /* the headset counts from 0 again, when sample 2660 is due */
    for (int64_t number = 0; number < 600; number++) {
        send_at(number, time_of(2660 + number));
    }
    expect(1600, 1660);
}

TEST(a_backlog_that_is_read_no_faster_than_it_grows_is_no_loss)
{
    for (int64_t behind = 30; behind < 600; behind += 19) {
        open_rig(modes[0], 0);
        send_range(0, 1000);
        for (int64_t number = 1000; number < 1700 + behind; number++) {
            struct wire_report wire = {.arrival = time_of(MIN(number, 1700) + behind),
                                       .queued = true};
            fake_epoc_report(rig.epoc, number, NULL, wire.bytes);
            epoc_decoder_push(&rig.decoder, &wire);
        }
        send_range(1700 + behind, 2600);
        expect(2600, 0);
    }
}

TEST(a_weak_link_is_not_taken_for_a_wrong_key)
{
    for (size_t m = 0; m < COUNT_OF(modes); m++) {
        for (int percent = 40; percent <= 85; percent += 5) {
            struct random random = random_seeded(m, (uint64_t)percent);
            open_rig(modes[m], 0);
            for (int64_t number = 0; number < 8000; number++) {
                if (number < CHAIN_LENGTH || 100 * random_uniform(&random) >= percent) {
                    send_range(number, number + 1);
                }
                assert_false(rig.decoder.sees_noise);
            }
            epoc_decoder_flush(&rig.decoder);
            assert_near(rig.format.rate, modes[m].rate, 0);
            assert_true(rig.last_index > 7000);
            assert_int_equal(rig.misplaced, 0);
        }
    }
}

static void check_framing(size_t frame_size, size_t arrives_in)
{
    uint8_t stream[20 * FRAME_SIZE_MAX] = {0};
    for (size_t i = 0; i < 20 * frame_size; i++) {
        bool is_id = frame_size == FRAME_SIZE_MAX && i % frame_size == 0;
        stream[i] = is_id ? 0 : (uint8_t)(i / frame_size); /* the first report is all zeros */
    }
    struct framing framing = {0};
    uint8_t report[EPOC_REPORT_SIZE];
    size_t taken = 0;
    for (size_t at = 0, size; at < 20 * frame_size; at += size) {
        size = MIN(framing_room(&framing), arrives_in - at % arrives_in);
        memcpy(framing.bytes + framing.count, stream + at, size);
        for (framing_add(&framing, size); framing_take(&framing, report); taken++) {
            assert_true(report[0] == taken && report[EPOC_REPORT_SIZE - 1] == taken);
        }
    }
    assert_int_equal(taken, 20);
}

TEST(reports_are_found_with_an_id_in_front_or_run_together)
{
    check_framing(32, 32);
    check_framing(33, 33);
    check_framing(32, 20 * 32);
    check_framing(33, 20 * 33);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_variant_decodes_with_no_hint_from_any_counter),
        cmocka_unit_test(reports_are_found_with_an_id_in_front_or_run_together),
        cmocka_unit_test(noise_gives_no_sample),
        cmocka_unit_test(stale_repeated_and_motion_reports_add_no_sample_and_no_loss),
        cmocka_unit_test(a_gap_of_any_length_is_counted_exactly),
        cmocka_unit_test(a_stall_of_the_host_is_no_loss),
        cmocka_unit_test(a_stall_that_overflows_the_kernels_queue_loses_what_came_after_it),
        cmocka_unit_test(a_stream_that_turns_to_noise_is_dropped_and_found_again),
        cmocka_unit_test(a_restarted_counter_is_placed_by_time),
        cmocka_unit_test(a_backlog_that_is_read_no_faster_than_it_grows_is_no_loss),
        cmocka_unit_test(a_weak_link_is_not_taken_for_a_wrong_key),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
