/* These definitions stand in for hidapi's, and count the calls that overlap. */
#include "tests/support/test.h"

#include <stdatomic.h>
#include <string.h>

#include "base/os/clock.h"
#include "device/epoc/dongles.h"
#include "device/epoc/hid_access.h"

enum call { LISTING, OPENING, READING };

static _Atomic enum call failing;
static atomic_int inside, overlaps, reads;

static void take_a_while(void)
{
    overlaps += inside++ > 0;
    tick_sleep_until(tick_now() + TICK_MILLISECOND);
    inside--;
}

struct hid_device_info *hid_enumerate(unsigned short vendor_id, unsigned short product_id)
{
    static char path[] = "/dev/stand-in";
    static wchar_t serial[] = L"UD20160103001874";
    static struct hid_device_info info = {path, 0x1234, 0xED02, serial};
    take_a_while();
    return failing == LISTING || vendor_id || product_id ? NULL : &info;
}

void hid_free_enumeration(struct hid_device_info *devs)
{
    (void)devs;
}

hid_device *hid_open_path(const char *path)
{
    take_a_while();
    return failing == OPENING ? NULL : (hid_device *)path;
}

/* Every twentieth read fails, so that the device is closed, listed and opened again. */
int hid_read_timeout(hid_device *dev, unsigned char *data, size_t length, int milliseconds)
{
    (void)dev;
    (void)milliseconds;
    memset(data, 0, length);
    take_a_while();
    return ++reads % 20 == 0 ? -1 : 0;
}

void hid_close(hid_device *dev)
{
    (void)dev;
    take_a_while();
}

const wchar_t *hid_error(hid_device *dev)
{
    return dev ? L"the read broke" : failing == LISTING ? L"no udev here" : L"it is busy";
}

static struct device *start(enum call call)
{
    failing = call;
    struct device *device = device_create(&(struct source_settings){"auto"}, &test_error);
    assert_ok(device && device_start(device, &test_error));
    return device;
}

static void wait_for_problem(struct device *device, const char *words)
{
    struct device_status status = {0};
    for (int i = 0; i < 2000 && !strstr(status.problem.message, words); i++) {
        tick_sleep_until(tick_now() + 10 * TICK_MILLISECOND);
        device_status(device, &status);
    }
    assert_non_null(strstr(status.problem.message, words));
}

TEST(its_reasons_reach_the_message)
{
    struct device *device = start(LISTING);
    wait_for_problem(device, "no udev here");
    failing = OPENING;
    wait_for_problem(device, "it is busy");
    failing = READING;
    while (reads == 0) {
        tick_sleep_until(tick_now() + TICK_MILLISECOND);
    }
    failing = OPENING;
    wait_for_problem(device, "the read broke");
    device_destroy(device);
}

TEST(a_listing_never_overlaps_the_device_threads_calls)
{
    reads = 0;
    struct device *device = start(READING);
    while (reads < 50) {
        struct dongle_list list;
        dongle_list_scan(&list);
        assert_int_equal(list.count, 1);
        tick_sleep_until(tick_now() + TICK_MILLISECOND);
    }
    device_destroy(device);
    assert_int_equal(overlaps, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(its_reasons_reach_the_message),
        cmocka_unit_test(a_listing_never_overlaps_the_device_threads_calls),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
