/* SPDX-License-Identifier: MIT */
/* Tells the user, on standard error, of all in a table that is not used or is read by a guess. */
#include "warnings.h"

#include "table/names.h"

#include <stdarg.h>

__attribute__((format(printf, 1, 2))) static void warn(const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  (void)fputs("capillary: warning: ", stderr);
  (void)vfprintf(stderr, format, arguments);
  (void)fputc('\n', stderr);
  va_end(arguments);
}

static bool has_default(const table *source, quantity which)
{
  return !set_has(source->rows.head.present | source->supplied, which);
}

static void warn_about_read_column(const table *source, const char *text, column_name name)
{
  const char *own_name = quantity_names[name.meaning];
  if (set_has(source->supplied, name.meaning))
    warn("the column %s overrides --%s", own_name, own_name);
  if (name.match == SYMBOL)
    warn("the column \"%s\" is read as %s%s; rename it if it is something else", text,
         name.is_diameter ? "twice the " : "", own_name);
}

static void warn_about_unread_column(const table *source, const char *text, column_name name)
{
  const header *head = &source->rows.head;
  const char *own_name = quantity_names[name.meaning];
  if (name.match == UNRELATED)
    warn("the column \"%s\" is not read", text);
  else if (set_has(head->present, name.meaning))
    warn("the column \"%s\" is not read; %s comes from column %zu", text, own_name,
         head->column[name.meaning] + 1);
  else if (!has_default(source, name.meaning))
    warn("the column \"%s\" is not read; %s comes from --%s", text, own_name, own_name);
  else if (name.match == AMBIGUOUS)
    warn("the column \"%s\" is not read, so %s has its default; it could be a distance, so if it "
         "is a diameter, name it %s",
         text, own_name, name_to_suggest(name));
  else
    warn("the column \"%s\" is not read, so %s has its default; to have it read, name it %s", text,
         own_name, name_to_suggest(name));
}

static void warn_about_settings(const table *source)
{
  for (quantity which = GAP; which < QUANTITY_COUNT; which++)
    if (source->setting_line[which] > 0 && has_default(source, which))
      warn("line %lld is not read, so %s has its default; give --%s, or add a column",
           source->setting_line[which], quantity_names[which], quantity_names[which]);
}

void warn_about_header(const table *source)
{
  const header *head = &source->rows.head;
  warn_about_settings(source);
  for (size_t i = 0; i < source->names.count; i++) {
    const char *cell = source->names.cell[i];
    if (*cell == '\0') continue;
    const column_name name = name_classify(cell);
    if (set_has(head->present, name.meaning) && head->column[name.meaning] == i)
      warn_about_read_column(source, excerpt_of(cell).text, name);
    else
      warn_about_unread_column(source, excerpt_of(cell).text, name);
  }
}

void warn_about_unnamed_columns(table *source)
{
  for (size_t i = 0; i < source->names.count && i < source->cells.count; i++) {
    const bool is_unnamed = source->names.cell[i][0] == '\0';
    if (!is_unnamed || source->cells.cell[i][0] == '\0' || source->was_reported[i]) continue;
    source->was_reported[i] = true;
    warn("column %zu has no name, and is not read", i + 1);
  }
}
