/* What a study's questions found. A finding has one of three shapes, so report/ needs no knowledge
 * of the questions. Scores are fractions. A zeroed struct is empty. */
#pragma once

#include "analysis/evaluation/readout.h"

enum { FINDING_NAME_SIZE = 128, FINDING_REMARK_SIZE = 320 };

enum finding_shape {
    SHAPE_NONE,       /* these recordings cannot answer the question, and `answer` says why */
    SHAPE_CURVE,      /* rows along `x`, in one column */
    SHAPE_COMPARISON, /* rows side by side, in one column or several, with `contrasts` */
    SHAPE_MAP,        /* `electrodes` and `features` */
};

struct finding_row {
    char *name;                       /* "24 trials", "run 2", "imagine", "participant 01" */
    char remark[FINDING_REMARK_SIZE]; /* why it was not scored, or "" */
    double x;                         /* on a curve */
    size_t trials;                    /* that were scored */
    bool is_summary;                  /* of the rows above it, such as their mean */
};

/* A test of the difference between two rows, or between two columns. */
struct contrast {
    char first[FINDING_NAME_SIZE], second[FINDING_NAME_SIZE];
    const char *test;               /* "paired t", "Welch t", or within one participant "z" */
    size_t count;                   /* of the pairs, or of both samples; 1 for "z" */
    double difference, interval[2]; /* first less second; 95%, for this contrast alone */
    double statistic, raw_p_value;  /* two-sided; the statistic is NaN where nothing varies */
    double p_value;                 /* corrected for the number of contrasts */
    double rank_p_value;            /* Wilcoxon's, corrected alike; NaN where unpaired */
    bool differs;                   /* by `p_value` */
};

struct finding {
    const char *question; /* its name on the command line, such as "trials" */
    const char *title;    /* "Accuracy against training trials" */
    enum finding_shape shape;
    char answer[READOUT_SENTENCE_SIZE]; /* a sentence or two; never the best of many scores */
    char method[READOUT_SENTENCE_SIZE];
    struct pipeline_cleaning cleaning; /* that ran, over all the participants */
    struct string_list notes;          /* warnings, and files that were left out */
    enum origin origin;                /* not ORIGIN_MEASURED if any recording is not */
    bool found;      /* something stands out from chance, allowing for every test */
    bool confounded; /* there is no shape because no split is fair */

    const char *row_label;   /* the x axis with its unit, or the heading of the rows' names */
    const char *value_label; /* "Balanced accuracy" or "Mean |r|" */
    double chance;           /* 0 where the scores do not share one */
    struct finding_row *rows;
    size_t row_count, row_capacity;
    struct string_list columns; /* one, or a name for each pipeline or condition */
    struct score *scores;       /* [row × columns + column], corrected for their number */
    size_t score_capacity;
    struct contrast *contrasts; /* most significant first */
    size_t contrast_count;

    struct ranking electrodes, features; /* no more than noise unless `found` */
};

/* In the order asked. */
struct findings {
    struct finding *items;
    size_t count;
};

static inline struct score *finding_score(const struct finding *finding, size_t row, size_t column)
{
    return &finding->scores[row * finding->columns.count + column];
}

/* A finding with no shape is at chance unless it is confounded. */
enum verdict finding_verdict(const struct finding *finding);

/* "none", "curve", "comparison" or "map". */
const char *finding_shape_name(enum finding_shape shape);

/* Adds a row of empty scores, once the finding has its columns. NULL after a failure. */
struct finding_row *finding_add_row(struct finding *finding, const char *name, struct error *error);

/* Sets `chance`, and `found` from the last row if it is a summary, or else from any. */
void finding_conclude(struct finding *finding);

void finding_destroy(struct finding *finding);
void findings_destroy(struct findings *findings);
