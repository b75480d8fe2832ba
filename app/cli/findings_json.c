#include <math.h>

#include "app/cli/result_json.h"

static json_t *number(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

static json_t *estimate_json(const struct score *estimate)
{
    if (!estimate->trials) {
        return json_null();
    }
    return json_pack("{ss sf s[ff] sf sf}", "verdict", verdict_name(estimate->verdict),
                     "balanced_accuracy", estimate->balanced_accuracy, "interval",
                     estimate->interval[0], estimate->interval[1], "p_value", estimate->p_value,
                     "chance", estimate->chance);
}

static json_t *rows_json(const struct finding *finding)
{
    json_t *list = json_array();
    for (size_t r = 0; r < finding->row_count; r++) {
        const struct finding_row *row = &finding->rows[r];
        json_t *scores = json_array();
        for (size_t c = 0; c < finding->columns.count; c++) {
            scores = json_appended(scores, estimate_json(finding_score(finding, r, c)));
        }
        // clang-format off
        list = json_appended(list, json_pack("{so so sI sb so so}",
                                             "name", json_text(row->name),
                                             "x", number(finding->shape == SHAPE_CURVE ? row->x : NAN),
                                             "trials", (json_int_t)row->trials,
                                             "summary", row->is_summary,
                                             "remark", json_text(row->remark),
                                             "scores", scores));
        // clang-format on
    }
    return list;
}

static json_t *contrasts_json(const struct finding *finding)
{
    json_t *list = json_array();
    for (size_t i = 0; i < finding->contrast_count; i++) {
        const struct contrast *contrast = &finding->contrasts[i];
        // clang-format off
        list = json_appended(list, json_pack("{so so ss sI sf s[ff] so sf sf so sb}",
                                             "first", json_text(contrast->first),
                                             "second", json_text(contrast->second),
                                             "test", contrast->test,
                                             "count", (json_int_t)contrast->count,
                                             "difference", contrast->difference,
                                             "interval", contrast->interval[0], contrast->interval[1],
                                             "statistic", number(contrast->statistic),
                                             "raw_p_value", contrast->raw_p_value,
                                             "p_value", contrast->p_value,
                                             "wilcoxon_p_value", number(contrast->rank_p_value),
                                             "differs", contrast->differs));
        // clang-format on
    }
    return list;
}

static json_t *ranking_json(const struct finding *finding, const struct ranking *ranking)
{
    if (finding->shape != SHAPE_MAP) {
        return json_null();
    }
    json_t *list = json_array();
    for (size_t i = 0; i < ranking->count; i++) {
        const struct strength *item = &ranking->items[i];
        list = json_appended(list, json_pack("{so sf sf sb}", "name", json_text(item->name),
                                             "correlation", item->correlation, "p_value",
                                             item->p_value, "stands_out", item->stands_out));
    }
    return json_pack("{sf sf so}", "noise", ranking->noise, "threshold", ranking->threshold,
                     "ranking", list);
}

static json_t *finding_json(const struct finding *finding)
{
    const char *verdict = finding->shape == SHAPE_NONE && !finding->confounded
                              ? "unanswered"
                              : verdict_name(finding_verdict(finding));
    // clang-format off
    return json_pack("{ss ss ss ss so so so ss so ss so so so so so}",
                     "question", finding->question,
                     "title", finding->title,
                     "shape", finding_shape_name(finding->shape),
                     "verdict", verdict,
                     "answer", json_text(finding->answer),
                     "method", json_text(finding->method),
                     "warnings", json_text_list(&finding->notes),
                     "origin", origin_name(finding->origin),
                     "chance", number(finding->chance > 0 ? finding->chance : NAN),
                     "row_label", finding->row_label,
                     "columns", json_text_list(&finding->columns),
                     "rows", rows_json(finding),
                     "contrasts", contrasts_json(finding),
                     "electrodes", ranking_json(finding, &finding->electrodes),
                     "features", ranking_json(finding, &finding->features));
    // clang-format on
}

json_t *findings_json(const struct findings *findings)
{
    json_t *list = json_array();
    for (size_t i = 0; i < findings->count; i++) {
        list = json_appended(list, finding_json(&findings->items[i]));
    }
    return json_pack("{so}", "findings", list);
}
