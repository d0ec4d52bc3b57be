/* SPDX-License-Identifier: MIT */
/* The names that people give to columns. docs/command.md lists them. */
#include "names.h"

#include <string.h>

typedef struct spelling {
  const char *text;
  quantity meaning;
  capillary_likeness match;
  bool is_diameter;
} spelling;

/* As capillary_plain_name leaves them. A 1 or a 2 may follow the name of a radius or an angle. */
static const spelling spellings[] = {
    {"gap", GAP, CAPILLARY_OWN_NAME, false},
    {"separation", GAP, CAPILLARY_SYMBOL, false},
    {"volume", VOLUME, CAPILLARY_OWN_NAME, false},
    {"liquidvolume", VOLUME, CAPILLARY_SYNONYM, false},
    {"bridgevolume", VOLUME, CAPILLARY_SYNONYM, false},
    {"vol", VOLUME, CAPILLARY_SYMBOL, false},
    {"v", VOLUME, CAPILLARY_SYMBOL, false},
    {"gamma", GAMMA, CAPILLARY_OWN_NAME, false},
    {"\u03B3", GAMMA, CAPILLARY_SYNONYM, false}, /* gamma */
    {"surfacetension", GAMMA, CAPILLARY_SYNONYM, false},
    {"tension", GAMMA, CAPILLARY_SYNONYM, false},
    {"sigma", GAMMA, CAPILLARY_SYMBOL, false},
    {"\u03C3", GAMMA, CAPILLARY_SYMBOL, false}, /* sigma */
    {"\u0393", GAMMA, CAPILLARY_SYMBOL, false}, /* capital gamma */
    {"radius", RADIUS, CAPILLARY_OWN_NAME, false},
    {"radii", RADIUS, CAPILLARY_SYNONYM, false},
    {"particleradius", RADIUS, CAPILLARY_SYNONYM, false},
    {"r", RADIUS, CAPILLARY_SYMBOL, false},
    {"diameter", RADIUS, CAPILLARY_SYNONYM, true},
    {"particlediameter", RADIUS, CAPILLARY_SYNONYM, true},
    {"diam", RADIUS, CAPILLARY_SYMBOL, true},
    {"d", RADIUS, CAPILLARY_AMBIGUOUS, true},
    {"theta", THETA, CAPILLARY_OWN_NAME, false},
    {"\u03B8", THETA, CAPILLARY_SYNONYM, false}, /* theta */
    {"\u03D1", THETA, CAPILLARY_SYNONYM, false}, /* its cursive form */
    {"\u0398", THETA, CAPILLARY_SYNONYM, false}, /* its capital */
    {"contactangle", THETA, CAPILLARY_SYNONYM, false},
    {"angle", THETA, CAPILLARY_SYMBOL, false},
    {"model", MODEL, CAPILLARY_OWN_NAME, false},
    {"law", MODEL, CAPILLARY_SYMBOL, false},
};

static bool starts_with(const char *text, const char *start)
{
  return strncmp(text, start, strlen(start)) == 0;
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
static capillary_column_name judge(const spelling *start, const char *rest)
{
  capillary_column_name name = {start->match, start->meaning, start->is_diameter, false};
  const bool is_angle = name.quantity == THETA;
  if ((is_angle || name.quantity == RADIUS) && (*rest == '1' || *rest == '2')) {
    if (*rest == '2') name.quantity = is_angle ? THETA2 : RADIUS2;
    rest++;
  }
  if (*rest == '\0' || (is_angle && says_degrees(rest))) return name;

  const size_t opener = strspn(rest, unit_openers);
  name.is_in_other_unit = is_angle && starts_with(rest + opener, "rad");
  name.match = capillary_likeness_with(start->match, rest);
  return name;
}

capillary_column_name name_classify(const char *cell)
{
  char text[48];
  capillary_plain_name(cell, text, sizeof text);
  capillary_column_name best = {.match = CAPILLARY_UNRELATED};
  for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++) {
    if (!starts_with(text, spellings[i].text)) continue;
    const capillary_column_name name = judge(&spellings[i], text + strlen(spellings[i].text));
    if (name.match > best.match) best = name;
  }
  return best;
}

const char *name_to_suggest(capillary_column_name name)
{
  if (!name.is_other_measure) return quantity_names[name.quantity];
  return name.quantity == RADIUS2 ? "diameter2" : "diameter";
}
