/* SPDX-License-Identifier: MIT */
/* Finds the header among titles and comments, and then hands out the rows. */
#include "table/table.h"

#include "table/names.h"

#include <string.h>

/* Lines with text in which the header and the first row must be found. */
enum { MAX_OPENING_LINES = 1000 };

typedef enum line_kind {
  CASE_LINE,
  SKIPPED_LINE,
  BAD_LINE,
  SECOND_HEADER,
  BROKEN_STREAM
} line_kind;

/*
 * For a comment or a faulty row, which keeps its `kind` unless it is a header. Other columns stop
 * the table rather than take effect, because the line may be a header that was commented out.
 */
static line_kind check_for_second_header(table *source, line_kind kind, problem *why)
{
  const header *head = &source->rows.head;
  const char *text = source->lines.text;
  const header_relation relation =
      second_header_compare(head, text, source->supplied, &source->scratch);
  if (relation == NO_HEADER) return kind;
  if (relation == SAME_HEADER) return SKIPPED_LINE;
  fail(why,
       "\"%s\" looks like a second header, with other columns than the one on line %lld; put each "
       "table in a file of its own, or remove this line if it is only a note",
       excerpt_of(text).text, head->line);
  return SECOND_HEADER;
}

static line_kind take_line(table *source, bridge_case *bridge, problem *why)
{
  if (row_is_remark(&source->rows, source->lines.text, &source->cells))
    return check_for_second_header(source, SKIPPED_LINE, why);
  if (!cells_read(&source->cells, &source->lines, 0, source->rows.head.separator, why))
    return BROKEN_STREAM;
  if (cells_empty_from(&source->cells, 0)) return SKIPPED_LINE;
  if (row_parse(&source->rows, &source->cells, bridge, why)) return CASE_LINE;
  return check_for_second_header(source, BAD_LINE, why);
}

static bool starts_with_number(const char *text)
{
  return strspn(text + strspn(text, "+-.,"), "0123456789") > 0;
}

/* A title like "gamma = 0.072" is skipped as all titles are, which deserves a warning. */
static void note_setting(table *source)
{
  static const char signs[] = "=:,;\t";
  const char *text = source->lines.text + header_offset(source->lines.text);
  const size_t length = strcspn(text, strpbrk(text, signs) ? signs : " ");
  if (!starts_with_number(text + length + strspn(text + length, "=:,;\t \""))) return;
  char *name = source->scratch.text;
  memcpy(name, text, length);
  name[length] = '\0';
  const column_name setting = name_classify(name);
  if (setting.match >= SYMBOL) source->setting_line[setting.meaning] = source->lines.number;
}

/*
 * A title such as "Force against gap" can pass for a header. So a header is only settled by a
 * good row below it; until then a later line may take its place, and complaints are held back.
 */
typedef struct header_search {
  problem first_bad_row; /* under the present header */
  header best_refused;   /* the most likely header among those that cannot serve */
} header_search;

static bool is_likelier(const header *later, const header *earlier)
{
  if (later->name_count > earlier->name_count) return true;
  if (later->has_own_name && !earlier->has_own_name && !later->has_number) return true;
  const bool is_weaker =
      (later->is_prose && !earlier->is_prose) || (!later->has_own_name && earlier->has_own_name);
  if (later->commented && is_weaker) return false;
  return !later->has_number && (!later->commented || earlier->commented);
}

static bool consider_as_header(table *source, header_search *search, problem *why)
{
  header found;
  if (!header_read(&found, &source->lines, &source->cells, source->supplied, why)) return false;
  if (header_serves(&found) && is_likelier(&found, &source->rows.head)) {
    source->rows = (row_reader){.head = found, .fixed = source->rows.fixed};
    const char *text = source->lines.text;
    cells_split(&source->names, text + header_offset(text), found.separator);
    search->first_bad_row = (problem){0};
  } else if (!header_serves(&found) && found.name_count > 0 &&
             found.name_count >= search->best_refused.name_count && !found.has_number) {
    search->best_refused = found;
  }
  return true;
}

/* A row of units is the likeliest cause of a bad first row that has no number at all. */
static void hold_back(header_search *search, line_kind kind, const cell_list *cells,
                      const problem *why)
{
  if (search->first_bad_row.text[0] != '\0') return;
  search->first_bad_row = *why;
  if (kind == SECOND_HEADER) return;
  for (size_t i = 0; i < cells->count; i++)
    if (starts_with_number(cells->cell[i])) return;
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
  source->supplied = supplied;
  source->first_case_waits = false;
  memset(source->setting_line, 0, sizeof source->setting_line);
  memset(source->was_reported, 0, sizeof source->was_reported);
  if (!lines_open(&source->lines, stream, why)) return false;

  header_search search = {0};
  for (int seen = 0; seen<MAX_OPENING_LINES; seen += source->lines.length> 0) {
    const read_result result = lines_next(&source->lines, why);
    if (result == READ_FAILED) return false;
    if (result == READ_END) break;

    if (header_serves(&source->rows.head)) {
      const line_kind kind = take_line(source, &source->first_case, why);
      if (kind == BROKEN_STREAM) return false;
      if (kind == BAD_LINE || kind == SECOND_HEADER) hold_back(&search, kind, &source->cells, why);
      source->first_case_waits = kind == CASE_LINE;
      if (source->first_case_waits) break;
    }
    note_setting(source);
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
