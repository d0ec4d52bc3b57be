/* SPDX-License-Identifier: MIT */
/* The names that people give to columns. docs/command.md lists them. */
#include "table/names.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

typedef struct spelling {
  const char *text;
  quantity meaning;
  likeness match;
  bool is_diameter;
} spelling;

/* As `normalise` leaves them. A 1 or a 2 may follow the name of a radius or an angle. */
static const spelling spellings[] = {
    {"gap", GAP, OWN_NAME, false},
    {"separation", GAP, SYMBOL, false},
    {"volume", VOLUME, OWN_NAME, false},
    {"liquidvolume", VOLUME, SYNONYM, false},
    {"bridgevolume", VOLUME, SYNONYM, false},
    {"vol", VOLUME, SYMBOL, false},
    {"v", VOLUME, SYMBOL, false},
    {"gamma", GAMMA, OWN_NAME, false},
    {"\u03B3", GAMMA, SYNONYM, false}, /* gamma */
    {"surfacetension", GAMMA, SYNONYM, false},
    {"tension", GAMMA, SYNONYM, false},
    {"sigma", GAMMA, SYMBOL, false},
    {"\u03C3", GAMMA, SYMBOL, false}, /* sigma */
    {"\u0393", GAMMA, SYMBOL, false}, /* capital gamma */
    {"radius", RADIUS, OWN_NAME, false},
    {"radii", RADIUS, SYNONYM, false},
    {"particleradius", RADIUS, SYNONYM, false},
    {"r", RADIUS, SYMBOL, false},
    {"diameter", RADIUS, SYNONYM, true},
    {"particlediameter", RADIUS, SYNONYM, true},
    {"diam", RADIUS, SYMBOL, true},
    {"d", RADIUS, AMBIGUOUS, true},
    {"theta", THETA, OWN_NAME, false},
    {"\u03B8", THETA, SYNONYM, false}, /* theta */
    {"\u03D1", THETA, SYNONYM, false}, /* its cursive form */
    {"\u0398", THETA, SYNONYM, false}, /* its capital */
    {"contactangle", THETA, SYNONYM, false},
    {"angle", THETA, SYMBOL, false},
    {"model", MODEL, OWN_NAME, false},
    {"law", MODEL, SYMBOL, false},
};

static bool starts_with(const char *text, const char *start)
{
  return strncmp(text, start, strlen(start)) == 0;
}

/* In lower case, without spaces, dashes, underscores and LaTeX's marks, and cut to fit. */
static void normalise(const char *cell, char *name, size_t size)
{
  size_t length = 0;
  for (; *cell != '\0' && length + 1 < size; cell++) {
    if (starts_with(cell, "\u2081") || starts_with(cell, "\u2082")) { /* subscripts 1 and 2 */
      name[length++] = starts_with(cell, "\u2081") ? '1' : '2';
      cell += strlen("\u2081") - 1;
    } else if (starts_with(cell, "\u00A0")) { /* a no-break space */
      cell++;
    } else if (!strchr(" \n-_$\\{}", *cell)) {
      name[length++] = (char)tolower((unsigned char)*cell);
    }
  }
  name[length] = '\0';
}

static const char unit_openers[] = "([/";

static bool says_degrees(const char *unit)
{
  static const char *const degrees[] = {"deg", "degree", "degrees", "\xC2\xB0", "\xB0"};
  unit += strspn(unit, unit_openers);
  const size_t length = strcspn(unit, ")]");
  for (size_t i = 0; i < sizeof degrees / sizeof *degrees; i++)
    if (strlen(degrees[i]) == length && strncmp(unit, degrees[i], length) == 0) return true;
  return false;
}

/* Judges a name that starts with a spelling by the rest of it. */
static column_name judge(const spelling *start, const char *rest)
{
  column_name name = {start->match, start->meaning, start->is_diameter, false};
  const bool is_angle = name.meaning == THETA;
  if ((is_angle || name.meaning == RADIUS) && (*rest == '1' || *rest == '2')) {
    if (*rest == '2') name.meaning = is_angle ? THETA2 : RADIUS2;
    rest++;
  }
  if (*rest == '\0' || (is_angle && says_degrees(rest))) return name;

  const size_t opener = strspn(rest, unit_openers);
  name.in_radians = is_angle && starts_with(rest + opener, "rad");
  if (start->match >= SYNONYM)
    name.match = opener > 0 ? HAS_UNIT : RESEMBLES;
  else /* many words start with r or d */
    name.match = opener > 0 ? RESEMBLES : UNRELATED;
  return name;
}

column_name name_classify(const char *cell)
{
  char text[48];
  normalise(cell, text, sizeof text);
  column_name best = {.match = UNRELATED};
  for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++) {
    if (!starts_with(text, spellings[i].text)) continue;
    const column_name name = judge(&spellings[i], text + strlen(spellings[i].text));
    if (name.match > best.match) best = name;
  }
  return best;
}

const char *name_to_suggest(column_name name)
{
  if (!name.is_diameter) return quantity_names[name.meaning];
  return name.meaning == RADIUS2 ? "diameter2" : "diameter";
}

static bool is_linking_word(const char *word, size_t length)
{
  static const char *const words[] = {"against", "and",  "are", "as",     "at", "by",   "for",
                                      "in",      "is",   "not", "of",     "or", "over", "same",
                                      "the",     "then", "to",  "versus", "vs", "with"};
  for (size_t i = 0; i < sizeof words / sizeof *words; i++)
    if (strlen(words[i]) == length && strncasecmp(word, words[i], length) == 0) return true;
  return false;
}

bool is_prose(const char *text)
{
  static const char between_words[] = " \t,;.";
  while (*text != '\0') {
    const size_t length = strcspn(text, between_words);
    if (is_linking_word(text, length)) return true;
    text += length + strspn(text + length, between_words);
  }
  return false;
}
