/* SPDX-License-Identifier: MIT */
/* Finds a header's separator, and the column that each quantity is read from. */
#include "table/header.h"

#include "table/names.h"

#include <string.h>

/* The column with the best claim to be a quantity. */
typedef struct candidate {
  column_name name;
  size_t column;
  size_t rival; /* a later column with as good a claim, or 0 */
} candidate;

static int count_members(quantity_set set)
{
  int count = 0;
  for (quantity which = GAP; which < QUANTITY_COUNT; which++) count += set_has(set, which);
  return count;
}

static void find_candidates(const cell_list *cells, candidate best[QUANTITY_COUNT])
{
  for (size_t i = 0; i < cells->count; i++) {
    const column_name name = name_classify(cells->cell[i]);
    candidate *held = &best[name.meaning];
    if (name.match > held->name.match)
      *held = (candidate){.name = name, .column = i};
    else if (name.match == held->name.match)
      held->rival = i;
  }
}

/* An option outranks a column that only may mean the same, such as a stress that is named sigma. */
static bool is_read(likeness match, bool is_supplied)
{
  return match == OWN_NAME || (!is_supplied && (match == SYNONYM || match == SYMBOL));
}

static void take_column(header *head, quantity which, const candidate *best, bool is_supplied)
{
  const bool read = is_read(best->name.match, is_supplied);
  if (!read && best->name.match != HAS_UNIT) return;
  *(read ? &head->present : &head->with_unit) |= set_of(which);
  head->column[which] = best->column;
  head->has_own_name |= best->name.match == OWN_NAME;
  if (best->name.is_diameter) head->diameters |= set_of(which);
  if (best->name.in_radians) head->in_radians |= set_of(which);
  if (read && best->rival > 0)
    fail(&head->fault, "columns %zu and %zu are both %s; remove or rename one", best->column + 1,
         best->rival + 1, quantity_names[which]);
}

static void refuse_unread(header *head, quantity which, const candidate *best,
                          const cell_list *cells)
{
  const char *name = quantity_names[which];
  if (best->name.match == UNRELATED) {
    fail(&head->fault, "the header has no column %s; add one, or give --%s", name, name);
    return;
  }
  fail(&head->fault,
       "column \"%s\" is not read, as units are not converted; name it %s, with angles in "
       "degrees and all else in one system of units",
       excerpt_of(cells->cell[best->column]).text, name_to_suggest(best->name));
}

static bool has_number(const cell_list *cells)
{
  number ignored;
  for (size_t i = 0; i < cells->count; i++)
    if (number_parse(cells->cell[i], &ignored) == NULL) return true;
  return false;
}

static void interpret(header *head, const cell_list *cells, char separator, quantity_set supplied)
{
  *head = (header){.separator = separator, .width = cells->count, .has_number = has_number(cells)};
  candidate best[QUANTITY_COUNT] = {0};
  find_candidates(cells, best);
  for (quantity which = GAP; which < QUANTITY_COUNT; which++)
    take_column(head, which, &best[which], set_has(supplied, which));
  head->name_count = count_members(head->present | head->with_unit);

  const quantity_set absent = ~(head->present | supplied);
  const quantity_set unread = absent & (head->with_unit | REQUIRED_QUANTITIES);
  if (unread) refuse_unread(head, set_first(unread), &best[set_first(unread)], cells);
}

/* It takes the separator that brings out the most names. Spaces come last, since names may have
 * them. */
header header_of_text(const char *text, cell_list *cells, quantity_set supplied)
{
  static const char separators[] = {'\t', ';', ',', BLANKS};
  header best = {.separator = separators[0]};
  for (size_t i = 0; i < sizeof separators; i++) {
    if (separators[i] == BLANKS && header_serves(&best)) break;
    header trial;
    cells_split(cells, text, separators[i]);
    interpret(&trial, cells, separators[i], supplied);
    if (trial.name_count > best.name_count) best = trial;
  }
  return best;
}

size_t header_offset(const char *line)
{
  return strspn(line, "# ");
}

bool header_read(header *head, line_reader *lines, cell_list *cells, quantity_set supplied,
                 problem *why)
{
  const size_t offset = header_offset(lines->text);
  const header trial = header_of_text(lines->text + offset, cells, supplied);
  const char separator = trial.separator;
  const long long line = lines->number;
  *head = (header){0};
  if (trial.name_count == 0) return true;

  if (!cells_read(cells, lines, offset, separator, why)) return false;
  interpret(head, cells, separator, supplied);
  head->line = head->fault.line = line;
  head->commented = memchr(lines->text, '#', offset) != NULL;
  head->is_prose = separator == BLANKS && is_prose(lines->text);
  return true;
}
