/* The scores that one question has gathered, by participant and condition, before any correction.
 */
#pragma once

#include "analysis/questions/findings.h"

struct look {
    size_t participant, condition;
    double x;
    size_t trials;
    double chance;
    struct score score; /* without its confusions */
    size_t cells;       /* of the recipe's table that it is from, and corrected for already; or 0 */
};

/* A zeroed struct is empty. */
struct scoreboard {
    struct string_list participants; /* scored or not */
    struct string_list remarks;      /* for each, the first reason for a missing score, or "" */
    struct string_list conditions;
    struct look *looks;
    size_t count, capacity;
};

/* Fills in the look's participant and condition. */
bool scoreboard_add(struct scoreboard *board, const char *participant, const char *condition,
                    struct look look, struct error *error);

bool scoreboard_remark(struct scoreboard *board, const char *participant, const char *remark,
                       struct error *error);

/* NULL if that was not scored. */
const struct look *scoreboard_find(const struct scoreboard *board, size_t participant,
                                   size_t condition);

/* Participants with any score, and with a score in one condition. */
size_t scoreboard_scored(const struct scoreboard *board);
size_t scoreboard_having(const struct scoreboard *board, size_t condition);

/* The mean of a condition over the participants that have it, of which there must be one. Their
 * p-values are combined by Fisher's method, and their disagreement widens the interval. */
struct look scoreboard_mean(const struct scoreboard *board, size_t condition);

/* Bonferroni's correction of the p-value and the interval, as one of `looks`. */
struct score_estimate look_corrected(const struct look *look, size_t looks);

void scoreboard_destroy(struct scoreboard *board);
