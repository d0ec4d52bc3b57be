/* SPDX-License-Identifier: MIT */
/* Tells the user, on standard error, of all in a table that is not used or is read by a guess. */
#include "warnings.h"

#include "names.h"

#include <stdarg.h>
#include <stdio.h>

__attribute__((format(printf, 1, 2))) static void warn(const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  (void)fputs("capillary: warning: ", stderr);
  (void)vfprintf(stderr, format, arguments);
  (void)fputc('\n', stderr);
  va_end(arguments);
}

static bool has_default(const capillary_header *head, quantity_set supplied, quantity which)
{
  return !capillary_set_has(head->present | supplied, which);
}

static void warn_about_read_column(quantity_set supplied, const char *text,
                                   capillary_column_name name)
{
  const char *own_name = quantity_names[name.quantity];
  if (capillary_set_has(supplied, name.quantity))
    warn("the column %s overrides --%s", own_name, own_name);
  if (name.match == CAPILLARY_SYMBOL)
    warn("the column \"%s\" is read as %s%s; rename it if it is something else", text,
         name.is_other_measure ? "twice the " : "", own_name);
}

static void warn_about_unread_column(const capillary_header *head, quantity_set supplied,
                                     const char *text, capillary_column_name name)
{
  const char *own_name = quantity_names[name.quantity];
  if (name.match == CAPILLARY_UNRELATED)
    warn("the column \"%s\" is not read", text);
  else if (capillary_set_has(head->present, name.quantity))
    warn("the column \"%s\" is not read; %s comes from column %zu", text, own_name,
         head->column[name.quantity] + 1);
  else if (!has_default(head, supplied, name.quantity))
    warn("the column \"%s\" is not read; %s comes from --%s", text, own_name, own_name);
  else if (name.match == CAPILLARY_AMBIGUOUS)
    warn("the column \"%s\" is not read, so %s has its default; it could be a distance, so if it "
         "is a diameter, name it %s",
         text, own_name, name_to_suggest(name));
  else
    warn("the column \"%s\" is not read, so %s has its default; to have it read, name it %s", text,
         own_name, name_to_suggest(name));
}

static void warn_about_settings(const capillary_table *source, quantity_set supplied)
{
  for (quantity which = GAP; which < QUANTITY_COUNT; which++) {
    const long long line = capillary_table_setting_line(source, which);
    if (line > 0 && has_default(capillary_table_header(source), supplied, which))
      warn("line %lld is not read, so %s has its default; give --%s, or add a column", line,
           quantity_names[which], quantity_names[which]);
  }
}

void warn_about_header(const capillary_table *source, quantity_set supplied)
{
  const capillary_header *head = capillary_table_header(source);
  warn_about_settings(source, supplied);
  for (size_t i = 0; i < head->width; i++) {
    const char *cell = capillary_table_name(source, i);
    if (*cell == '\0') continue;
    const capillary_column_name name = name_classify(cell);
    if (capillary_set_has(head->present, name.quantity) && head->column[name.quantity] == i)
      warn_about_read_column(supplied, capillary_excerpt_of(cell).text, name);
    else
      warn_about_unread_column(head, supplied, capillary_excerpt_of(cell).text, name);
  }
}

void warn_about_unnamed_columns(const capillary_table *source, bool *was_reported)
{
  for (size_t i = 0; capillary_table_name(source, i) && capillary_table_cell(source, i); i++) {
    const bool is_unnamed = *capillary_table_name(source, i) == '\0';
    if (!is_unnamed || *capillary_table_cell(source, i) == '\0' || was_reported[i]) continue;
    was_reported[i] = true;
    warn("column %zu has no name, and is not read", i + 1);
  }
}
