// SPDX-License-Identifier: GPL-2.0-only
#include "stepper.h"

#include "departures.h"
#include "fix_wall_capillary.h"
#include "ghost_forces.h"
#include "report.h"

#include "atom.h"
#include "error.h"
#include "update.h"

namespace LAMMPS_NS::Capillary
{
namespace
{

bool turns_ghosts(const BridgeStore &store)
{
  return std::any_of(store.groups.begin(), store.groups.end(), [](const BridgeGroup &group) {
    return !group.wall && group.wetting.viscosity > 0;
  });
}

// In rising order.
std::vector<size_t> find_overstretched(LAMMPS *lmp, BridgeGroup &group)
{
  std::vector<size_t> found;
  Block block(lmp, group);
  block.for_each(0, [&] {
    for (int k = 0; k < block.count; k++)
      if (block.is_overstretched(k)) found.push_back(block.start + k);
  });
  return found;
}

} // namespace

Stepper::Stepper(LAMMPS *lmp, Context &context, Reach &reach)
    : Pointers(lmp), context(context), reach(reach), linker(lmp, context, reach),
      films(lmp, context), formation(lmp, context)
{
}

void Stepper::link(const NeighList *list)
{
  start_is_pending |= update->setupflag != 0;
  reach.measure_radii();
  const int most_held = linker.link(list, start_is_pending);
  if (reach.radii_vary()) linked_radius.assign(atom->radius, atom->radius + atom->nlocal);
  if (reach.is_outgrown()) context.fix->next_reneighbor = update->ntimestep + 1;

  Notes &notes = context.notes;
  int own[] = {most_held, films.prepare(), !context.store().detached.empty(), notes.starved,
               notes.above_range};
  int any[std::size(own)];
  MPI_Allreduce(own, any, std::size(own), MPI_INT, MPI_MAX, world);
  context.fix->reserve_exchange(any[0]);
  films_are_pending = any[1];
  any_detached = any[2];
  notes.starved = any[3];
  notes.above_range = any[4];
  give_warnings(lmp, context);
}

// LAMMPS rebuilds its lists when particles move, not when they grow.
bool Stepper::radii_outran_lists()
{
  if (!reach.radii_vary()) return false;
  int own = 0, any = 0;
  for (int i = 0; i < atom->nlocal; i++) {
    const double radius = atom->radius[i], linked = linked_radius[i];
    own |= radius > linked * (1 + Reach::GROWTH / 2) || (radius <= 0 && linked > 0);
  }
  MPI_Allreduce(&own, &any, 1, MPI_INT, MPI_MAX, world);
  if (!any) return false;
  reach.measure_radii(); // stops if one has vanished
  context.fix->next_reneighbor = update->ntimestep + 1;
  return true;
}

void Stepper::welcome_particles(bool lists_are_complete)
{
  if (std::exchange(films_are_pending, false)) films.supply();
  if (!start_is_pending || !lists_are_complete) return;
  formation.start();
  start_is_pending = false;
}

void Stepper::follow_walls()
{
  for (BridgeGroup &group : context.store().groups)
    if (group.wall) linker.follow_wall(group);
}

void Stepper::break_detached()
{
  break_detached_at_walls(context.store());
  if (std::exchange(any_detached, false))
    break_detached_pairs(context.store(), atom->nlocal, world);
}

// For a bridge that has ruptured, or has dried out and has volume 0.
void Stepper::end_bridge(BridgeGroup &group, size_t index, std::vector<Ends> &unbridged)
{
  const Ends ends = group.bridges[index];
  if (group.volume[index] > 0) films.take_back(group, ends, group.volume[index]);
  const auto [holder, partner] = context.store().holder_of(group, ends);
  context.store().remember_loss(holder, partner);
  group.remove_bridge(index);
  unbridged.push_back(ends);
}

void Stepper::break_overstretched(BridgeGroup &group)
{
  const BridgeStore &store = context.store();
  const std::vector<size_t> found = find_overstretched(lmp, group);
  for (auto k = found.rbegin(); k != found.rend(); ++k)
    if (!store.due.count(store.keys_of(group, group.bridges[*k])))
      end_bridge(group, *k, group.candidates);
}

void Stepper::exert(Block &block, const BridgeGroup &group, Virial virial)
{
  block.find_forces();
  block.add_forces();
  // As with fix wall/gran, walls are outside the virial.
  if (!group.wall && (virial.global || virial.per_atom))
    block.add_virial(virial.global, virial.per_atom);
  if (std::exchange(block.saw_volume_out_of_range, false) && !context.notes.above_range)
    context.notes.above_range = block.has_volume_above_range();
}

void Stepper::exert_all(Virial virial)
{
  clear_ghost_forces(lmp, turns_ghosts(context.store()), virial.per_atom);
  for (BridgeGroup &group : context.store().groups) {
    Block block(lmp, group);
    block.for_each(0, [&] { exert(block, group, virial); });
  }
  finish_forces(virial);
}

void Stepper::finish_forces(Virial virial)
{
  for (const BridgeGroup &group : context.store().groups)
    if (FixWallCapillary *wall = group.wall ? context.wall_of(group) : nullptr)
      wall->sum_forces(group.points);
  return_ghost_forces(lmp, context.halo, turns_ghosts(context.store()), virial.per_atom);
}

void Stepper::set_up(Virial virial)
{
  BridgeStore &store = context.store();
  const bool lists_are_complete = !radii_outran_lists();
  follow_walls();
  break_detached();
  for (size_t k = 0; k < context.walls.size(); k++)
    if (!context.walls[k]) store.walls[k] = {}; // its number is free again
  for (BridgeGroup &group : store.groups) break_overstretched(group);
  films.collect();
  welcome_particles(lists_are_complete);
  exert_all(virial);
}

void Stepper::hold(Virial virial)
{
  follow_walls();
  welcome_particles(true);
  exert_all(virial);
}

void Stepper::evaluate_evaporation()
{
  Keywords &keywords = context.keywords;
  keywords.humidity.evaluate(lmp, depths);
  context.store().rules.humidity = keywords.humidity.value;
  keywords.evaporation.evaluate(lmp, depths);
  depth = keywords.evaporation.value * update->dt;
  if (!keywords.evaporation.is_per_atom()) return;
  for (int i = 0; i < atom->nlocal; i++) depths[i] *= update->dt;
  context.halo.copy_to_ghosts(depths);
}

double Stepper::mean_rate()
{
  evaluate_evaporation();
  if (!context.keywords.evaporation.is_per_atom()) return context.keywords.evaporation.value;
  double own = 0, sum = 0;
  for (int i = 0; i < atom->nlocal; i++) own += depths[i];
  MPI_Allreduce(&own, &sum, 1, MPI_DOUBLE, MPI_SUM, world);
  return sum > 0 ? sum / (static_cast<double>(atom->natoms) * update->dt) : 0;
}

// Forces, evaporation, rupture and drying out in one pass over the bridges from `first_bridge` on.
void Stepper::advance(size_t g, size_t first_bridge, Virial virial)
{
  BridgeStore &store = context.store();
  BridgeGroup &group = store.groups[g];
  if (first_bridge == group.bridges.size()) return;
  Block::Column bridge_depths;
  const bool per_atom = context.keywords.evaporation.is_per_atom();
  const capillary_evaporation evaporation = {depth, per_atom ? bridge_depths : nullptr};
  std::vector<size_t> ended;

  Block block(lmp, group);
  if (store.rules.kelvin_pressure > 0) block.want_pressure();
  block.for_each(first_bridge, [&] {
    exert(block, group, virial);
    if (per_atom) block.gather_means(depths.data(), bridge_depths);
    size_t in_block[Block::CAPACITY];
    const size_t count =
        capillary_evaporate(&store.rules, &group.wetting, &block.batch, evaporation,
                            &group.volume[block.start], in_block, &store.ledger);
    for (size_t k = 0; k < count; k++) ended.push_back(block.start + in_block[k]);
  });
  for (size_t k = ended.size(); k-- > 0;)
    end_bridge(group, ended[k], group.volume[ended[k]] > 0 ? group.candidates : dried[g]);
}

// The rules put rupture and formation before evaporation. Old bridges can evaporate first all the
// same, which saves a pass, as long as a pair that dries out waits for the next step to form anew.
void Stepper::step(Virial virial)
{
  BridgeStore &store = context.store();
  std::vector<BridgeGroup> &groups = store.groups;
  radii_outran_lists();
  welcome_particles(true);
  evaluate_evaporation();
  follow_walls();
  store.due.clear();
  break_detached();
  has_stepped = true;

  clear_ghost_forces(lmp, turns_ghosts(context.store()), virial.per_atom);
  dried.resize(groups.size());
  std::vector<size_t> old_bridges;
  for (size_t g = 0; g < groups.size(); g++) {
    advance(g, 0, virial);
    old_bridges.push_back(groups[g].bridges.size());
  }
  films.collect();
  formation.step();
  for (size_t g = 0; g < groups.size(); g++) {
    advance(g, old_bridges[g], virial);
    groups[g].candidates.insert(groups[g].candidates.end(), dried[g].begin(), dried[g].end());
    dried[g].clear();
  }
  const Quantity &evaporation = context.keywords.evaporation;
  if (evaporation.is_given())
    films.evaporate({depth, evaporation.is_per_atom() ? depths.data() : nullptr});
  finish_forces(virial);
}

void Stepper::take_stock()
{
  BridgeStore &store = context.store();
  follow_walls();
  store.last_area = total_area(lmp, store);
  if (!std::exchange(has_stepped, false)) return;
  for (BridgeGroup &group : store.groups)
    for (const size_t k : find_overstretched(lmp, group))
      store.due.insert(store.keys_of(group, group.bridges[k]));
}

double Stepper::memory_usage() const
{
  const size_t doubles = linked_radius.capacity() + depths.capacity();
  return static_cast<double>(doubles * sizeof(double)) + linker.memory_usage() +
         films.memory_usage() + formation.memory_usage();
}

} // namespace LAMMPS_NS::Capillary
