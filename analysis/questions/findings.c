#include "analysis/questions/findings.h"

#include <stdlib.h>

const char *finding_shape_name(enum finding_shape shape)
{
    static const char *const names[] = {"none", "curve", "comparison", "map"};
    return names[shape];
}

void finding_destroy(struct finding *finding)
{
    string_list_destroy(&finding->notes);
    string_list_destroy(&finding->columns);
    free(finding->rows);
    free(finding->estimates);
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
