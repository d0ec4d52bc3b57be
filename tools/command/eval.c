/* SPDX-License-Identifier: MIT */
/* Evaluates and prints each case of the command line or of a table. */
#include "eval.h"

#include "evaluate.h"
#include "table/table.h"
#include "warnings.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* A limit, so that memory stays bounded when every row has its own angle. */
enum { KEPT_MODELS = 256 };

static bool print_sweep(options *chosen, capillary_model_cache *cache, const bridge_case *base,
                        problem *why)
{
  const bool with_shape = output_needs_shape(&chosen->csv);
  do {
    bridge_case bridge = *base;
    sweep_apply(&chosen->walk, &bridge);
    case_fill_defaults(&bridge);
    capillary_solution result;
    if (!evaluate_case(cache, &bridge, with_shape, &result, why)) return false;
    if (!output_row(&chosen->csv, &bridge, &result, why)) return false;
  } while (sweep_advance(&chosen->walk));
  return true;
}

static bool check_ranges(const options *chosen, const header *head, problem *why)
{
  const quantity_set both = head->present & chosen->walk.swept;
  if (!both) return true;
  why->line = head->line;
  return fail(why, "%s is both a column and a range; remove one of them",
              quantity_names[set_first(both)]);
}

static bool print_rows(options *chosen, capillary_model_cache *cache, table *source, FILE *stream,
                       problem *why)
{
  const quantity_set supplied = chosen->fixed.given | chosen->walk.swept;
  if (!table_open(source, stream, &chosen->fixed, supplied, why)) return false;
  if (!check_ranges(chosen, &source->rows.head, why)) return false;
  warn_about_header(source);

  bridge_case bridge;
  read_result result;
  while ((result = table_next(source, &bridge, why)) == READ_OK) {
    warn_about_unnamed_columns(source);
    if (!print_sweep(chosen, cache, &bridge, why)) return false;
  }
  if (result == READ_FAILED) return false;
  output_header(&chosen->csv);
  return true;
}

static bool print_table(options *chosen, capillary_model_cache *cache, problem *why)
{
  FILE *stream = strcmp(chosen->input, "-") == 0 ? stdin : fopen(chosen->input, "rb");
  if (!stream) return fail(why, "cannot open it: %s", strerror(errno));
  table *source = malloc(sizeof *source);
  const bool done = source ? print_rows(chosen, cache, source, stream, why)
                           : fail(why, "there is no memory to read it");
  free(source);
  if (stream != stdin) (void)fclose(stream);
  return done;
}

bool run_eval(options *chosen, problem *why)
{
  capillary_model_cache *cache = capillary_model_cache_create(KEPT_MODELS);
  if (!cache) return fail(why, "there is no memory for the models");
  const bool done = chosen->input ? print_table(chosen, cache, why)
                                  : print_sweep(chosen, cache, &chosen->fixed, why);
  capillary_model_cache_destroy(cache);
  return done;
}
