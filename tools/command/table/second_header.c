/* SPDX-License-Identifier: MIT */
/*
 * A comment may mention columns in passing, so it counts as a header only if it looks like one:
 * it is no sentence, and either has as many cells as the table or names all that the table does.
 */
#include "table/second_header.h"

#include "table/names.h"

#include <string.h>

/* Drops the # and a label like "columns:", and joins units to their names: "gap (m)" is one cell.
 */
static void copy_names(const char *line, char *names)
{
  line += header_offset(line);
  const char *label_end = strstr(line, ": ");
  if (label_end) line = label_end + 2;
  char *end = names;
  for (; *line != '\0'; line++) {
    if (*line == '(' || *line == '[')
      while (end > names && end[-1] == ' ') end--;
    *end++ = *line;
  }
  *end = '\0';
}

static quantity_set named(const header *head)
{
  return head->present | head->with_unit;
}

static bool has_same_places(const header *first, const header *second)
{
  if (named(first) != named(second)) return false;
  for (quantity which = GAP; which < QUANTITY_COUNT; which++)
    if (set_has(named(first), which) && first->column[which] != second->column[which]) return false;
  return true;
}

static bool has_same_order(const header *first, const header *second)
{
  for (quantity a = GAP; a < QUANTITY_COUNT; a++)
    for (quantity b = GAP; b < a; b++)
      if (set_has(named(first), a) && set_has(named(first), b) &&
          (first->column[a] < first->column[b]) != (second->column[a] < second->column[b]))
        return false;
  return true;
}

static bool has_same_measures(const header *first, const header *second)
{
  return ((first->diameters ^ second->diameters) & first->present) == 0 &&
         (second->in_radians & first->present) == 0;
}

static header_relation compare_equal_widths(const header *first, const header *second)
{
  const bool has_enough_names =
      (size_t)second->name_count == second->width ||
      (second->name_count >= 2 && 2 * second->name_count >= first->name_count);
  if (!has_enough_names || second->has_number) return NO_HEADER;
  if (!has_same_places(first, second) || !has_same_measures(first, second)) return OTHER_HEADER;
  return first->present == second->present ? SAME_HEADER : NO_HEADER;
}

header_relation second_header_compare(const header *first, const char *line, quantity_set supplied,
                                      second_header_scratch *scratch)
{
  copy_names(line, scratch->text);
  const header second = header_of_text(scratch->text, &scratch->cells, supplied);
  const bool names_all = (named(first) & ~named(&second)) == 0;

  /* Between commas, "name of run" is just another column, and there may be many such. */
  const bool is_clear_list = names_all && second.separator != BLANKS && second.name_count >= 2;
  if (second.name_count == 0 || (is_prose(scratch->text) && !is_clear_list)) return NO_HEADER;
  if (second.width == first->width) return compare_equal_widths(first, &second);

  const bool is_mostly_names = names_all && 2 * (size_t)second.name_count > second.width;
  if (!is_clear_list && !is_mostly_names) return NO_HEADER;
  const bool agrees = has_same_order(first, &second) && has_same_measures(first, &second);
  return agrees ? NO_HEADER : OTHER_HEADER;
}
