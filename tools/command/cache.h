/* SPDX-License-Identifier: MIT */
/* The models made so far. Making one takes far longer than a row, but memory must stay bounded. */
#ifndef COMMAND_CACHE_H
#define COMMAND_CACHE_H

#include "capillary.h"

enum { CACHE_CAPACITY = 256 };

/* Starts as all zeros. */
typedef struct model_cache {
  size_t count;
  uint32_t random_state;
  capillary_model_spec specs[CACHE_CAPACITY];
  capillary_model *models[CACHE_CAPACITY];
} model_cache;

/* Finds or makes a model, which is good until the next call. */
capillary_status cache_get(model_cache *cache, const capillary_model_spec *spec,
                           const capillary_model **model);

void cache_clear(model_cache *cache);

#endif
