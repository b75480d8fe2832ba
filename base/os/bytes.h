/* Integers as files and streams store them, at any address and on a processor of either byte order.
 * Each `put` returns the end of what it wrote. */
#pragma once

#include <stdint.h>
#include <string.h>

#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define LITTLE_ENDIAN_OF(bits, value) (value)
#else
#define LITTLE_ENDIAN_OF(bits, value) __builtin_bswap##bits(value)
#endif

static inline void *put_bytes(void *at, const void *bytes, size_t size)
{
    return (char *)memcpy(at, bytes, size) + size;
}

static inline void *put_le32(void *at, uint32_t value)
{
    return put_bytes(at, &(uint32_t){LITTLE_ENDIAN_OF(32, value)}, sizeof value);
}

static inline void *put_le64(void *at, uint64_t value)
{
    return put_bytes(at, &(uint64_t){LITTLE_ENDIAN_OF(64, value)}, sizeof value);
}

static inline uint16_t get_le16(const void *at)
{
    uint16_t value;
    memcpy(&value, at, sizeof value);
    return LITTLE_ENDIAN_OF(16, value);
}

static inline uint32_t get_le32(const void *at)
{
    uint32_t value;
    memcpy(&value, at, sizeof value);
    return LITTLE_ENDIAN_OF(32, value);
}

static inline uint64_t get_le64(const void *at)
{
    uint64_t value;
    memcpy(&value, at, sizeof value);
    return LITTLE_ENDIAN_OF(64, value);
}

static inline uint32_t get_be32(const void *at)
{
    return __builtin_bswap32(get_le32(at));
}
