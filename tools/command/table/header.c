/* SPDX-License-Identifier: MIT */
#include "table/header.h"

#include <ctype.h>
#include <string.h>

typedef enum likeness {
  UNRELATED,
  RESEMBLES, /* radius_mm, sigma */
  HAS_UNIT,  /* radius (mm) */
  NAMES      /* Radius, radius 1, theta (deg) */
} likeness;

typedef struct spelling {
  const char *text;
  quantity meaning;
} spelling;

/* A name comes before those that it starts with. */
static const spelling names[] = {{"gap", GAP},         {"volume", VOLUME},  {"gamma", GAMMA},
                                 {"radius2", RADIUS2}, {"radius1", RADIUS}, {"radius", RADIUS},
                                 {"theta2", THETA2},   {"theta1", THETA},   {"theta", THETA},
                                 {"model", MODEL}};

/* What people may write for a quantity that has a default. Too vague to be read as it. */
static const spelling synonyms[] = {
    {"r", RADIUS},    {"r1", RADIUS}, {"r2", RADIUS2},          {"diameter", RADIUS},
    {"sigma", GAMMA}, {"law", MODEL}, {"surfacetension", GAMMA}};

/* In lower case, without spaces, dashes and underscores, and cut to fit. */
static void normalise(const char *cell, char *name, size_t size)
{
  size_t length = 0;
  for (; *cell != '\0' && length + 1 < size; cell++)
    if (!strchr(" \n-_", *cell)) name[length++] = (char)tolower((unsigned char)*cell);
  name[length] = '\0';
}

static bool says_degrees(const char *unit)
{
  static const char *const spellings[] = {"deg", "degree", "degrees", "\xC2\xB0", "\xB0"};
  unit += strspn(unit, "([/");
  const size_t length = strcspn(unit, ")]");
  for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++)
    if (strlen(spellings[i]) == length && strncmp(unit, spellings[i], length) == 0) return true;
  return false;
}

static likeness classify(const char *cell, quantity *meaning)
{
  char name[32];
  normalise(cell, name, sizeof name);
  for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
    const size_t length = strlen(names[i].text);
    if (strncmp(name, names[i].text, length) != 0) continue;
    *meaning = names[i].meaning;
    const char *rest = name + length;
    if (*rest == '\0' || ((*meaning == THETA || *meaning == THETA2) && says_degrees(rest)))
      return NAMES;
    return strchr("([/", *rest) ? HAS_UNIT : RESEMBLES;
  }
  name[strcspn(name, "([/")] = '\0';
  for (size_t i = 0; i < sizeof synonyms / sizeof *synonyms; i++) {
    *meaning = synonyms[i].meaning;
    if (strcmp(name, synonyms[i].text) == 0) return RESEMBLES;
  }
  return UNRELATED;
}

static int count_members(quantity_set set)
{
  int count = 0;
  for (quantity which = GAP; which < QUANTITY_COUNT; which++) count += set_has(set, which);
  return count;
}

static void refuse_unread(header *head, quantity which)
{
  const char *name = quantity_names[which];
  if (set_has(head->resembled, which))
    fail(&head->fault,
         "column \"%s\" is not read, as units are not converted; name it %s, with angles in "
         "degrees and all else in one system of units",
         head->resembling_name[which].text, name);
  else
    fail(&head->fault, "the header has no column %s; add one, or give --%s", name, name);
}

static void interpret(header *head, const cell_list *cells, char separator, quantity_set supplied)
{
  *head = (header){.separator = separator, .width = cells->count};
  quantity_set with_unit = 0;
  for (size_t i = 0; i < cells->count; i++) {
    number ignored;
    head->has_number |= number_parse(cells->cell[i], &ignored) == NULL;
    quantity which = GAP;
    const likeness match = classify(cells->cell[i], &which);
    if (match == NAMES && set_has(head->present, which)) {
      fail(&head->fault, "columns %zu and %zu are both %s; remove or rename one",
           head->column[which] + 1, i + 1, quantity_names[which]);
    } else if (match == NAMES) {
      head->present |= set_of(which);
      head->column[which] = i;
    } else if (match != UNRELATED && !set_has(with_unit, which)) {
      head->resembled |= set_of(which);
      head->resembling_name[which] = excerpt_of(cells->cell[i]);
      if (match == HAS_UNIT) with_unit |= set_of(which);
    }
  }
  head->name_count = count_members(head->present | with_unit);

  const quantity_set absent = ~(head->present | supplied);
  head->resembled &= absent;
  const quantity_set unread = absent & (with_unit | REQUIRED_QUANTITIES);
  if (unread) refuse_unread(head, set_first(unread));
}

/* The separator that brings out the most names. Spaces come last, since names may have them. */
static char find_separator(const char *text, cell_list *cells, quantity_set supplied)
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
  return (char)(best.name_count > 0 ? best.separator : '\0');
}

bool header_read(header *head, line_reader *lines, cell_list *cells, quantity_set supplied,
                 problem *why)
{
  /* NumPy, gnuplot and LAMMPS write their headers as comments. */
  const size_t offset = strspn(lines->text, "# ");
  const char separator = find_separator(lines->text + offset, cells, supplied);
  const long long line = lines->number;
  *head = (header){0};
  if (separator == '\0') return true;

  if (!cells_read(cells, lines, offset, separator, why)) return false;
  interpret(head, cells, separator, supplied);
  head->line = head->fault.line = line;
  head->commented = memchr(lines->text, '#', offset) != NULL;
  return true;
}
