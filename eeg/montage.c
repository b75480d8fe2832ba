#include "eeg/montage.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/os/libc.h"
#include "base/text.h"

/* A tenth of the way from the nasion over the top to the inion. */
static const double tenth = M_PI / 10;

struct point {
    double x, y, z;
};

/* Rows run from ear to ear, `row` tenths behind the nasion. Columns count outwards from the
 * midline: 0 is z, 1 is 1 and 2, and so on to 5, which is 9 and 10. */
static const struct {
    const char *prefix;
    int row;
    int first_column, last_column;
} rows[] = {
    {"AF", 2, 0, 5}, {"F", 3, 0, 5},  {"FC", 4, 0, 3}, {"FT", 4, 4, 5}, {"C", 5, 0, 3},
    {"T", 5, 4, 5},  {"CP", 6, 0, 3}, {"TP", 6, 4, 5}, {"P", 7, 0, 5},  {"PO", 8, 0, 5},
};

/* Names that do not follow the rule. The column is negative on the left. */
static const struct {
    const char *name;
    int row, column;
} exceptions[] = {
    {"Nz", 0, 0},  {"N1", 1, -5}, {"N2", 1, 5},  {"Fpz", 1, 0}, {"Fp1", 1, -4}, {"Fp2", 1, 4},
    {"Oz", 9, 0},  {"O1", 9, -4}, {"O2", 9, 4},  {"Iz", 10, 0}, {"I1", 9, -5},  {"I2", 9, 5},
    {"O9", 9, -5}, {"O10", 9, 5}, {"T3", 5, -4}, {"T4", 5, 4},  {"T5", 7, -4},  {"T6", 7, 4},
};

static bool parse_name(const char *name, int *row, int *column)
{
    static const char *const suffixes[] = {"9", "7", "5", "3", "1", "z", "2", "4", "6", "8", "10"};
    for (size_t i = 0; i < COUNT_OF(exceptions); i++) {
        if (text_equal_nocase(name, exceptions[i].name)) {
            *row = exceptions[i].row;
            *column = exceptions[i].column;
            return true;
        }
    }
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        size_t length = strlen(rows[i].prefix);
        if (!text_equal_nocase_n(name, rows[i].prefix, length)) {
            continue;
        }
        for (int at = -rows[i].last_column; at <= rows[i].last_column; at++) {
            if (MAX(at, -at) >= rows[i].first_column &&
                text_equal_nocase(name + length, suffixes[at + 5])) {
                *row = rows[i].row;
                *column = at;
                return true;
            }
        }
    }
    return false;
}

static struct point on_ring(int row, double from_top)
{
    return (struct point){sin(from_top) * sin(row * tenth), sin(from_top) * cos(row * tenth),
                          cos(from_top)};
}

/* Columns 0 to 4 divide equally the circle through the row's midline point and its two points on
 * the ring of Fpz, T7 and Oz. */
static struct point on_right_side(int row, int column)
{
    struct point middle = {0, cos(row * tenth), sin(row * tenth)};
    if (column == 0) {
        return middle;
    }
    struct point end = on_ring(row, MAX(column, 4) * tenth);
    if (column >= 4) {
        return end;
    }
    double down_y = end.y - middle.y;
    double down_z = end.z - middle.z;
    double sagitta = hypot(down_y, down_z);
    double radius = (end.x * end.x + sagitta * sagitta) / (2 * sagitta);
    double angle = atan2(end.x, radius - sagitta) * column / 4;
    double drop = radius * (1 - cos(angle)) / sagitta;
    return (struct point){radius * sin(angle), middle.y + drop * down_y, middle.z + drop * down_z};
}

bool montage_find(const char *name, struct electrode *electrode)
{
    int row;
    int column;
    if (!parse_name(name, &row, &column)) {
        return false;
    }
    struct point at = on_right_side(row, MAX(column, -column));
    at.x = column < 0 ? -at.x : at.x;
    double radius = atan2(hypot(at.x, at.y), at.z) / M_PI_2;
    double bearing = atan2(at.x, at.y);
    *electrode = (struct electrode){at.x, at.y, at.z, radius * sin(bearing), radius * cos(bearing)};
    return true;
}

double electrode_cosine(const struct electrode *a, const struct electrode *b)
{
    double cosine = a->x * b->x + a->y * b->y + a->z * b->z;
    return CLAMP(cosine, -1, 1);
}
