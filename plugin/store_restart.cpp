// SPDX-License-Identifier: GPL-2.0-only
// The store's part of restart files. docs/restart.md describes the format.
#include "fix_capillary_store.h"

#include "departures.h"
#include "pair_capillary.h"

#include "atom.h"
#include "comm.h"
#include "error.h"
#include "modify.h"

#include <cstring>

namespace LAMMPS_NS
{

using Capillary::BridgeStore;

namespace
{

const char *const MISPLACED_DATA =
    "Atoms were deleted, created or moved between read_restart and pair_style capillary, so the "
    "bridges in the restart file no longer belong to their particles; give the pair style straight "
    "after read_restart";

// Modify hands restart data to a fix only as it creates it, and has no call for claiming it later.
// A derived class may name the protected lists.
struct RestartLists : Modify {
  static char *claim_global(Modify *modify)
  {
    const int at = position(modify->*&RestartLists::id_restart_global, modify->nfix_restart_global);
    if (at < 0) return nullptr;
    (modify->*&RestartLists::used_restart_global)[at] = 1;
    return (modify->*&RestartLists::state_restart_global)[at];
  }

  static int claim_per_atom(Modify *modify)
  {
    const int at =
        position(modify->*&RestartLists::id_restart_peratom, modify->nfix_restart_peratom);
    if (at < 0) return -1;
    (modify->*&RestartLists::used_restart_peratom)[at] = 1;
    return (modify->*&RestartLists::index_restart_peratom)[at];
  }

  static int position(char **ids, int count)
  {
    for (int i = 0; i < count; i++)
      if (std::strcmp(ids[i], FixCapillaryStore::NAME) == 0) return i;
    return -1;
  }
};

class Reader
{
public:
  explicit Reader(const char *buffer) : cursor(buffer) {}

  double next()
  {
    double value = 0;
    std::memcpy(&value, cursor, sizeof value);
    cursor += sizeof value;
    return value;
  }

  int64_t next_count() { return static_cast<int64_t>(next()); }

private:
  const char *cursor;
};

} // namespace

bool FixCapillaryStore::has_unclaimed_restart_data(LAMMPS *lmp)
{
  return !find(lmp) && RestartLists::claim_global(lmp->modify);
}

std::string FixCapillaryStore::format_refusal(double version)
{
  if (version == FORMAT_VERSION) return "";
  return fmt::format("The restart file holds capillary bridges in format version {:g}, but this "
                     "plugin reads only up to version {}; use a newer release of Capillary",
                     version, FORMAT_VERSION);
}

// A file must hold no trace of a particle that is not in it, so departures are booked first.
void FixCapillaryStore::bring_records_up_to_date()
{
  if (awaiting_restart_data) park();
  raise_restart_fault();
  if (prepare_to_measure()) {
    if (pair) pair->take_stock();
    store.write_records();
    return;
  }
  park();
  Capillary::book_departed(store, atom->nlocal, world);
}

std::vector<double> FixCapillaryStore::gather_globals()
{
  const capillary_ledger &ledger = store.ledger;
  std::vector<double> own = {static_cast<double>(atom->nlocal), store.last_area};
  for (const capillary_sum &sum : {ledger.evaporated, ledger.removed, ledger.supplied})
    own.insert(own.end(), {sum.high, sum.low});
  for (const int64_t count : {ledger.formed, ledger.ruptured, ledger.dried})
    own.push_back(static_cast<double>(count));

  std::vector<double> globals(1 + own.size());
  globals[0] = FORMAT_VERSION;
  MPI_Allreduce(own.data(), &globals[1], static_cast<int>(own.size()), MPI_DOUBLE, MPI_SUM, world);
  globals.push_back(ubuf(store.next_key).d);
  globals.push_back(store.rules.conserved);
  globals.push_back(static_cast<double>(store.started_volume.size()));
  globals.insert(globals.end(), store.started_volume.begin(), store.started_volume.end());
  globals.push_back(static_cast<double>(store.walls.size()));
  for (const Capillary::KnownWall &wall : store.walls) {
    globals.push_back(wall.started_volume);
    globals.push_back(static_cast<double>(wall.id.size()));
    globals.insert(globals.end(), wall.id.begin(), wall.id.end());
  }
  return globals;
}

void FixCapillaryStore::write_restart(FILE *file)
{
  bring_records_up_to_date();
  const std::vector<double> globals = gather_globals();
  if (comm->me != 0) return;
  const int bytes = static_cast<int>(globals.size() * sizeof(double));
  fwrite(&bytes, sizeof bytes, 1, file);
  fwrite(globals.data(), 1, bytes, file);
}

// Returns the number of atoms in the file.
bigint FixCapillaryStore::read_globals(const char *buffer)
{
  Reader reader(buffer);
  restart_fault = format_refusal(reader.next());
  if (!restart_fault.empty()) return 0;

  const bigint atoms = reader.next_count();
  const double area = reader.next();
  capillary_ledger ledger{};
  for (capillary_sum *sum : {&ledger.evaporated, &ledger.removed, &ledger.supplied})
    *sum = {reader.next(), reader.next()};
  for (int64_t *count : {&ledger.formed, &ledger.ruptured, &ledger.dried})
    *count = reader.next_count();
  if (comm->me == 0) { // these are sums over the ranks
    store.ledger = ledger;
    store.last_area = area;
  }
  store.next_key = ubuf(reader.next()).i;
  store.rules.conserved = reader.next() != 0;
  store.started_volume.resize(reader.next_count());
  for (double &volume : store.started_volume) volume = reader.next();
  store.walls.resize(reader.next_count());
  for (Capillary::KnownWall &wall : store.walls) {
    wall.started_volume = reader.next();
    wall.id.resize(reader.next_count());
    for (char &letter : wall.id) letter = static_cast<char>(reader.next());
  }
  return atoms;
}

// LAMMPS calls this if the fix is made after read_restart, where atoms may have changed since.
void FixCapillaryStore::restart(char *buffer)
{
  const bigint atoms = read_globals(buffer);
  if (restart_fault.empty() && atoms != atom->natoms) restart_fault = MISPLACED_DATA;
  raise_restart_fault();
}

void FixCapillaryStore::claim_restart_data(int atoms)
{
  awaiting_restart_data = false;
  const char *globals = RestartLists::claim_global(modify);
  const int nth = RestartLists::claim_per_atom(modify);
  if (!globals || nth < 0) return;
  read_globals(globals);
  for (int i = 0; i < atoms && restart_fault.empty(); i++) adopt_entry(i, restart_entry(i, nth));
}

void FixCapillaryStore::raise_restart_fault()
{
  int own = !restart_fault.empty(), any = 0;
  MPI_Allreduce(&own, &any, 1, MPI_INT, MPI_MAX, world);
  if (any) error->all(FLERR, own ? restart_fault : std::string(MISPLACED_DATA));
}

// An atom's entry is its size, the atom's ID as a check, and what BridgeStore::pack gives.
constexpr int ENTRY_HEADER = 2;

int FixCapillaryStore::size_restart(int i)
{
  return ENTRY_HEADER + BridgeStore::packed_size(store.particles[i].record_count);
}

int FixCapillaryStore::maxsize_restart()
{
  return ENTRY_HEADER + BridgeStore::packed_size(most_records());
}

int FixCapillaryStore::pack_restart(int i, double *buffer)
{
  buffer[0] = size_restart(i);
  buffer[1] = ubuf(atom->tag[i]).d;
  return ENTRY_HEADER + store.pack(i, buffer + ENTRY_HEADER);
}

const double *FixCapillaryStore::restart_entry(int i, int nth) const
{
  const double *entry = atom->extra[i];
  for (int other = 0; other < nth; other++) entry += static_cast<int>(entry[0]);
  return entry;
}

void FixCapillaryStore::adopt_entry(int i, const double *entry)
{
  store.unpack(i, entry + ENTRY_HEADER);
  store.parked_particles.push_back(store.particles[i]);
  store.parked_film.push_back(store.film[i]);
}

// LAMMPS calls this after `restart`.
void FixCapillaryStore::unpack_restart(int i, int nth)
{
  const double *entry = restart_entry(i, nth);
  if (restart_fault.empty() && static_cast<tagint>(ubuf(entry[1]).i) == atom->tag[i])
    adopt_entry(i, entry);
  else
    restart_fault = MISPLACED_DATA;
}

} // namespace LAMMPS_NS
