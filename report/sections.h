/* The parts of the page, in their order. */
#pragma once

#include "report/page.h"
#include "report/report.h"

void section_opening(struct page *page, const struct report *report);
void section_readout(struct page *page, const struct readout *readout);
void section_findings(struct page *page, const struct report *report);
void section_data(struct page *page, const struct inventory *inventory);
void section_methods(struct page *page, const struct report *report);
void section_reproduction(struct page *page, const struct report *report);

/* Appends what the request's pipelines do, in prose (pipeline_prose.c). */
bool describe_pipelines(char *text, size_t size, const struct train_request *request,
                        const struct pipeline_cleaning *cleaning, bool self_paced,
                        struct error *error);
