/* Emotiv dongles on a USB bus that umockdev fakes well enough for the real hidapi. */
#pragma once

struct fake_usb {
    int port;
    const char *serial, *product;
    int descriptors[2]; /* write reports here, by interface; -1 while unplugged */
};

void fake_usb_plug(struct fake_usb *usb);
void fake_usb_unplug(struct fake_usb *usb);

/* Takes away everyone's permission to open it. */
void fake_usb_forbid(const struct fake_usb *usb);

/* Call before plugging, and at the end. The program must run under umockdev-wrapper. */
void fake_bus_start(void);
void fake_bus_stop(void);
