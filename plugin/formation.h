// SPDX-License-Identifier: GPL-2.0-only
// Turns candidates into bridges. All requests are gathered before any is granted, so that the
// outcome depends neither on the order of the loops nor on the number of ranks.
#ifndef CAPILLARY_FORMATION_H
#define CAPILLARY_FORMATION_H

#include "context.h"

namespace LAMMPS_NS::Capillary
{

class Formation : protected Pointers
{
public:
  Formation(LAMMPS *lmp, Context &context) : Pointers(lmp), context(context) {}

  // On all ranks. New bridges are appended to their groups.
  void start();
  void step();

  double memory_usage() const;

private:
  struct Occasion {
    Range range;
    bool only_new_pairs;
    bool gift; // else the films pay
  };

  struct Requests {
    std::vector<size_t> candidate; // in rising order
    std::vector<capillary_request_entry> entries;
  };

  Context &context;
  std::vector<Requests> requests; // of each group
  Tally requested, granted, drawn;

  void form(Occasion occasion);
  void find_close(BridgeGroup &group, Occasion occasion, Requests &found) const;
  bool applies_to(const BridgeGroup &group, Ends ends, Occasion occasion) const;
  void request(const BridgeGroup &group, Occasion occasion, Requests &asked);
  void grant();
  void build(BridgeGroup &group, Occasion occasion, Requests &asked);
  void draw();
  void mark_all_seen();
  bool never_had_bridge(const BridgeGroup &group, Ends ends) const;
  void check(capillary_status status) const;
};

} // namespace LAMMPS_NS::Capillary

#endif
