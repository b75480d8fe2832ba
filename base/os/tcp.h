/* A TCP connection that is only read from. A zeroed one is closed. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct tcp_connection {
    bool is_open;
    intptr_t handle;
};

/* Tries each of the host's addresses for a second. */
bool tcp_connect(struct tcp_connection *connection, const char *host, const char *port);

/* Waits for up to `size` bytes, and returns how many came. Closes a connection that has ended. */
size_t tcp_receive(struct tcp_connection *connection, void *bytes, size_t size, int wait_ms);

void tcp_close(struct tcp_connection *connection);
