/* SPDX-License-Identifier: MIT */
#include "table/table.h"

#include <string.h>

/* Lines with text in which the header and the first row must be found. */
enum { MAX_OPENING_LINES = 1000 };

typedef enum line_kind { CASE_LINE, SKIPPED_LINE, BAD_LINE, BROKEN_STREAM } line_kind;

static line_kind take_line(table *source, bridge_case *bridge, problem *why)
{
  if (row_is_remark(&source->rows, source->lines.text, &source->cells)) return SKIPPED_LINE;
  if (!cells_read(&source->cells, &source->lines, 0, source->rows.head.separator, why))
    return BROKEN_STREAM;
  if (cells_empty_from(&source->cells, 0)) return SKIPPED_LINE;
  return row_parse(&source->rows, &source->cells, bridge, why) ? CASE_LINE : BAD_LINE;
}

/*
 * A title such as "Force against gap" can pass for a header. So a header is only settled by a
 * good row below it; until then a later line may take its place, and complaints are held back.
 */
typedef struct header_search {
  quantity_set supplied;
  problem first_bad_row; /* under the present header */
  header best_refused;   /* the most likely header among those that cannot serve */
} header_search;

static bool is_likelier(const header *later, const header *earlier)
{
  if (later->name_count > earlier->name_count) return true;
  return !later->has_number && (!later->commented || earlier->commented);
}

static bool consider_as_header(table *source, header_search *search, problem *why)
{
  header found;
  if (!header_read(&found, &source->lines, &source->cells, search->supplied, why)) return false;
  if (header_serves(&found) && is_likelier(&found, &source->rows.head)) {
    source->rows = (row_reader){.head = found, .fixed = source->rows.fixed};
    search->first_bad_row = (problem){0};
  } else if (!header_serves(&found) && found.name_count > 0 &&
             found.name_count >= search->best_refused.name_count && !found.has_number) {
    search->best_refused = found;
  }
  return true;
}

/* A row of units is the likeliest cause of a bad first row that has no number at all. */
static void hold_back(header_search *search, const cell_list *cells, const problem *why)
{
  if (search->first_bad_row.text[0] != '\0') return;
  search->first_bad_row = *why;
  for (size_t i = 0; i < cells->count; i++) {
    const char *cell = cells->cell[i];
    if (strspn(cell + strspn(cell, "+-.,"), "0123456789") > 0) return;
  }
  fail(&search->first_bad_row, "%s. If this line holds units, remove it or start it with \"# \"",
       why->text);
}

static bool conclude(const table *source, const header_search *search, problem *why)
{
  const header *head = &source->rows.head;
  const header *refused = &search->best_refused;
  const bool has_bad_row = search->first_bad_row.text[0] != '\0';
  if (header_serves(head) && !has_bad_row) return true;

  if (refused->name_count > 0 && refused->name_count >= head->name_count &&
      refused->line > head->line) {
    *why = refused->fault;
    return false;
  }
  if (has_bad_row) {
    *why = search->first_bad_row;
    return false;
  }
  why->line = source->lines.number > 0;
  if (source->lines.number == 0) return fail(why, "it is empty; it needs a header and rows");
  return fail(why, "there is no header; above the rows, add a line that names the columns, such "
                   "as gap,volume,theta");
}

bool table_open(table *source, FILE *stream, const bridge_case *fixed, quantity_set supplied,
                problem *why)
{
  source->rows = (row_reader){.fixed = fixed};
  source->first_case_waits = false;
  if (!lines_open(&source->lines, stream, why)) return false;

  header_search search = {.supplied = supplied};
  for (int seen = 0; seen<MAX_OPENING_LINES; seen += source->lines.length> 0) {
    const read_result result = lines_next(&source->lines, why);
    if (result == READ_FAILED) return false;
    if (result == READ_END) break;

    if (header_serves(&source->rows.head)) {
      const line_kind kind = take_line(source, &source->first_case, why);
      if (kind == BROKEN_STREAM) return false;
      if (kind == BAD_LINE) hold_back(&search, &source->cells, why);
      source->first_case_waits = kind == CASE_LINE;
      if (source->first_case_waits) break;
    }
    if (!consider_as_header(source, &search, why)) return false;
  }
  return conclude(source, &search, why);
}

read_result table_next(table *source, bridge_case *bridge, problem *why)
{
  if (source->first_case_waits) {
    source->first_case_waits = false;
    *bridge = source->first_case;
    return READ_OK;
  }
  for (;;) {
    const read_result result = lines_next(&source->lines, why);
    if (result != READ_OK) return result;
    const line_kind kind = take_line(source, bridge, why);
    if (kind != SKIPPED_LINE) return kind == CASE_LINE ? READ_OK : READ_FAILED;
  }
}
