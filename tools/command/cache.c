/* SPDX-License-Identifier: MIT */
#include "cache.h"

static bool serves(const capillary_model_spec *held, const capillary_model_spec *wanted)
{
  return held->theta1 == wanted->theta1 && held->theta2 == wanted->theta2 &&
         held->law == wanted->law && (held->features & wanted->features) == wanted->features;
}

/*
 * A full cache drops a model at random. Dropping the oldest would miss on every row of a table
 * that cycles through a few more angles than fit.
 */
static size_t free_slot(model_cache *cache)
{
  if (cache->count < CACHE_CAPACITY) return cache->count++;
  cache->random_state = cache->random_state * 1664525U + 1013904223U;
  const size_t slot = (cache->random_state >> 16U) % CACHE_CAPACITY;
  capillary_model_destroy(cache->models[slot]);
  return slot;
}

capillary_status cache_get(model_cache *cache, const capillary_model_spec *spec,
                           const capillary_model **model)
{
  for (size_t slot = 0; slot < cache->count; slot++) {
    if (serves(&cache->specs[slot], spec)) {
      *model = cache->models[slot];
      return CAPILLARY_OK;
    }
  }
  capillary_model *made = NULL;
  const capillary_status status = capillary_model_create(spec, &made);
  if (status != CAPILLARY_OK) return status;
  const size_t slot = free_slot(cache);
  cache->specs[slot] = *spec;
  cache->models[slot] = made;
  *model = made;
  return CAPILLARY_OK;
}

void cache_clear(model_cache *cache)
{
  while (cache->count > 0) capillary_model_destroy(cache->models[--cache->count]);
}
