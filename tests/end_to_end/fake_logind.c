/* Stands in for systemd-logind on a test's own bus, and prints what becomes of each inhibitor lock:
 *     fake_logind ADDRESS [REFUSED]
 * It refuses a lock whose kinds include REFUSED. */
#include <dbus/dbus.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static void answer(DBusConnection *bus, DBusMessage *call, const char *refused)
{
    const char *what, *who, *why, *mode;
    int ends[2];
    if (!dbus_message_is_method_call(call, "org.freedesktop.login1.Manager", "Inhibit") ||
        !dbus_message_has_path(call, "/org/freedesktop/login1") ||
        !dbus_message_get_args(call, NULL, DBUS_TYPE_STRING, &what, DBUS_TYPE_STRING, &who,
                               DBUS_TYPE_STRING, &why, DBUS_TYPE_STRING, &mode,
                               DBUS_TYPE_INVALID)) {
        return;
    }
    bool granted = !(refused && strstr(what, refused)) && pipe(ends) == 0;
    DBusMessage *reply = granted ? dbus_message_new_method_return(call)
                                 : dbus_message_new_error(call, DBUS_ERROR_ACCESS_DENIED, "No");
    if (granted) {
        dbus_message_append_args(reply, DBUS_TYPE_UNIX_FD, &ends[1], DBUS_TYPE_INVALID);
        close(ends[1]);
    }
    dbus_connection_send(bus, reply, NULL);
    dbus_connection_flush(bus);
    dbus_message_unref(reply);
    if (granted) {
        char byte;
        printf("%s %s for %s\n", mode, what, who);
        puts(read(ends[0], &byte, 1) == 0 ? "released" : "broken");
        close(ends[0]);
    }
}

int main(int argc, char **argv)
{
    DBusConnection *bus = argc > 1 ? dbus_connection_open_private(argv[1], NULL) : NULL;
    if (!bus || !dbus_bus_register(bus, NULL) ||
        dbus_bus_request_name(bus, "org.freedesktop.login1", 0, NULL) < 0) {
        return 1;
    }
    setvbuf(stdout, NULL, _IOLBF, 0);
    puts("ready");
    do {
        for (DBusMessage *call; (call = dbus_connection_pop_message(bus));) {
            answer(bus, call, argv[2]);
            dbus_message_unref(call);
        }
    } while (dbus_connection_read_write(bus, -1));
    return 0;
}
