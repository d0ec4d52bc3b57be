// SPDX-License-Identifier: GPL-2.0-only
// The order of things: what a link, a set-up and a time step do to the liquid.
#ifndef CAPILLARY_STEPPER_H
#define CAPILLARY_STEPPER_H

#include "block.h"
#include "films.h"
#include "formation.h"
#include "linker.h"

namespace LAMMPS_NS::Capillary
{

// Where forces are tallied; nullptr if they are not.
struct Virial {
  double *global;
  double **per_atom;
};

class Stepper : protected Pointers
{
public:
  Stepper(LAMMPS *lmp, Context &context, Reach &reach);

  // All on all ranks.
  void init() { start_is_pending = false; }
  void link(const NeighList *list);
  void set_up(Virial virial); // books what commands have done since the last run
  void step(Virial virial);
  void hold(Virial virial); // forces only, for minimize and rerun

  // Notes the area, and the bridges that are due to rupture, for after the store is parked.
  // The bridges are ready to be measured.
  void take_stock();

  double mean_rate(); // of evaporation
  bool start_was_postponed() const { return start_is_pending; }
  double memory_usage() const;

private:
  Context &context;
  Reach &reach;
  Linker linker;
  Films films;
  Formation formation;

  // The same on all ranks.
  bool start_is_pending = false, films_are_pending = false, any_detached = false;
  bool has_stepped = false; // since the last take_stock

  std::vector<double> linked_radius; // where radii vary
  std::vector<double> depths;        // of evaporation, for each atom, from an atom-style variable
  double depth = 0;
  std::vector<std::vector<Ends>> dried; // in each group, on this step

  bool radii_outran_lists();
  void welcome_particles(bool lists_are_complete);
  void follow_walls();
  void break_detached();
  void break_overstretched(BridgeGroup &group);
  void evaluate_evaporation();
  void advance(size_t g, size_t first_bridge, Virial virial);
  void end_bridge(BridgeGroup &group, size_t index, std::vector<Ends> &unbridged);
  void exert(Block &block, const BridgeGroup &group, Virial virial);
  void exert_all(Virial virial);
  void finish_forces(Virial virial);
};

} // namespace LAMMPS_NS::Capillary

#endif
