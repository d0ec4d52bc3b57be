/* SPDX-License-Identifier: MIT */
/* A libFuzzer target for the table reader; fuzz.sh builds and runs it. */
#include "cases.h"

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
  require(capillary_set_has(bridge->given, MODEL) == (bridge->law != NULL));
  for (quantity which = GAP; which < NUMERIC_QUANTITY_COUNT; which++) {
    const double value = bridge->value[which];
    require(fabs(value) <= 1e60 || (which == RADIUS2 && value == CAPILLARY_WALL));
  }
}

/* A message is one line of text, and blames no line that the input cannot have. */
static void check_problem(const capillary_problem *why, size_t size)
{
  require(why->text[0] != '\0' && why->line >= 0 && why->line <= (long long)size);
  for (const char *next = why->text; *next != '\0'; next++) require((unsigned char)*next >= ' ');
}

typedef struct input {
  const uint8_t *next;
  size_t left, most; /* in one piece */
} input;

static ptrdiff_t read_piece(void *context, char *buffer, size_t size)
{
  input *rest = context;
  if (size > rest->most) size = rest->most;
  if (size > rest->left) size = rest->left;
  memcpy(buffer, rest->next, size);
  rest->next += size;
  rest->left -= size;
  return (ptrdiff_t)size;
}

static void read_table(input bytes, quantity_set supplied)
{
  const size_t size = bytes.left;
  const bridge_case fixed = {.given = supplied};
  case_reader reader = {.fixed = &fixed, .supplied = supplied};
  const capillary_table_form form = cases_form(&reader);
  capillary_table *source = capillary_table_create((capillary_source){&bytes, read_piece});
  require(source != NULL);
  capillary_problem why = {0};
  capillary_read_result result = CAPILLARY_READ_FAILED;
  if (capillary_table_open(source, &form, &why))
    while ((result = capillary_table_next(source, &why)) == CAPILLARY_READ_OK)
      check_case(&reader.bridge);
  if (result == CAPILLARY_READ_FAILED) check_problem(&why, size);
  capillary_table_destroy(source);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  read_table((input){data, size, SIZE_MAX}, 0);
  /* Here one column is a whole header, and the bytes trickle in as from a pipe. */
  read_table((input){data, size, 3}, capillary_set_of(VOLUME) | capillary_set_of(THETA));
  return 0;
}
