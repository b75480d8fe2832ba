#include "analysis/numerics/ranking.h"

#include "base/memory.h"

/* Chooses by arithmetic, because a branch on random values is mispredicted half the time. */
static void merge(const struct ranked *from, size_t middle, size_t end, struct ranked *to)
{
    size_t left = 0;
    size_t right = middle;
    while (left < middle && right < end) {
        size_t takes_right = from[right].value < from[left].value;
        *to++ = from[left + takes_right * (right - left)];
        right += takes_right;
        left += 1 - takes_right;
    }
    while (left < middle) {
        *to++ = from[left++];
    }
    while (right < end) {
        *to++ = from[right++];
    }
}

const struct ranked *ranking_sort(struct ranked *items, size_t count)
{
    struct ranked *spare = items + count;
    for (size_t width = 1; width < count; width *= 2) {
        for (size_t start = 0; start < count; start += 2 * width) {
            size_t left = count - start;
            merge(items + start, MIN(width, left), MIN(2 * width, left), spare + start);
        }
        struct ranked *merged = spare;
        spare = items;
        items = merged;
    }
    return items;
}

const struct ranked *ranking_smallest(struct ranked *items, size_t count, size_t wanted)
{
    /* Insertion passes over most items at once, but only if few are wanted. */
    if (wanted * wanted > 4 * count) {
        return ranking_sort(items, count);
    }
    for (size_t i = 1; i < count; i++) {
        struct ranked item = items[i];
        size_t at = MIN(i, wanted);
        if (item.value < items[at - 1].value) {
            for (; at > 0 && item.value < items[at - 1].value; at--) {
                items[at] = items[at - 1];
            }
            items[at] = item;
        }
    }
    return items;
}
