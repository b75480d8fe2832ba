#include "analysis/questions/answers.h"

#include <ctype.h>
#include <math.h>

#include "analysis/evaluation/wording.h"

void answer_estimate(struct finding *finding, const char *lead,
                     const struct score_estimate *estimate)
{
    SAY(finding->answer, "%s %s (%s to %s), where guessing gives %s. That %s (%s).", lead,
        as_percent(estimate->value).text, as_percent(estimate->interval[0]).text,
        as_percent(estimate->interval[1]).text, as_percent(estimate->chance).text,
        estimate->verdict == VERDICT_ABOVE_CHANCE   ? "is unlikely to be luck"
        : estimate->value > estimate->chance + 1e-9 ? "could be luck"
                                                    : "is no better than guessing",
        as_p_value(estimate->p_value).text);
}

void answer_rows_above(struct finding *finding, const char *noun)
{
    size_t scored = 0;
    size_t above = 0;
    for (size_t r = 0; r < finding->row_count && !finding->rows[r].is_summary; r++) {
        bool is_scored = false;
        bool is_above = false;
        for (size_t c = 0; c < finding->columns.count; c++) {
            is_scored |= finding_estimate(finding, r, c)->scored;
            is_above |= finding_estimate(finding, r, c)->verdict == VERDICT_ABOVE_CHANCE;
        }
        scored += is_scored;
        above += is_above;
    }
    if (scored > 1 && above == 0) {
        SAY(finding->answer, " Taken singly, none of the %zu %s is above chance.", scored, noun);
    } else if (scored > 1) {
        SAY(finding->answer, " Taken singly, %zu of the %zu %s %s above chance.", above, scored,
            noun, above == 1 ? "is" : "are");
    }
}

void answer_contrasts(struct finding *finding)
{
    size_t differing = 0;
    for (size_t i = 0; i < finding->contrast_count; i++) {
        differing += finding->contrasts[i].differs;
    }
    const struct contrast *clearest = finding->contrasts;
    if (finding->contrast_count == 1 && differing == 0) {
        SAY(finding->answer, " The difference between %s and %s could be luck (%s).",
            clearest->first, clearest->second, as_p_value(clearest->p_value).text);
    } else if (finding->contrast_count > 1 && differing == 0) {
        SAY(finding->answer, " Each of the %zu differences could be luck.",
            finding->contrast_count);
    } else if (differing > 0) {
        bool leads = clearest->difference > 0;
        if (finding->contrast_count > 1) {
            SAY(finding->answer, " Of %zu differences, %zu %s beyond luck.",
                finding->contrast_count, differing, differing == 1 ? "is" : "are");
        }
        SAY(finding->answer, " The score for %s beats that for %s by %.*f points (%s).",
            leads ? clearest->first : clearest->second, leads ? clearest->second : clearest->first,
            fabs(clearest->difference) < 0.1, 100 * fabs(clearest->difference),
            as_p_value(clearest->p_value).text);
    }
}

void answer_method(struct inquiry *inquiry)
{
    struct finding *finding = &inquiry->finding;
    bool is_cohort = scoreboard_scored(&inquiry->board) > 1;
    SAY(finding->method, " The %sscore is the %c%s", inquiry->board.count > 1 ? "first " : "",
        tolower((unsigned char)*inquiry->scoring), inquiry->scoring + 1);
    if (is_cohort) {
        SAY(finding->method, " A mean combines the participants' p-values by Fisher's method.");
    }
    if (finding->row_count * finding->columns.count > 1) {
        SAY(finding->method,
            " Intervals and p-values allow for the number of scores (Bonferroni).");
    }
    if (finding->contrast_count > 0) {
        SAY(finding->method, " Differences are by the %s test%s.", finding->contrasts->test,
            finding->contrast_count > 1 ? ", with Holm's correction" : "");
    }
}
