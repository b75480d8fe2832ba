#include "analysis/questions/findings.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

enum verdict finding_verdict(const struct finding *finding)
{
    return finding->confounded ? VERDICT_CONFOUNDED
           : finding->found    ? VERDICT_ABOVE_CHANCE
                               : VERDICT_CHANCE;
}

const char *finding_shape_name(enum finding_shape shape)
{
    static const char *const names[] = {"none", "curve", "comparison", "map"};
    return names[shape];
}

struct finding_row *finding_add_row(struct finding *finding, const char *name, struct error *error)
{
    size_t at = finding->row_count;
    size_t columns = finding->columns.count;
    if (!RESERVE(finding->rows, finding->row_capacity, at + 1, error) ||
        !RESERVE(finding->scores, finding->score_capacity, (at + 1) * columns, error)) {
        return NULL;
    }
    memset(finding_score(finding, at, 0), 0, columns * sizeof *finding->scores);
    finding->rows[at] = (struct finding_row){text_duplicate(name, error)};
    return finding->rows[at].name ? &finding->rows[finding->row_count++] : NULL;
}

void finding_conclude(struct finding *finding)
{
    size_t columns = finding->columns.count;
    size_t last = finding->row_count - 1;
    bool shared = true;
    for (size_t i = 0; i < finding->row_count * columns; i++) {
        const struct score *score = &finding->scores[i];
        if (score->trials) {
            shared &= finding->chance == 0 || fabs(finding->chance - score->chance) < 1e-9;
            finding->chance = score->chance;
            finding->found |= score->verdict == VERDICT_ABOVE_CHANCE &&
                              (!finding->rows[last].is_summary || i / columns == last);
        }
    }
    finding->chance = shared ? finding->chance : 0;
}

void finding_destroy(struct finding *finding)
{
    pipeline_cleaning_destroy(&finding->cleaning);
    string_list_destroy(&finding->notes);
    string_list_destroy(&finding->columns);
    for (size_t i = 0; i < finding->row_count; i++) {
        free(finding->rows[i].name);
    }
    free(finding->rows);
    free(finding->scores);
    free(finding->contrasts);
    free(finding->electrodes.items);
    free(finding->features.items);
    *finding = (struct finding){0};
}

void findings_destroy(struct findings *findings)
{
    for (size_t i = 0; i < findings->count; i++) {
        finding_destroy(&findings->items[i]);
    }
    free(findings->items);
    *findings = (struct findings){0};
}
