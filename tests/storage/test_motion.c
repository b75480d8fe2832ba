#include <string.h>

#include "storage/motion_file.h"
#include "tests/storage/describe.h"

static const char *write_run(const char *motion)
{
    test_write_text("a_headmotion.tsv", motion);
    return test_write_text("a_eeg.csv", "Time:4Hz,Cz\n0,1\n0.25,2\n0.5,3\n0.75,4\n1,5\n1.25,6\n");
}

static const char two_reports[] = "onset\tsample\tGyroX\tAccelX\torigin\n"
                                  "0.25\t1\t10\t-3\tmeasured\n1\t4\t40\t-9\tmeasured\n";

TEST(reports_are_spread_over_the_samples_and_copied)
{
    assert_ok(import_path(write_run(two_reports), NULL));
    assert_int_equal(imported.channel_count, 1);
    struct recording copy;
    assert_ok(recording_copy(&copy, &imported, &test_error));
    assert_int_equal(copy.motion.channel_count, 2);
    assert_int_equal(copy.motion.sample_count, 6);
    assert_near(copy.motion.rate, 4, 0);
    assert_string_equal(copy.motion.channels[1].name, "AccelX");
    const float gyro[] = {10, 10, 20, 30, 40, 40};
    for (size_t i = 0; i < 6; i++) {
        assert_near(copy.motion.channels[0].samples[i], gyro[i], 1e-4);
    }
    assert_near(copy.motion.channels[1].samples[2], -5, 1e-4);
    recording_destroy(&copy);
}

TEST(the_table_is_never_a_recording)
{
    write_run(two_reports);
    assert_fails(import_path(test_scratch("a_headmotion.tsv"), NULL), "holds head motion");
    assert_ok(import_path(test_scratch(""), NULL));
    assert_int_equal(imported.sample_count, 6);
    assert_int_equal(imported.warnings.count, 0);
}

TEST(a_damaged_table_costs_only_the_motion)
{
    const char *const tables[] = {"onset\tsample\tAccelX\n0\t0\t1\n0.25\t1\tn/a\n",
                                  "onset\tsample\tAccelX\n0\t0\t1\n9\t36\t2\n",
                                  "onset\tAccelX\n0\t1\n"};
    for (size_t i = 0; i < 3; i++) {
        assert_ok(import_path(write_run(tables[i]), NULL));
        assert_int_equal(imported.motion.channel_count, 0);
        assert_non_null(strstr(imported.warnings.items[0], "head motion was not read"));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reports_are_spread_over_the_samples_and_copied),
        cmocka_unit_test(the_table_is_never_a_recording),
        cmocka_unit_test(a_damaged_table_costs_only_the_motion),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
