/* SPDX-License-Identifier: MIT */
/*
 * Bridges on one grain exchange liquid, after Mani, Kadau and Herrmann: each pair of them passes
 * K (p1 - p2). For one of n partners that sums to n K (p - mean p), so a grain needs only sums.
 */
#include "processes/flow/flow.h"

/* The mean suction is weighted as if a grain had so many partners, before their number is known. */
#define USUAL_PARTNERS 6

/* A grain whose new contact got no bridge takes this share of each of its bridges, as a seed. */
#define SEED_SHARE 0.01

/* In place of a grain's number of partners, while it collects a seed. */
#define SEEDING (-1.0)

/* A free film has no suction however much it gives. In a pore it has the cell's. */
static capillary_flowing_bridge film_as_partner(const capillary_system *system, int i)
{
  if (!system->submersion.is_used) return (capillary_flowing_bridge){.capacity = HUGE_VAL};
  return (capillary_flowing_bridge){
      .suction = system->particles.field[system->submersion.suction][i],
      .capacity = system->particles.field[system->submersion.compliance][i]};
}

/* ---- The mean suction of each grain --------------------------------------------------------- */

void capillary_start_exchange(capillary_flow *flow, double conductance)
{
  flow->conductance = conductance;
  flow->bridges.count = 0;
  capillary_zero_for_all(flow->system, &flow->partners);
  capillary_zero_for_all(flow->system, &flow->weight);
  capillary_zero_for_all(flow->system, &flow->mean_suction);
}

static inline void add_partner(const capillary_flow *flow, int i, capillary_flowing_bridge partner,
                               double conductance)
{
  const double weight = capillary_smaller(conductance, partner.capacity * (0.5 / USUAL_PARTNERS));
  flow->partners.at[i]++;
  flow->weight.at[i] += weight;
  flow->mean_suction.at[i] += weight * partner.suction;
}

/* Each bridge gets its place in the list, because the rows change when other bridges end. */
void capillary_note_flowing_bridges(capillary_flow *flow, const capillary_block *block)
{
  CAPILLARY_RESERVE(&flow->system->call, flow->bridges, flow->bridges.count + block->count);
  capillary_flowing_bridge *noted = flow->bridges.at + flow->bridges.count;
  double *place = block->group->bridges.field[flow->role->column[PLACE_IN_LIST]] + block->start;
  const double first = (double)flow->bridges.count, conductance = flow->conductance,
               dry = flow->system->rules.dry;
  capillary_scales scales;
  capillary_find_scales(block, &scales);
  for (int k = 0; k < block->count; k++) {
    const capillary_flowing_bridge bridge = {.suction = block->pressure[k],
                                             .capacity = scales.capacity[k],
                                             .smallest = dry * scales.cube[k],
                                             .largest = scales.largest[k]};
    noted[k] = bridge;
    place[k] = first + k;
    if (capillary_is_overstretched(block, k)) continue;
    add_partner(flow, block->ends[k].first, bridge, conductance);
    if (!block->group->wall) add_partner(flow, block->ends[k].second, bridge, conductance);
  }
  flow->bridges.count += block->count;
}

static void find_mean_suctions(capillary_flow *flow)
{
  capillary_system *system = flow->system;
  double *const sums[] = {flow->partners.at, flow->mean_suction.at, flow->weight.at};
  capillary_add_arrays_to_owners(system, sums, 3);
  const double *film = system->particles.field[CAPILLARY_FILM],
               *thirst = system->particles.field[system->thirst];
  for (int i = 0; i < system->scene.owned; i++) {
    if (film[i] > 0) add_partner(flow, i, film_as_partner(system, i), flow->conductance);
    if (flow->weight.at[i] > 0) flow->mean_suction.at[i] /= flow->weight.at[i];
    if (thirst[i] > film[i]) flow->partners.at[i] = SEEDING;
  }
  capillary_copy_arrays_to_ghosts(system, sums, 2);
}

/* ---- Wishes -------------------------------------------------------------------------------- */

/* However long the step, a partner goes at most halfway to the mean suction of each of its grains.
 */
static inline double wish_of(const capillary_flow *flow, int i, capillary_flowing_bridge partner,
                             double conductance)
{
  return capillary_smaller(flow->partners.at[i] * conductance, partner.capacity / 2) *
         (partner.suction - flow->mean_suction.at[i]);
}

/* Half of all wishes are offers, in no order, so this is written without a branch on the sign. */
static inline void add_wish(const capillary_flow *flow, int i, double wish)
{
  flow->wanted.at[i] += (fabs(wish) + wish) / 2;
  flow->offered[0].at[i] += (fabs(wish) - wish) / 2;
}

static void offer_what_is_carried(const capillary_flow *flow, int i, capillary_holding of,
                                  double wish)
{
  const capillary_layout *layout = &flow->system->layout;
  for (int c = 1; c < layout->carried_count && wish < 0; c++)
    flow->offered[c].at[i] += capillary_carried_in(layout, of, c, -wish);
}

static inline double wish_of_bridge(const capillary_flow *flow, int i,
                                    capillary_flowing_bridge bridge, double volume,
                                    double conductance)
{
  const double room = capillary_larger(bridge.largest - volume, 0) / 2,
               spare = capillary_larger(volume - bridge.smallest, 0) / 4;
  const double wish = flow->partners.at[i] == SEEDING ? -SEED_SHARE * volume
                                                      : wish_of(flow, i, bridge, conductance);
  return capillary_larger(capillary_smaller(wish, room), -spare);
}

static void add_wishes_of_bridges(const capillary_flow *flow, const capillary_group *group)
{
  const capillary_edges *bridges = &group->bridges;
  const double *place = bridges->field[flow->role->column[PLACE_IN_LIST]],
               *volume = bridges->field[CAPILLARY_BRIDGE_VOLUME];
  const double conductance = flow->conductance;
  const bool is_pure = flow->system->layout.carried_count == 1;
  for (size_t row = 0; row < bridges->count; row++) {
    capillary_flowing_bridge *noted = &flow->bridges.at[(int64_t)place[row]];
    const int i = bridges->ends[row].first, j = group->wall ? i : bridges->ends[row].second;
    const double of_first = wish_of_bridge(flow, i, *noted, volume[row], conductance);
    const double of_second =
        group->wall ? 0 : wish_of_bridge(flow, j, *noted, volume[row], conductance);
    noted->wish[0] = of_first;
    noted->wish[1] = of_second;
    add_wish(flow, i, of_first);
    add_wish(flow, j, of_second);
    if (is_pure) continue;
    offer_what_is_carried(flow, i, (capillary_holding){bridges->field, row, true}, of_first);
    offer_what_is_carried(flow, j, (capillary_holding){bridges->field, row, true}, of_second);
  }
}

static double wish_of_film(const capillary_flow *flow, int i)
{
  const capillary_system *system = flow->system;
  const double film = system->particles.field[CAPILLARY_FILM][i];
  if (flow->partners.at[i] == SEEDING) return system->particles.field[system->thirst][i] - film;
  return film > 0 ? capillary_larger(
                        wish_of(flow, i, film_as_partner(system, i), flow->conductance), -film)
                  : 0;
}

/* ---- Each grain's pool --------------------------------------------------------------------- */

static capillary_pool pool_of(const capillary_flow *flow, int i)
{
  capillary_pool pool = {.wanted = flow->wanted.at[i]};
  for (int c = 0; c < flow->system->layout.carried_count; c++)
    pool.offered.amount[c] = flow->offered[c].at[i];
  return pool;
}

static void close_pools_and_settle_films(const capillary_flow *flow)
{
  const capillary_system *system = flow->system;
  const capillary_layout *layout = &system->layout;
  for (int i = 0; i < system->scene.owned; i++) {
    const capillary_holding film = {system->particles.field, i, false};
    const double wish = wish_of_film(flow, i);
    system->particles.field[system->thirst][i] = 0;
    add_wish(flow, i, wish);
    offer_what_is_carried(flow, i, film, wish);
    const double larger_side = capillary_larger(flow->wanted.at[i], flow->offered[0].at[i]);
    if (larger_side == 0) continue;
    flow->wanted.at[i] /= larger_side;
    for (int c = 0; c < layout->carried_count; c++) flow->offered[c].at[i] /= larger_side;
    if (wish == 0) continue;
    const capillary_pool pool = pool_of(flow, i);
    capillary_parcel change = {{0}};
    capillary_settle_wish(layout, &pool, film, wish, &change);
    capillary_change_holding(layout, film, &change);
  }
}

static void settle_laden_bridge(const capillary_flow *flow, capillary_holding bridge,
                                const int grains[2], const double wishes[2])
{
  capillary_parcel change = {{0}};
  for (int end = 0; end < 2; end++) {
    const capillary_pool pool = pool_of(flow, grains[end]);
    capillary_settle_wish(&flow->system->layout, &pool, bridge, wishes[end], &change);
  }
  capillary_change_holding(&flow->system->layout, bridge, &change);
}

static inline double granted(const capillary_flow *flow, int i, double wish)
{
  return ((fabs(wish) + wish) * flow->offered[0].at[i] - (fabs(wish) - wish) * flow->wanted.at[i]) /
         2;
}

static void settle_bridges(const capillary_flow *flow, const capillary_group *group)
{
  const capillary_edges *bridges = &group->bridges;
  double *place = bridges->field[flow->role->column[PLACE_IN_LIST]],
         *volume = bridges->field[CAPILLARY_BRIDGE_VOLUME];
  const bool is_pure = flow->system->layout.carried_count == 1;
  for (size_t row = 0; row < bridges->count; row++) {
    const double *wish = flow->bridges.at[(int64_t)place[row]].wish;
    const int i = bridges->ends[row].first, j = group->wall ? i : bridges->ends[row].second;
    place[row] = 0; /* restart files would keep it */
    if (is_pure)
      volume[row] += granted(flow, i, wish[0]) + granted(flow, j, wish[1]);
    else
      settle_laden_bridge(flow, (capillary_holding){bridges->field, row, true}, (int[]){i, j},
                          wish);
  }
}

void capillary_exchange_on_grains(capillary_flow *flow)
{
  capillary_system *system = flow->system;
  find_mean_suctions(flow);
  const int count = 1 + system->layout.carried_count;
  double *pools[1 + CAPILLARY_MOST_CARRIED] = {capillary_zero_for_all(system, &flow->wanted)};
  for (int c = 1; c < count; c++) pools[c] = capillary_zero_for_all(system, &flow->offered[c - 1]);
  FOR_EACH_GROUP (group, system) add_wishes_of_bridges(flow, group);
  capillary_add_arrays_to_owners(system, pools, count);
  close_pools_and_settle_films(flow);
  capillary_copy_arrays_to_ghosts(system, pools, count);
  FOR_EACH_GROUP (group, system) settle_bridges(flow, group);
}
