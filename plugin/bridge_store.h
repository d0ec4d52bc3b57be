// SPDX-License-Identifier: GPL-2.0-only
// All liquid on one rank: bridges, films and the ledger.
//
// Bridges are in one of two forms. While the store is *linked* they are in the flat arrays of the
// groups. Before LAMMPS moves, sorts, creates or deletes an atom the store is *parked*: each bridge
// becomes a record on one particle, its holder, and names its partner by a private key that
// renumbering does not change. A bridge is stored once, also with newton off, because two copies
// would round differently across a periodic boundary and rupture on different steps.
#ifndef CAPILLARY_BRIDGE_STORE_H
#define CAPILLARY_BRIDGE_STORE_H

#include "bridge_group.h"

#include <cstdint>
#include <set>
#include <string>
#include <utility>

namespace LAMMPS_NS::Capillary
{

// Positive for a particle; minus its surface_id for a wall; 0 for a particle that has none yet.
using Key = int64_t;

// Parity shares the bridges evenly between the particles, whatever the order of their keys.
inline bool holds(Key own, Key partner)
{
  return partner < 0 || (((own ^ partner) & 1) != 0) == (own < partner);
}

struct Record {
  Key partner;
  double volume;
  bool due; // see BridgeStore::due
};

struct Particle {
  Key key = 0;
  int first_record = 0, record_count = 0;
  uint32_t former_partners = 0; // a bit for each lost bridge that it held; partners may share one
  int seen_as : 31;             // its type when the start rule last saw it, or 0
  unsigned was_given_film : 1;

  Particle() : seen_as(0), was_given_film(0) {}
  static uint32_t bit_of(Key partner) { return 1U << (static_cast<uint64_t>(partner) % 31); }
};

// A bridge whose partner or surface is out of reach, excluded or gone.
struct Detached {
  int holder;
  Record record;
};

struct KnownWall {
  std::string id;            // of its fix; empty where the number is free
  double started_volume = 0; // when the start rule last applied; 0 before
};

struct Totals {
  double bridges = 0, volume = 0, film = 0;
};

class BridgeStore
{
public:
  std::vector<Particle> particles; // indexed as atoms; of ghosts only `key` and `seen_as` hold
  std::vector<double> film;        // indexed as atoms
  std::vector<Record> records;
  std::vector<BridgeGroup> groups;
  std::vector<Detached> detached;

  // Bridges, as holder and partner, that the last step left too long, by evaporation or fix deform.
  // An unbroken run judges them at the next step's gap, so a set-up must leave them alone.
  std::set<std::pair<Key, Key>> due;

  // The particles as they were when parked, from which the liquid of deleted ones is booked.
  std::vector<Particle> parked_particles;
  std::vector<double> parked_film;

  capillary_rules rules{};
  capillary_ledger ledger{};
  double last_area = 0; // of this rank's bridges, for output while parked

  // The same on all ranks.
  Key next_key = 1;
  std::vector<double> started_volume; // for each pair of types, when the start rule last applied
  std::vector<KnownWall> walls;       // by number, from 1

  bool is_linked() const { return linked; }
  bool is_linked_to(int nlocal, int nghost) const;
  void set_linked(int nlocal, int nghost);
  void park();
  void write_records();
  void take_snapshot(int nlocal);
  void compact(int nlocal); // drops the records of particles that have left this rank

  // The holder's index and its partner's key.
  std::pair<int, Key> holder_of(const BridgeGroup &group, Ends ends) const;
  std::pair<Key, Key> keys_of(const BridgeGroup &group, Ends ends) const;

  void remember_loss(int holder, Key partner)
  {
    particles[holder].former_partners |= Particle::bit_of(partner);
  }

  // One particle's state as doubles, for migration and for restart files.
  static int packed_size(int record_count) { return 6 + 2 * record_count; }
  int pack(int i, double *buffer) const;
  int unpack(int i, const double *buffer);

  Totals totals() const;
  double memory_usage() const;

private:
  bool linked = false;
  int linked_count = 0; // LAMMPS may have changed nlocal before it tells the store
  int linked_ghosts = 0;

  template <typename Visit> void for_each_bridge(Visit visit) const;
};

} // namespace LAMMPS_NS::Capillary

#endif
