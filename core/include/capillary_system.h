/* SPDX-License-Identifier: MIT */
/* Capillary's second public header, for programs that evaluate many kinds of bridge. */
#ifndef CAPILLARY_SYSTEM_H
#define CAPILLARY_SYSTEM_H

#include "capillary.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Laws and models ---------------------------------------------------------------------- */

/*
 * The same law, under the same name, over all the range in which its force stays finite and falls
 * with the gap. It is `law` itself if that has no wider range.
 */
CAPILLARY_API const capillary_law *capillary_law_widened(const capillary_law *law);

/* Models can take seconds to make, so this keeps them. */
typedef struct capillary_model_cache capillary_model_cache;

/*
 * With a `capacity` of 0 it keeps every model. Otherwise a model is good only until the next
 * lookup. Returns NULL if there is no memory.
 */
CAPILLARY_API capillary_model_cache *capillary_model_cache_create(size_t capacity);
CAPILLARY_API void capillary_model_cache_destroy(capillary_model_cache *cache);

/* Finds or makes a model with at least the features of `spec`. */
CAPILLARY_API capillary_status capillary_model_cache_get(capillary_model_cache *cache,
                                                         const capillary_model_spec *spec,
                                                         const capillary_model **model);

#ifdef __cplusplus
}
#endif

#endif
