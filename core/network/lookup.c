/* SPDX-License-Identifier: MIT */
/*
 * Answers for the force between two given particles. A host may ask on either particle's rank,
 * which need not be the one that has the bridge, so bridges can be copied across first.
 */
#include "network/queries.h"
#include "state/ranks.h"

#include <stdlib.h>

static capillary_keyed_bridge keyed(const capillary_system *system, int i, int j, double volume)
{
  const capillary_key a = system->particles.at[i].key, b = system->particles.at[j].key;
  return (capillary_keyed_bridge){a < b ? a : b, a < b ? b : a, volume};
}

static capillary_keyed_bridge keyed_row(const capillary_system *system,
                                        const capillary_edges *bridges, size_t row)
{
  return keyed(system, bridges->ends[row].first, bridges->ends[row].second,
               bridges->field[CAPILLARY_BRIDGE_VOLUME][row]);
}

static int by_keys(const void *a, const void *b)
{
  const capillary_keyed_bridge *first = a, *second = b;
  if (first->low != second->low) return first->low < second->low ? -1 : 1;
  return (first->high > second->high) - (first->high < second->high);
}

static double *find_owners(capillary_system *system)
{
  const int all = system->scene.owned + system->scene.ghosts;
  double *owner = capillary_scratch(&system->call, all, sizeof *owner);
  for (int i = 0; i < system->scene.owned; i++) owner[i] = system->host.rank;
  capillary_copy_arrays_to_ghosts(system, &owner, 1);
  return owner;
}

void capillary_share_bridges(capillary_system *system)
{
  capillary_forget_keyed_bridges(system);
  if (system->host.ranks == 1) return;
  const double *owner = find_owners(system);
  size_t most = 0, count = 0;
  FOR_EACH_GROUP (group, system) most += group->bridges.count;
  capillary_keyed_bridge *copies = capillary_scratch(&system->call, most, sizeof *copies);
  int *ranks = capillary_scratch(&system->call, most, sizeof *ranks);
  FOR_EACH_GROUP (group, system)
    for (size_t k = 0; k < group->bridges.count && !group->wall; k++) {
      const capillary_ends ends = group->bridges.ends[k];
      const int rank = (int)owner[ends.first > ends.second ? ends.first : ends.second];
      if (rank == system->host.rank) continue;
      copies[count] = keyed_row(system, &group->bridges, k);
      ranks[count++] = rank;
    }
  copies = capillary_route(system, copies, sizeof *copies, ranks, &count);
  for (size_t k = 0; k < count; k++)
    CAPILLARY_PUSH(&system->call, system->keyed_bridges, copies[k]);
  system->has_shared_keyed = true;
}

/* This waits for the first question, since most steps bring none. */
static void add_own_bridges(capillary_system *system)
{
  FOR_EACH_GROUP (group, system)
    for (size_t k = 0; k < group->bridges.count && !group->wall; k++)
      CAPILLARY_PUSH(&system->call, system->keyed_bridges, keyed_row(system, &group->bridges, k));
  CAPILLARY_RESERVE(&system->call, system->keyed_bridges, 1); /* qsort takes no NULL */
  qsort(system->keyed_bridges.at, system->keyed_bridges.count, sizeof(capillary_keyed_bridge),
        by_keys);
  system->has_own_keyed = true;
}

static bool would_know_of_bridge(const capillary_system *system, int i, int j)
{
  const int owned = system->scene.owned;
  const int holder =
      capillary_holds(system->particles.at[i].key, system->particles.at[j].key) ? i : j;
  return system->host.ranks == 1 || holder < owned ||
         (system->has_shared_keyed && (i < owned || j < owned));
}

static const capillary_group *group_between(const capillary_system *system, int a, int b)
{
  FOR_EACH_GROUP (group, system)
    if (group->type1 == a && group->type2 == b) return group;
  return NULL;
}

double capillary_attraction(capillary_system *system, int i, int j, double distance)
{
  const capillary_scene *scene = &system->scene;
  if (scene->type[i] > scene->type[j]) return capillary_attraction(system, j, i, distance);
  const capillary_group *group = group_between(system, scene->type[i], scene->type[j]);
  if (!group) return 0;
  if (!system->has_own_keyed) add_own_bridges(system);
  const capillary_keyed_bridge wanted = keyed(system, i, j, 0);
  const capillary_keyed_bridge *found = bsearch(
      &wanted, system->keyed_bridges.at, system->keyed_bridges.count, sizeof wanted, by_keys);
  if (!found && !would_know_of_bridge(system, i, j))
    capillary_fail(&system->call, CAPILLARY_NOT_PREPARED,
                   "the force between particles %lld and %lld was asked of a rank that does not "
                   "have their bridge",
                   (long long)capillary_id(system, i), (long long)capillary_id(system, j));
  if (!found) return 0;

  const double gap = distance - (scene->radius[i] + scene->radius[j]);
  double force = 0;
  const capillary_batch batch = {.count = 1,
                                 .gamma = group->liquid->gamma,
                                 .gap = &gap,
                                 .volume = &found->volume,
                                 .radius1 = &scene->radius[i],
                                 .radius2 = &scene->radius[j],
                                 .force = &force};
  capillary_evaluate(group->wetting.model, &batch); /* the step has evaluated it: it cannot fail */
  return force;
}
