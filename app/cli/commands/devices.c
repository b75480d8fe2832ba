#include <inttypes.h>

#include "app/cli/arguments.h"
#include "base/json.h"
#include "base/os/clock.h"
#include "base/os/process.h"
#include "base/text.h"
#include "device/capture_file.h"
#include "device/device.h"
#include "device/dongle_list.h"

static const double longest_listening = 8; /* seconds; noise at 128 Hz takes 5 to be sure of */

static const struct flag flags[] = {
    {"capture", FLAG_TEXT, "FILE", "also save the dongle's raw reports, for a bug report"},
    {"seconds", FLAG_NUMBER, "S", "how long to capture (default: 10)", 1, 86400},
    {"serial", FLAG_TEXT, "SERIAL", "look at this dongle only"},
    {0},
};

struct finding {
    struct device_status status;
    struct stream_format format;
};

static void tap(void *context, const char *serial, const struct wire_report *report)
{
    capture_write(context, serial, report);
}

/* With a capture, listens for `seconds`; otherwise until the stream is understood. */
static bool listen_to(const struct dongle *dongle, struct capture_writer *capture, double seconds,
                      struct finding *finding, struct error *error)
{
    char spec[EPOC_SERIAL_SIZE + 8] = "";
    text_append(spec, sizeof spec, "auto:%s", dongle->serial);
    struct source_settings settings = {
        .spec = spec, .tap = capture ? tap : NULL, .tap_context = capture};
    struct device *device = device_create(&settings, error);
    bool ok = device && device_start(device, error);
    const struct device_status *status = &finding->status;
    for (tick_t start = tick_now(), now = start; ok; now = tick_now()) {
        tick_sleep_until(now + 50 * TICK_MILLISECOND);
        device_status(device, &finding->status);
        device_format(device, &finding->format);
        double elapsed = tick_to_seconds(now - start);
        bool streams = status->state == STREAM_LIVE || status->state == STREAM_NOISE;
        /* Opening can fail once, just after plugging in, so an obstacle gets a second's grace. */
        bool pending = status->state == STREAM_CONNECTING || elapsed < 1 ||
                       (status->state == STREAM_LIVE && status->measured_rate == 0);
        if (interrupt_requested() || elapsed >= (capture ? seconds : longest_listening) ||
            !(pending || (capture && streams))) {
            break;
        }
    }
    device_destroy(device);
    return ok;
}

static json_t *finding_json(const struct dongle *dongle, const struct finding *finding)
{
    const struct device_status *status = &finding->status;
    if (status->state != STREAM_LIVE) {
        return json_pack("{ss ss ss so}", "serial", dongle->serial, "product", dongle->product,
                         "state", stream_state_key(status->state), "problem",
                         json_text(status->problem.message));
    }
    return json_pack("{ss ss ss ss sf sf so sI}", "serial", dongle->serial, "product",
                     dongle->product, "state", stream_state_key(status->state), "model",
                     finding->format.model, "rate", finding->format.rate, "measured_rate",
                     status->measured_rate, "battery",
                     status->battery == NOT_REPORTED ? json_null() : json_integer(status->battery),
                     "lost_samples", (json_int_t)status->lost);
}

static void print_finding(const struct dongle *dongle, const struct finding *finding)
{
    const struct device_status *status = &finding->status;
    printf("%s (%s)\n", dongle->serial, dongle->product);
    if (status->state != STREAM_LIVE) {
        printf("  %s. %s\n", stream_state_title(status->state), status->problem.message);
        return;
    }
    printf("  %s at %g Hz (measured %.1f), %" PRId64 " samples lost", finding->format.model,
           finding->format.rate, status->measured_rate, status->lost);
    printf(status->battery == NOT_REPORTED ? "\n" : ", battery %d%%\n", status->battery);
}

static bool save_capture(const struct dongle *dongle, const struct arguments *arguments,
                         struct finding *finding, struct error *error)
{
    struct capture_writer capture = {0};
    const char *path = arguments_text(arguments, "capture", "");
    if (path_exists(path)) {
        return FAIL(error, "'%s' exists already. Choose another name.", path);
    }
    if (!output_file_open(&capture.file, path, error)) {
        return false;
    }
    bool ok =
        listen_to(dongle, &capture, arguments_number(arguments, "seconds", 10), finding, error) &&
        (capture.count > 0 ||
         FAIL(error, "There was nothing to capture. %s", finding->status.problem.message));
    if (!ok) {
        output_file_discard(&capture.file);
    }
    return ok && output_file_commit(&capture.file, error);
}

static bool examine(const struct dongle *dongle, const struct arguments *arguments,
                    struct finding *finding, struct error *error)
{
    if (dongle->on_cable) {
        const struct dongle_list alone = {{*dongle}, 1};
        finding->status.state = dongle_list_choose(&alone, "", &dongle, &finding->status.problem);
        return true;
    }
    return arguments_has(arguments, "capture") ? save_capture(dongle, arguments, finding, error)
                                               : listen_to(dongle, NULL, 0, finding, error);
}

static bool run(const struct arguments *arguments, struct error *error)
{
    const char *serial = arguments_text(arguments, "serial", "");
    bool as_json = arguments_has(arguments, "json");
    struct dongle_list list;
    const struct dongle *chosen = NULL;
    struct error problem = {0};
    interrupt_catch();
    dongle_list_scan(&list);
    enum stream_state state = dongle_list_choose(&list, serial, &chosen, &problem);
    if (state != STREAM_CONNECTING && arguments_has(arguments, "capture")) {
        return FAIL(error, "%s", problem.message);
    }
    json_t *found = json_array();
    for (const struct dongle *dongle = list.dongles; dongle < list.dongles + list.count; dongle++) {
        struct finding finding;
        if (*serial && dongle != chosen) {
            continue;
        }
        if (!examine(dongle, arguments, &finding, error)) {
            json_decref(found);
            return false;
        }
        found = json_appended(found, finding_json(dongle, &finding));
        if (!as_json) {
            print_finding(dongle, &finding);
        }
    }
    if (as_json) {
        return json_print(
            json_pack("{so so}", "devices", found, "problem", json_text(problem.message)), error);
    }
    json_decref(found);
    if (state == STREAM_NO_DONGLE || state == STREAM_SEVERAL_DONGLES) {
        puts(problem.message);
    }
    return true;
}

const struct command devices_command = {
    .name = "devices",
    .summary = "List the dongles and what each one streams",
    .example = "sotto devices --capture capture.txt",
    .flags = {flags, json_flags},
    .run = run,
};
