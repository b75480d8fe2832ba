#include "tests/end_to_end/fake_bus.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <umockdev.h>
#include <unistd.h>

static UMockdevTestbed *testbed;

static const char usb_device[] = "P: /devices/usb1/1-%d\nE: SUBSYSTEM=usb\nE: DEVTYPE=usb_device\n"
                                 "A: manufacturer=Emotiv\nA: product=%s\nA: bcdDevice=0006\n";

static void check(gboolean ok, const GError *error)
{
    if (!ok) {
        fprintf(stderr, "fake dongle: %s\n", error ? error->message : "failed");
        exit(3);
    }
}

static void add_devices(char *text)
{
    GError *error = NULL;
    gboolean ok = umockdev_testbed_add_from_string(testbed, text, &error);
    check(ok, error);
    g_free(text);
}

/* hidapi asks for the descriptor's size to see that it has opened a hidraw node. */
static gboolean answer_ioctl(UMockdevIoctlBase *handler, UMockdevIoctlClient *client, gpointer data)
{
    (void)handler, (void)data;
    umockdev_ioctl_client_complete(client, 0, 0);
    return TRUE;
}

static void node_name(const struct fake_usb *usb, int interface, char name[32])
{
    snprintf(name, 32, "/dev/hidraw%d", 2 * usb->port + interface);
}

/* For the caller to free. */
static char *interface_path(const struct fake_usb *usb, int interface)
{
    return g_strdup_printf("/devices/usb1/1-%d/1-%d:1.%d", usb->port, usb->port, interface);
}

static void add_interface(const struct fake_usb *usb, int interface)
{
    int number = 2 * usb->port + interface;
    char *path = interface_path(usb, interface);
    add_devices(g_strdup_printf("P: %s\nE: SUBSYSTEM=usb\nE: DEVTYPE=usb_interface\n"
                                "A: bInterfaceNumber=0%d\n",
                                path, interface));
    add_devices(g_strdup_printf("P: %s/hid%d\nE: SUBSYSTEM=hid\nE: HID_ID=0003:00001234:0000ED02\n"
                                "E: HID_NAME=Emotiv %s\nE: HID_UNIQ=%s\n"
                                "H: report_descriptor=06FFFF0902A101150026FF007508952009018102C0\n",
                                path, number, usb->product, usb->serial));
    add_devices(
        g_strdup_printf("P: %s/hid%d/hidraw/hidraw%d\nN: hidraw%d\nE: SUBSYSTEM=hidraw\n"
                        "E: DEVNAME=/dev/hidraw%d\nA: dev=240:%d\nL: device=../../../hid%d\n",
                        path, number, number, number, number, number, number));
    g_free(path);
}

void fake_usb_plug(struct fake_usb *usb)
{
    add_devices(g_strdup_printf(usb_device, usb->port, usb->product));
    for (int interface = 0; interface < 2; interface++) {
        char name[32];
        node_name(usb, interface, name);
        UMockdevIoctlBase *handler = umockdev_ioctl_base_new();
        GError *error = NULL;
        g_signal_connect(handler, "handle-ioctl", G_CALLBACK(answer_ioctl), NULL);
        gboolean ok = umockdev_testbed_attach_ioctl(testbed, name, handler, &error);
        check(ok, error);
        add_interface(usb, interface);
        usb->descriptors[interface] = umockdev_testbed_get_dev_fd(testbed, name);
        check(usb->descriptors[interface] >= 0, NULL);
        fcntl(usb->descriptors[interface], F_SETFD, FD_CLOEXEC);
    }
}

void fake_usb_unplug(struct fake_usb *usb)
{
    for (int interface = 0; interface < 2; interface++) {
        char name[32];
        int number = 2 * usb->port + interface;
        char *path = interface_path(usb, interface);
        char *node = g_strdup_printf("/sys%s/hid%d/hidraw/hidraw%d", path, number, number);
        node_name(usb, interface, name);
        umockdev_testbed_detach_ioctl(testbed, name, NULL);
        umockdev_testbed_remove_device(testbed, node);
        /* Holding the other end keeps its number taken; umockdev aborts if one comes again. */
        check(open(ptsname(usb->descriptors[interface]), O_RDONLY | O_NOCTTY) >= 0, NULL);
        close(usb->descriptors[interface]);
        usb->descriptors[interface] = -1;
        g_free(path);
        g_free(node);
    }
}

void fake_usb_forbid(const struct fake_usb *usb)
{
    for (int interface = 0; interface < 2; interface++) {
        check(chmod(ptsname(usb->descriptors[interface]), 0) == 0, NULL);
    }
}

void fake_bus_start(void)
{
    testbed = umockdev_testbed_new();
}

void fake_bus_stop(void)
{
    g_object_unref(testbed);
}
