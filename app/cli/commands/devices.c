/* `sotto devices`: lists the dongles, and listens to each. */
#include <inttypes.h>
#include <stdio.h>

#include "app/cli/command.h"
#include "base/json.h"
#include "base/os/process.h"
#include "device/epoc/dongles.h"

static const struct flag flags[] = {
    {"capture", FLAG_TEXT, "FILE", "also save the dongle's raw reports, for a bug report"},
    {"seconds", FLAG_NUMBER, "S", "how long to capture (default: 10)", 1, 86400},
    {"serial", FLAG_TEXT, "SERIAL", "look at this dongle only"},
    {0},
};

static json_t *probe_json(const struct dongle *dongle, const struct dongle_probe *probe)
{
    const struct device_status *status = &probe->status;
    if (status->state != STREAM_LIVE) {
        return json_pack("{ss ss ss so}", "serial", dongle->serial, "product", dongle->product,
                         "state", stream_state_key(status->state), "problem",
                         json_text(status->problem.message));
    }
    return json_pack("{ss ss ss ss sf sf so sI}", "serial", dongle->serial, "product",
                     dongle->product, "state", stream_state_key(status->state), "model",
                     probe->format.headset.model, "rate", probe->format.rate, "measured_rate",
                     status->measured_rate, "battery",
                     status->battery == NOT_REPORTED ? json_null() : json_integer(status->battery),
                     "lost_samples", (json_int_t)status->lost);
}

static void print_probe(const struct dongle *dongle, const struct dongle_probe *probe)
{
    const struct device_status *status = &probe->status;
    printf("%s (%s)\n", dongle->serial, dongle->product);
    if (status->state != STREAM_LIVE) {
        printf("  %s. %s\n", stream_state_title(status->state), status->problem.message);
        return;
    }
    printf("  %s at %g Hz (measured %.1f), %" PRId64 " samples lost", probe->format.headset.model,
           probe->format.rate, status->measured_rate, status->lost);
    printf(status->battery == NOT_REPORTED ? "\n" : ", battery %d%%\n", status->battery);
}

static bool run(const struct arguments *arguments, struct error *error)
{
    const char *serial = arguments_text(arguments, "serial", "");
    const char *capture = arguments_text(arguments, "capture", NULL);
    double seconds = arguments_number(arguments, "seconds", 10);
    bool as_json = arguments_has(arguments, "json");
    struct dongle_list list;
    const struct dongle *chosen = NULL;
    struct error problem = {0};
    interrupt_catch();
    dongle_list_scan(&list);
    enum stream_state state = dongle_list_choose(&list, serial, &chosen, &problem);
    if (state != STREAM_CONNECTING && capture) {
        return FAIL(error, "%s", problem.message);
    }
    json_t *found = json_array();
    for (const struct dongle *dongle = list.dongles; dongle < list.dongles + list.count; dongle++) {
        struct dongle_probe probe;
        if (*serial && dongle != chosen) {
            continue;
        }
        if (!dongle_probe(dongle, capture, seconds, &probe, error)) {
            json_decref(found);
            return false;
        }
        found = json_appended(found, probe_json(dongle, &probe));
        if (!as_json) {
            print_probe(dongle, &probe);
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
