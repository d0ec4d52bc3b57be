// SPDX-License-Identifier: GPL-2.0-only
// Works out, from the radii and the volumes, which models are needed and how far bridges reach, and
// keeps LAMMPS's cutoffs that long.
#ifndef CAPILLARY_REACH_H
#define CAPILLARY_REACH_H

#include "context.h"

namespace LAMMPS_NS::Capillary
{

class Reach : protected Pointers
{
public:
  // Where radii can change, lists allow for this much growth, and are renewed at half of it.
  static constexpr double GROWTH = 0.05;

  struct Sizes {
    double smallest = DBL_MAX, largest = 0; // of the particles that exist
    double inserted = 0;                    // the largest that a fix may add
    double bound = 0;                       // never shrinks during a run
    double stored_volume = 0;               // the largest bridge held at the run's start
  };

  Reach(LAMMPS *lmp, Context &context) : Pointers(lmp), context(context) {}

  void init();          // on all ranks, with the store parked
  void measure_radii(); // on all ranks

  const Sizes &sizes(int type) const { return by_type[type]; }
  bool radii_vary() const { return vary; }
  double headroom() const { return vary ? 1 + GROWTH : 1; }
  double cutoff(int a, int b) const { return cutoffs.empty() ? 0 : cutoffs[context.slot(a, b)]; }

  // Set all of a group but its bridges. False if there are no such particles.
  bool define_pairs(BridgeGroup &group, int a, int b) const;
  bool define_wall(BridgeGroup &group, int number) const;

  // Whether particles have become too large for the cutoffs, and the cure, before an exchange.
  bool is_outgrown() const;
  void widen(Pair *pair);

  // Half the narrowest periodic width. Stops if a particle could reach two images of another.
  double check_half_width() const;

private:
  Context &context;
  std::vector<Sizes> by_type;
  std::vector<double> cutoffs;
  double stored_wall_volume = 0;
  bool vary = false;

  void find_inserted_radii();
  void find_stored_volumes();
  void define(BridgeGroup &group, const Coefficients &coefficients, unsigned features) const;
  double needed_cutoff(int a, int b) const;
};

} // namespace LAMMPS_NS::Capillary

#endif
