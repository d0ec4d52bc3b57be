/* SPDX-License-Identifier: MIT */
/*
 * The keyword `suction`: every bridge has at once the volume that gives it this suction, as if it
 * were joined to a reservoir. The pores look the same keyword up for their cells.
 */
#include "liquid/suction.h"
#include "network/block.h"

#include <stdlib.h>

enum { SUCTION };

static const capillary_parameter parameters[] = {
    [SUCTION] = {"suction", CAPILLARY_MAY_VARY | CAPILLARY_READ_EARLY, 0, CAPILLARY_LARGEST}, {0}};

/* A table takes a moment to make, so there is one for each model that has been used. */
typedef struct known_table {
  const capillary_model *model;
  capillary_suction_table *table;
  struct known_table *next;
} known_table;

static const capillary_suction_table *table_for(capillary_system *system, capillary_role *self,
                                                const capillary_model *model)
{
  for (const known_table *known = self->state; known; known = known->next)
    if (known->model == model) return known->table;
  known_table *made = capillary_extend(&system->call, NULL, 0, 1, sizeof *made);
  made->next = self->state;
  self->state = made;
  const capillary_status status = capillary_suction_table_create(model, &made->table);
  if (status != CAPILLARY_OK)
    capillary_fail(&system->call, status, "cannot prepare the volumes for suction: %s",
                   capillary_status_text(status));
  made->model = model;
  return made->table;
}

static void release(capillary_role *self)
{
  for (known_table *known = self->state, *next = NULL; known; known = next) {
    next = known->next;
    capillary_suction_table_destroy(known->table);
    free(known);
  }
}

static void prepare(capillary_system *system, capillary_role *self)
{
  system->model_features |= CAPILLARY_SHAPE;
  system->volume_setter = self;
}

static void find_volumes(capillary_system *system, capillary_role *self,
                         const capillary_group *group, const capillary_batch *bodies,
                         double *volume)
{
  if (group->liquid->gamma == 0) { /* without surface tension nothing holds a suction */
    for (size_t k = 0; k < bodies->count; k++) volume[k] = 0;
    return;
  }
  const capillary_suction_batch batch = {
      bodies->count, group->liquid->gamma, self->values[SUCTION].number,
      bodies->gap,   bodies->radius1,      bodies->radius2,
      volume};
  const capillary_status status =
      capillary_suction_volumes(table_for(system, self, group->wetting.model), &batch);
  if (status != CAPILLARY_OK)
    capillary_fail(&system->call, status,
                   "cannot find the bridges' volumes on step %lld: %s. If the motion has become "
                   "unstable, shorten the time step",
                   (long long)system->scene.step, capillary_status_text(status));

  const double *radius2 = bodies->radius2 ? bodies->radius2 : bodies->radius1;
  for (size_t k = 0; k < bodies->count; k++) {
    const double radius = capillary_mean_radius(bodies->radius1[k], radius2[k]);
    if (volume[k] < system->rules.dry * radius * radius * radius) volume[k] = 0;
  }
}

static void describe(capillary_system *system, capillary_role *self)
{
  capillary_log(system, "  suction %g is imposed, and sets the volumes",
                self->values[SUCTION].number);
}

const capillary_process capillary_process_suction = {.name = "suction",
                                                     .version = 1,
                                                     .parameters = parameters,
                                                     .prepare = prepare,
                                                     .release = release,
                                                     .describe = describe,
                                                     .bridge_volumes = find_volumes};
