/* SPDX-License-Identifier: MIT */
/* A libFuzzer target for the table reader; fuzz.sh builds and runs it. */
#include "table/table.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool promise)
{
  if (!promise) abort();
}

static void check_case(const bridge_case *bridge)
{
  require((bridge->given & REQUIRED_QUANTITIES) == REQUIRED_QUANTITIES);
  require(set_has(bridge->given, MODEL) == (bridge->law != NULL));
  for (quantity which = GAP; which < NUMERIC_QUANTITY_COUNT; which++) {
    const double value = bridge->value[which];
    require(fabs(value) <= 1e60 || (which == RADIUS2 && value == CAPILLARY_WALL));
  }
}

/* A message is one line of text, and blames no line that was not read. */
static void check_problem(const problem *why, const table *source)
{
  require(why->text[0] != '\0' && why->line >= 0 && why->line <= source->lines.number);
  for (const char *next = why->text; *next != '\0'; next++) require((unsigned char)*next >= ' ');
}

static void read_table(FILE *stream, quantity_set supplied)
{
  static table source;
  const bridge_case fixed = {.given = supplied};
  problem why = {0};
  read_result result = READ_FAILED;
  if (table_open(&source, stream, &fixed, supplied, &why))
    for (bridge_case bridge; (result = table_next(&source, &bridge, &why)) == READ_OK;)
      check_case(&bridge);
  if (result == READ_FAILED) check_problem(&why, &source);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  FILE *stream = fmemopen((void *)data, size, "rb");
  if (!stream) return 0;
  read_table(stream, 0);
  rewind(stream);
  read_table(stream, set_of(VOLUME) | set_of(THETA)); /* where one column is a whole header */
  require(fclose(stream) == 0);
  return 0;
}
