#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/random.h"
#include "storage/table/number_scan.h"
#include "tests/support/test.h"

TEST(the_fast_paths_agree_with_strtod_or_decline)
{
    static const char alphabet[] = "01234567890123456789012345678901234567890123456789..-+e x";
    struct random random = random_seeded(1, 0);
    size_t accepted = 0;
    for (int turn = 0; turn < 200000; turn++) {
        char text[64] = "";
        size_t length = random_below(&random, 22);
        for (size_t i = 0; i < length; i++) {
            text[i] = alphabet[random_below(&random, sizeof alphabet - 1)];
        }
        char *expected_end;
        double expected = strtod(text, &expected_end);
        bool valid = length > 0 && !*expected_end;
        double number;
        const char *end = number_scan(text, '.', &number);
        if (end && !*end) {
            assert_true(valid);
            assert_near(number, expected, 3e-16 * fabs(expected));
            accepted++;
        }
        float sample;
        char *cursor = text;
        if (vector_scan(&cursor, ',', '.', &sample, 1)) {
            assert_true(valid && !cursor);
            assert_near(sample, expected, 6e-8 * fabs(expected));
        }
    }
    assert_in_range(accepted, 50000, 200000);
}

TEST(peoples_spellings_give_the_number_or_the_reason)
{
    static const struct {
        const char *cell;
        struct decimal_marks marks;
        enum number_kind kind;
        double number;
    } cases[] = {
        {"12,5", {0}, NUMBER_VALID, 12.5},
        {"0,125", {0}, NUMBER_VALID, 0.125},
        {"1.234,5", {0}, NUMBER_VALID, 1234.5},
        {"1,234.5", {0}, NUMBER_VALID, 1234.5},
        {"1\u00A0234,5", {0}, NUMBER_VALID, 1234.5},
        {"1,234,567", {0}, NUMBER_VALID, 1234567},
        {"−1,5E+02", {0}, NUMBER_VALID, -150},
        {"4.246", {0}, NUMBER_VALID, 4.246},
        {"4.246", {.comma = true}, NUMBER_VALID, 4246},
        {"4,246", {.comma = true}, NUMBER_VALID, 4.246},
        {"4,246", {.point = true}, NUMBER_VALID, 4246},
        {"4,246", {0}, NUMBER_AMBIGUOUS, 0},
        {"NaN", {0}, NUMBER_MISSING, 0},
        {"#DIV/0!", {0}, NUMBER_MISSING, 0},
        {"1.2.3", {0}, NUMBER_INVALID, 0},
        {"0x10", {0}, NUMBER_INVALID, 0},
        {"12 5", {0}, NUMBER_INVALID, 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        double number;
        assert_int_equal(number_parse(cases[i].cell, cases[i].marks, &number), cases[i].kind);
        assert_true(cases[i].kind != NUMBER_VALID || number == cases[i].number);
    }
}

TEST(headers_and_settings_get_the_spellings_that_they_allow)
{
    double number;
    int64_t integer;
    assert_false(text_to_number("1,5", &number));
    assert_true(text_to_decimal("-3276,75", &number) && number == -3276.75);
    assert_false(text_to_decimal("1,234.5", &number));
    assert_true(text_to_hexadecimal("0F", &integer) && integer == 15);
    assert_false(text_to_integer("9223372036854775808", &integer));
    assert_near(text_leading_number("127,5Hz", ".,"), 127.5, 0);
    assert_near(text_leading_number("256,128", "."), 256, 0);
    assert_near(text_leading_number("2e3.edf", ""), 2, 0);
    assert_near(text_leading_number("Hz", "."), 0, 0);
}

TEST(clock_times_become_seconds)
{
    double seconds;
    assert_true(number_parse_clock("2023-11-14T23:13:20.25+01:00", &seconds));
    assert_near(seconds, 1700000000.25, 1e-6);
    assert_true(number_parse_clock("01:00:01,5", &seconds));
    assert_near(seconds, 3601.5, 1e-9);
    assert_false(number_parse_clock("32000:32010", &seconds));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_fast_paths_agree_with_strtod_or_decline),
        cmocka_unit_test(peoples_spellings_give_the_number_or_the_reason),
        cmocka_unit_test(headers_and_settings_get_the_spellings_that_they_allow),
        cmocka_unit_test(clock_times_become_seconds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
