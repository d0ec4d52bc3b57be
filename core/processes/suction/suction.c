/* SPDX-License-Identifier: MIT */
/*
 * The keyword `suction`: every bridge has at once the volume that gives it this suction, as if it
 * were joined to a reservoir. The pores look the same keyword up for their cells.
 */
#include "network/block.h"
#include "processes/suction/volumes.h"
#include "state/transfer.h"

#include <stdlib.h>

enum { SUCTION };

static const capillary_parameter parameters[] = {
    [SUCTION] = {"suction", CAPILLARY_MAY_VARY | CAPILLARY_READ_EARLY, 0, CAPILLARY_LARGEST}, {0}};

/* A bridge is left alone while its suction is this close, which spares most of the look-ups. */
#define CLOSE_ENOUGH 5e-4

static void release(capillary_role *self)
{
  capillary_free_known_tables(*(capillary_known_table **)self->state);
  free(self->state);
}

static void prepare(capillary_system *system, capillary_role *self)
{
  if (!self->state)
    self->state = capillary_extend(&system->call, NULL, 0, 1, sizeof(capillary_known_table *));
  system->needs_suctions = system->volumes_can_grow = true;
  system->volume_setter = system->new_volumes = self;
}

static void find_volumes(capillary_system *system, capillary_role *self,
                         const capillary_group *group, const capillary_batch *bodies,
                         double *volume)
{
  capillary_find_volumes_at(system, self->state, self->values[SUCTION].number, group, bodies,
                            volume);
}

/* The bridges of a block that have strayed from the suction. */
typedef struct strays {
  int place[CAPILLARY_BLOCK_SIZE];
  capillary_lane gap, volume, radius1, radius2, force, area, rupture, pressure;
  capillary_batch batch;
} strays;

static void find_strays(const capillary_block *block, double suction, strays *found)
{
  size_t count = 0;
  for (int k = 0; k < block->count; k++) {
    if (fabs(block->pressure[k] - suction) < CLOSE_ENOUGH * suction) continue;
    found->place[count] = k;
    found->gap[count] = block->gap[k];
    found->volume[count] = block->batch.volume[k];
    found->radius1[count] = block->radius1[k];
    found->radius2[count++] = capillary_second_radius(block, k);
  }
  found->batch = (capillary_batch){.count = count,
                                   .gamma = block->batch.gamma,
                                   .gap = found->gap,
                                   .volume = found->volume,
                                   .radius1 = found->radius1,
                                   .radius2 = block->batch.radius2 ? found->radius2 : NULL,
                                   .force = found->force,
                                   .area = found->area,
                                   .rupture = found->rupture,
                                   .pressure = found->pressure};
}

static void return_strays(const strays *found, capillary_block *block)
{
  for (size_t n = 0; n < found->batch.count; n++) {
    const int k = found->place[n];
    /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): the law wrote through the batch. */
    block->axes.force[k] = found->force[n];
    block->area[k] = found->area[n];
    block->rupture[k] = found->rupture[n];
    block->pressure[k] = found->pressure[n];
  }
}

/* A bridge that can have no volume is given a gap that none spans, and so ruptures as others do. */
static void set_volumes(capillary_system *system, capillary_role *self, capillary_block *block)
{
  strays found;
  find_strays(block, self->values[SUCTION].number, &found);
  const size_t count = found.batch.count;
  if (count == 0) return;
  find_volumes(system, self, block->group, &found.batch, found.volume);
  for (size_t n = 0; n < count; n++) {
    const int k = found.place[n];
    if (found.volume[n] == 0)
      found.gap[n] = block->gap[k] = 10 * block->radius1[k];
    else
      capillary_top_up(system, capillary_bridge_in(&block->group->bridges, block->start + k),
                       found.volume[n] - block->batch.volume[k]);
    found.volume[n] = block->batch.volume[k];
  }
  capillary_evaluate_for(block, &found.batch);
  return_strays(&found, block);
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
                                                     .bridge_volumes = find_volumes,
                                                     .set_volumes = set_volumes};
