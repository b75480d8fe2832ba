#include "storage/table/number_scan.h"

#ifdef __x86_64__

#include <immintrin.h>
#include <stdint.h>

#define WITH_SSE41 __attribute__((target("sse4.1")))

/* A bit for each byte that equals `byte`. */
WITH_SSE41 static inline unsigned find(__m128i text, char byte)
{
    return (unsigned)_mm_movemask_epi8(_mm_cmpeq_epi8(text, _mm_set1_epi8(byte)));
}

/* The first `length` digit values as an integer, less the mark before the last `decimals`. */
WITH_SSE41 static inline int64_t combine(__m128i values, int length, int decimals)
{
    /* Moves the digits to the right-hand end and closes the hole. Negative sources give zeros. */
    __m128i places =
        _mm_setr_epi8(-16, -15, -14, -13, -12, -11, -10, -9, -8, -7, -6, -5, -4, -3, -2, -1);
    __m128i before_mark = _mm_cmplt_epi8(places, _mm_set1_epi8((char)-decimals));
    __m128i sources = _mm_add_epi8(_mm_add_epi8(places, before_mark), _mm_set1_epi8((char)length));
    __m128i twos =
        _mm_maddubs_epi16(_mm_shuffle_epi8(values, sources), _mm_set1_epi16(1 << 8 | 10));
    __m128i fours = _mm_madd_epi16(twos, _mm_set1_epi32(1 << 16 | 100));
    __m128i eights =
        _mm_madd_epi16(_mm_packus_epi32(fours, fours), _mm_set1_epi32(1 << 16 | 10000));
    uint64_t halves = (uint64_t)_mm_cvtsi128_si64(eights);
    return (int64_t)((halves & UINT32_MAX) * 100000000 + (halves >> 32));
}

WITH_SSE41 static size_t scan(char **cursor, char separator, char mark, float *values, size_t count)
{
    enum { NO_MARK = 16 };
    /* By decimals. Multiplying errs in the 16th digit, far below what a float keeps. */
    static const double scales[NO_MARK + 1] = {1,     1e-1,  1e-2,  1e-3,  1e-4,  1e-5,
                                               1e-6,  1e-7,  1e-8,  1e-9,  1e-10, 1e-11,
                                               1e-12, 1e-13, 1e-14, 1e-15, 1};
    static const double signs[] = {1, -1};
    char *at = *cursor;
    size_t done = 0;
    for (; at && done < count; done++) {
        __m128i text = _mm_loadu_si128((const __m128i *)at);
        int length = __builtin_ctz(find(text, separator) | find(text, '\0') | 1U << 16);
        unsigned inside = (1U << length) - 1;
        unsigned digits =
            (unsigned)_mm_movemask_epi8(_mm_cmplt_epi8(
                _mm_add_epi8(text, _mm_set1_epi8(0x80 - '0')), _mm_set1_epi8(-128 + 10))) &
            inside;
        unsigned marks = find(text, mark) & inside;
        unsigned negative = *at == '-';
        if (length == 16 || !digits || (marks & (marks - 1)) ||
            (digits | marks | negative) != inside) {
            break;
        }
        int decimals = marks ? length - 1 - __builtin_ctz(marks) : NO_MARK;
        /* The subtraction stops at zero, which turns a minus sign into a leading zero. */
        int64_t number = combine(_mm_subs_epu8(text, _mm_set1_epi8('0')), length, decimals);
        values[done] = (float)((double)number * scales[decimals] * signs[negative]);
        if (!at[length]) {
            *cursor = NULL;
            return done + 1;
        }
        at += length + 1;
    }
    *cursor = at;
    return done;
}

#endif

size_t vector_scan(char **cursor, char separator, char mark, float *values, size_t count)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("sse4.1")) {
        return scan(cursor, separator, mark, values, count);
    }
#else
    (void)cursor, (void)separator, (void)mark, (void)values, (void)count;
#endif
    return 0;
}
