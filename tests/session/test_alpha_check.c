#include "analysis/preprocessing/alpha_check.h"
#include "eeg/label_traits.h"
#include "storage/import.h"
#include "tests/support/test.h"

/* Cuts a real minute into six trials with this label. */
static void add_minute(struct dataset *dataset, const char *file, const char *label, double start)
{
    struct recording recording = {0};
    assert_ok(
        import_recording(test_data(file), &(struct import_options){0}, &recording, &test_error));
    for (int trial = 0; trial < 6; trial++) {
        struct event event = {start + 10 * trial, 5,       phase_standard(PHASE_IMAGINE), label,
                              trial + 100,        NO_ROUND};
        assert_ok(recording_add_event(&recording, event, &test_error));
    }
    assert_ok(recording_sort_events(&recording, &test_error));
    assert_ok(dataset_take(dataset, &recording, &test_error));
}

static struct alpha_check check(const char *open, const char *closed)
{
    struct dataset dataset = {0};
    struct alpha_check result;
    add_minute(&dataset, open, LABEL_EYES_OPEN, 0);
    add_minute(&dataset, closed, LABEL_EYES_CLOSED, 5);
    assert_ok(alpha_check_run(&result, &dataset, &test_error));
    dataset_destroy(&dataset);
    return result;
}

TEST(real_closed_eyes_pass_and_nothing_else_does)
{
    const char *open = "eegmmidb/S003R01.edf";
    const char *closed = "eegmmidb/S003R02.edf";
    assert_true(check(open, closed).passed);
    assert_false(check(open, open).passed);
    assert_false(check(closed, closed).passed);
    assert_false(check(closed, open).passed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(real_closed_eyes_pass_and_nothing_else_does)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
