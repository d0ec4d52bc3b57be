/* SPDX-License-Identifier: MIT */
/* Checks that a row lines up with the header, and reads its numbers. */
#include "table/row.h"

#include <string.h>

bool row_is_remark(const row_reader *rows, const char *text, cell_list *scratch)
{
  text += strspn(text, " ");
  if (text[strspn(text, " \t")] == '\0' || strncmp(text, "```", 3) == 0) return true;
  if (text[0] != '#') return false;
  if (text[1] == '\0' || text[1] == ' ') return true;

  /* A row may start with a label like #12 or a spreadsheet's #N/A, and must not be lost. */
  cells_split(scratch, text, rows->head.separator);
  for (quantity which = GAP; which < QUANTITY_COUNT; which++)
    if (set_has(rows->head.present, which) && rows->head.column[which] >= scratch->count)
      return !scratch->quote_open;
  return false;
}

static bool may_be_empty(const row_reader *rows, quantity which)
{
  return set_has(rows->fixed->given | SECOND_BODY_QUANTITIES, which);
}

/* Empty cells beyond the header are harmless, unless a decimal comma may have pushed them there. */
static bool surplus_is_harmless(const row_reader *rows, const cell_list *cells)
{
  const header *head = &rows->head;
  if (!cells_empty_from(cells, head->width)) return false;
  if (head->separator != ',') return true;
  for (quantity which = GAP; which < QUANTITY_COUNT; which++)
    if (set_has(head->present, which) && head->column[which] + 1 == head->width)
      return !may_be_empty(rows, which);
  return false;
}

/* A row may stop before columns that are not read, unless spaces hide which cell it lacks. */
static bool shortfall_is_harmless(const header *head, const cell_list *cells)
{
  for (quantity which = GAP; which < QUANTITY_COUNT; which++)
    if (set_has(head->present, which) && head->column[which] >= cells->count) return false;
  return head->separator != BLANKS;
}

static bool check_width(const row_reader *rows, const cell_list *cells, problem *why)
{
  const header *head = &rows->head;
  const char *cure = "fill every cell, and start notes with \"# \"";
  if (cells->count == head->width) return true;
  if (cells->count < head->width) {
    if (shortfall_is_harmless(head, cells)) return true;
  } else {
    if (surplus_is_harmless(rows, cells)) return true;
    cure = head->separator == ','
               ? "put text with commas in quotes, and use semicolons with decimal commas"
               : "name every column, and put text that has the separator in quotes";
  }
  return fail(why,
              "the row has %zu cell%s, but the header on line %lld has %zu, separated by %s; %s",
              cells->count, cells->count == 1 ? "" : "s", head->line, head->width,
              separator_name(head->separator), cure);
}

static bool refuse_grouped(quantity which, const char *text, double value, problem *why)
{
  return fail(why, "%s \"%s\" may mean %g or %.0f; write %s0 for the first, %.0f for the second",
              quantity_names[which], text, value, 1000.0 * value, text, 1000.0 * value);
}

/*
 * The mark in 1,250 or 1.250 is a decimal one if the table has shown that mark and no other.
 * While it has shown none, the mark that usually goes with its separator is taken on trust.
 */
static bool check_marks(row_reader *rows, const cell_list *cells, const number *numbers,
                        problem *why)
{
  const decimal_mark usual = rows->head.separator == ';' ? MARK_COMMA : MARK_POINT;
  if (rows->first_guess.text[0] != '\0' && (rows->marks_seen & ~(unsigned)usual)) {
    *why = rows->first_guess;
    return false;
  }
  for (quantity which = GAP; which < QUANTITY_COUNT; which++) {
    const number *cell = &numbers[which];
    if (!cell->may_be_grouped || rows->marks_seen == cell->mark) continue;
    const char *text = cells->cell[rows->head.column[which]];
    if (rows->marks_seen != MARK_NONE || cell->mark != usual)
      return refuse_grouped(which, text, cell->value, why);
    if (rows->first_guess.text[0] != '\0') continue;
    rows->first_guess.line = why->line;
    refuse_grouped(which, text, cell->value, &rows->first_guess);
  }
  return true;
}

bool row_parse(row_reader *rows, const cell_list *cells, bridge_case *bridge, problem *why)
{
  if (!check_width(rows, cells, why)) return false;
  const header *head = &rows->head;
  number numbers[QUANTITY_COUNT] = {{0}};
  *bridge = *rows->fixed;

  for (quantity which = GAP; which < QUANTITY_COUNT; which++) {
    if (!set_has(head->present, which)) continue;
    const char *text = cells->cell[head->column[which]];
    if (*text == '\0') {
      if (may_be_empty(rows, which)) continue;
      return fail(why, "%s is empty; fill it in, or give --%s for the empty cells",
                  quantity_names[which], quantity_names[which]);
    }
    if (!case_set(bridge, which, text, &numbers[which], why)) return false;
    if (set_has(head->diameters, which)) bridge->value[which] /= 2;
    if (!numbers[which].may_be_grouped) rows->marks_seen |= numbers[which].mark;
  }
  return check_marks(rows, cells, numbers, why);
}
