// SPDX-License-Identifier: GPL-2.0-only
#include "linker.h"

#include "block.h"
#include "departures.h"
#include "fix_wall_capillary.h"

#include "atom.h"
#include "error.h"
#include "neigh_list.h"
#include "neighbor.h"

namespace LAMMPS_NS::Capillary
{
namespace
{

double squared(double value)
{
  return value * value;
}

// The volume of the holder's bridge to `partner`, or 0. Leaves 0 in the record, to mark it as used.
double take_record(BridgeStore &store, int holder, Key partner)
{
  const Particle &particle = store.particles[holder];
  Record *record = store.records.data() + particle.first_record;
  for (const Record *end = record + particle.record_count; record < end; record++) {
    if (record->partner != partner) continue;
    if (record->due) store.due.insert({particle.key, partner});
    return std::exchange(record->volume, 0.0);
  }
  return 0;
}

} // namespace

// Keys follow the IDs, not the ranks, so that a bridge has the same holder on any number of them.
void Linker::give_keys()
{
  BridgeStore &store = context.store();
  bigint own[2] = {0, -MAXBIGINT}, extremes[2];
  for (int i = 0; i < atom->nlocal; i++) {
    if (store.particles[i].key) continue;
    own[0] = std::max<bigint>(own[0], atom->tag[i]);
    own[1] = std::max<bigint>(own[1], -atom->tag[i]);
  }
  MPI_Allreduce(own, extremes, 2, MPI_LMP_BIGINT, MPI_MAX, world);
  if (extremes[1] == -MAXBIGINT) return; // no new particle
  const bigint lowest = -extremes[1], span = extremes[0] - lowest;
  if (span >= MAXBIGINT - store.next_key)
    error->all(FLERR,
               "Pair style capillary has run out of keys for new particles, because their "
               "IDs span {}; compress them with reset_atoms id",
               span);
  for (int i = 0; i < atom->nlocal; i++)
    if (!store.particles[i].key) store.particles[i].key = store.next_key + (atom->tag[i] - lowest);
  store.next_key += span + 1;
}

void Linker::greet_particles(bool starting)
{
  BridgeStore &store = context.store();
  book_departed(store, atom->nlocal, world);
  give_keys();
  if (!starting) // particles inserted during a run follow the formation rule
    for (int i = 0; i < atom->nlocal; i++) store.particles[i].seen_as = atom->type[i];
}

void Linker::share_keys()
{
  std::vector<Particle> &particles = context.store().particles;
  context.halo.to_ghosts<2>(
      [&](int i, double *out) {
        out[0] = ubuf(particles[i].key).d;
        out[1] = particles[i].seen_as;
      },
      [&](int i, const double *in) {
        particles[i].key = ubuf(in[0]).i;
        particles[i].seen_as = static_cast<int>(in[1]);
      });
}

// Reuses the groups of the last link, and so their memory.
void Linker::define_groups()
{
  std::vector<BridgeGroup> &groups = context.store().groups;
  size_t used = 0;
  const auto next = [&]() -> BridgeGroup & {
    if (used == groups.size()) groups.emplace_back();
    return groups[used];
  };
  context.for_each_wet_pair([&](int a, int b, const Coefficients &) {
    if (context.is_assigned[context.slot(a, b)]) used += reach.define_pairs(next(), a, b);
  });
  for (int number = 1; number <= static_cast<int>(context.walls.size()); number++)
    used += reach.define_wall(next(), number);
  groups.resize(used);

  const size_t row = context.types + 1;
  group_of_types.assign(row * row, nullptr);
  for (BridgeGroup &group : groups) {
    group.points.clear();
    group_of_types[group.type1 * row + group.type2] = &group;
    group_of_types[group.type2 * row + group.type1] = &group;
  }
}

Linker::Limits Linker::find_limits(bool starting) const
{
  return {reach.headroom() * (1 + 2 * CAPILLARY_TOUCH), neighbor->skin,
          squared(reach.check_half_width()), context.keywords.form == Range::REACH,
          starting && context.keywords.start == Range::REACH};
}

// The neighbours are those of a half list with newton off.
void Linker::link_neighbors(int i, const int *neighbors, int count, const Limits &limits)
{
  BridgeStore &store = context.store();
  const Particle *particles = store.particles.data();
  const int *type = atom->type;
  const double *radius = atom->radius, *xi = atom->x[i];
  BridgeGroup *const *group_with = &group_of_types[type[i] * (context.types + size_t{1})];
  const Key own = particles[i].key;
  for (int k = 0; k < count; k++) {
    const int j = neighbors[k] & NEIGHMASK;
    BridgeGroup *group = group_with[type[j]];
    if (!group) continue;
    const double *xj = atom->x[0] + 3 * static_cast<size_t>(j);
    const double distance2 =
        squared(xi[0] - xj[0]) + squared(xi[1] - xj[1]) + squared(xi[2] - xj[2]);
    const double may_touch = (radius[i] + radius[j]) * limits.growth + limits.skin;
    if (distance2 > squared(may_touch + group->reach)) continue;

    // A pair with a ghost is in the lists of both owners, and the holder's takes it.
    const Key other = particles[j].key;
    const bool i_holds = holds(own, other);
    const int holder = i_holds ? i : j;
    if (holder >= atom->nlocal || other == own) continue;

    const Ends ends = type[i] <= type[j] ? Ends{i, j} : Ends{j, i};
    const double volume =
        distance2 < limits.nearest_image2 ? take_record(store, holder, i_holds ? other : own) : 0;
    if (volume > 0)
      group->add_bridge(ends, volume);
    else if (limits.forms_at_reach || distance2 <= squared(may_touch) ||
             (limits.starts_at_reach && context.is_new(particles[i], particles[j])))
      group->candidates.push_back(ends);
    else
      continue;
    held[holder]++;
  }
}

void Linker::link_from_list(const NeighList &list, const Limits &limits)
{
  for (int k = 0; k < list.inum; k++) {
    const int i = list.ilist[k];
    link_neighbors(i, list.firstneigh[i], list.numneigh[i], limits);
  }
}

void Linker::link_from_cells(const Limits &limits)
{
  double largest = 0, longest = 0; // radius and bridge
  for (const BridgeGroup &group : context.store().groups) {
    if (group.wall) continue;
    largest =
        std::max({largest, reach.sizes(group.type1).largest, reach.sizes(group.type2).largest});
    longest = std::max(longest, group.reach);
  }
  if (largest == 0) return;
  const auto range = [&](double radius) {
    return (std::min(radius, largest) + largest) * limits.growth + limits.skin + longest;
  };
  const Bodies atoms = Bodies::atoms(lmp);
  cells.sort(atoms.x, atom->nlocal + atom->nghost, range(largest));
  for (int i = 0; i < atom->nlocal; i++) {
    const auto [neighbors, count] = cells.later_neighbors(i, atoms.x[i], range(atoms.radius[i]));
    link_neighbors(i, neighbors, count, limits);
  }
}

bool Linker::needs_list(const LAMMPS *lmp)
{
  const Neighbor *lists = lmp->neighbor;
  return lists->style != Neighbor::BIN || lists->includegroup || lists->nex_type ||
         lists->nex_group || lists->nex_mol || lmp->atom->molecular != Atom::ATOMIC;
}

// Records that no pair has used are at walls, or detached. Returns the most that one holder has.
int Linker::link_remaining_records()
{
  BridgeStore &store = context.store();
  std::vector<BridgeGroup *> group_of_wall(context.walls.size() + 1);
  for (BridgeGroup &group : store.groups)
    if (group.wall) group_of_wall[group.wall] = &group;

  int most = 0;
  for (int i = 0; i < atom->nlocal; i++) {
    const Particle &particle = store.particles[i];
    for (int k = 0; k < particle.record_count; k++) {
      const Record &record = store.records[particle.first_record + k];
      if (record.volume == 0) continue;
      held[i]++;
      if (record.due) store.due.insert({particle.key, record.partner});
      const auto surface_id = static_cast<int>(std::max<Key>(-record.partner, 0));
      if (BridgeGroup *group = group_of_wall[surface_id / SURFACES_PER_WALL]) {
        group->add_bridge({i, group->points.size()}, record.volume);
        group->points.add(i, surface_id % SURFACES_PER_WALL, {}, {});
      } else {
        store.detached.push_back({i, record});
      }
    }
    most = std::max(most, held[i]);
  }
  return most;
}

int Linker::link(const NeighList *list, bool starting)
{
  BridgeStore &store = context.store();
  context.fix->park();
  greet_particles(starting);
  share_keys();
  define_groups();
  held.assign(atom->nlocal, 0);
  if (list)
    link_from_list(*list, find_limits(starting));
  else
    link_from_cells(find_limits(starting));
  int most = link_remaining_records();
  store.set_linked(atom->nlocal, atom->nghost);
  for (BridgeGroup &group : store.groups) {
    if (!group.wall) continue;
    follow_wall(group);
    most += context.wall_of(group)->most_surfaces();
  }
  return most;
}

void Linker::follow_wall(BridgeGroup &group)
{
  WallPoints &points = group.points, &old = old_points;
  old.clear();
  if (FixWallCapillary *wall = context.wall_of(group))
    wall->find_points(group.reach + neighbor->skin, old);
  std::swap(points, old); // only now: a region's variables may ask for the bridges' area
  if (points.particle == old.particle && points.surface == old.surface) return;

  std::vector<double> volume(old.size());
  for (size_t k = 0; k < group.bridges.size(); k++)
    volume[group.bridges[k].second] = group.volume[k];
  group.clear();
  for (int p = 0, from = 0; p < points.size(); p++) {
    const int i = points.particle[p];
    while (from < old.size() && old.particle[from] < i) from++;
    double found = 0;
    for (int q = from; q < old.size() && old.particle[q] == i; q++)
      if (old.surface[q] == points.surface[p]) found = std::exchange(volume[q], 0.0);
    if (found > 0)
      group.add_bridge({i, p}, found);
    else
      group.candidates.push_back({i, p});
  }
  for (int q = 0; q < old.size(); q++) {
    const Key partner = -(group.wall * SURFACES_PER_WALL + old.surface[q]);
    if (volume[q] > 0)
      context.store().detached.push_back({old.particle[q], {partner, volume[q], false}});
  }
}

} // namespace LAMMPS_NS::Capillary
