// SPDX-License-Identifier: GPL-2.0-only
#include "fix_capillary_store.h"

#include "departures.h"
#include "pair_capillary.h"

#include "atom.h"
#include "modify.h"
#include "update.h"

namespace LAMMPS_NS
{

using Capillary::BridgeStore;

FixCapillaryStore *FixCapillaryStore::find(LAMMPS *lmp)
{
  return dynamic_cast<FixCapillaryStore *>(lmp->modify->get_fix_by_id(NAME));
}

FixCapillaryStore *FixCapillaryStore::find_or_create(LAMMPS *lmp)
{
  if (!find(lmp)) lmp->modify->add_fix(fmt::format("{} all {}", NAME, NAME), 0);
  return find(lmp);
}

FixCapillaryStore::FixCapillaryStore(LAMMPS *lmp, int narg, char **arg) : Fix(lmp, narg, arg)
{
  restart_global = restart_peratom = 1;
  create_attribute = 1;
  force_reneighbor = 1;
  next_reneighbor = -1;
  maxexchange_dynamic = 1;
  reserve_exchange(32768); // for atoms that move before their restart data has been counted

  FixCapillaryStore::grow_arrays(atom->nmax);
  atom->add_callback(Atom::GROW);
  atom->add_callback(Atom::RESTART);
}

FixCapillaryStore::~FixCapillaryStore()
{
  if (pair) pair->forget_store();
  atom->delete_callback(id, Atom::GROW);
  atom->delete_callback(id, Atom::RESTART);
}

int FixCapillaryStore::setmask()
{
  using namespace FixConst;
  return PRE_EXCHANGE | POST_NEIGHBOR | MIN_POST_NEIGHBOR | POST_RUN;
}

// `atoms` is how many atoms there were before the present command added any; -1 for all.
void FixCapillaryStore::park_first(int atoms)
{
  if (awaiting_restart_data) claim_restart_data(atoms < 0 ? atom->nlocal : atoms);
  store.park();
}

void FixCapillaryStore::prepare_for_run()
{
  park();
  raise_restart_fault();
  reserve_exchange(most_records());
  // Commands such as write_restart call init and then renew the ghosts, so that a following
  // `run pre no` needs a new link. A set-up makes one anyway, and withdraws this.
  next_reneighbor = update->ntimestep + 1;
}

bool FixCapillaryStore::is_current() const
{
  return store.is_linked_to(atom->nlocal, atom->nghost);
}

bool FixCapillaryStore::prepare_to_measure()
{
  int here = is_current(), everywhere = 0;
  MPI_Allreduce(&here, &everywhere, 1, MPI_INT, MPI_MIN, world);
  // The end of a step changes velocities and, under fix deform, positions, but not the ghosts'.
  if (everywhere) comm->forward_comm();
  return everywhere;
}

int FixCapillaryStore::most_records()
{
  int own = 0, most = 0;
  for (int i = 0; i < atom->nlocal; i++) own = std::max(own, store.particles[i].record_count);
  MPI_Allreduce(&own, &most, 1, MPI_INT, MPI_MAX, world);
  return most;
}

void FixCapillaryStore::reserve_exchange(int most_records)
{
  maxexchange = BridgeStore::packed_size(most_records);
}

void FixCapillaryStore::pre_exchange()
{
  if (pair) pair->before_reneighboring();
}

void FixCapillaryStore::post_neighbor()
{
  next_reneighbor = -1;
  if (pair) return pair->after_reneighboring();
  park();
  Capillary::book_departed(store, atom->nlocal, world);
  store.compact(atom->nlocal); // or the records of migrating atoms would pile up
}

void FixCapillaryStore::post_run()
{
  if (pair) pair->after_run();
}

void FixCapillaryStore::grow_arrays(int nmax)
{
  // Never shrinks: until the store is parked, it needs the keys of the old ghosts.
  const size_t size = std::max<size_t>(nmax, store.film.size());
  store.particles.resize(size);
  store.film.resize(size);
}

void FixCapillaryStore::copy_arrays(int from, int to, int /*delflag*/)
{
  park();
  store.particles[to] = store.particles[from];
  store.film[to] = store.film[from];
}

void FixCapillaryStore::set_arrays(int i)
{
  park_first(i);
  store.particles[i] = {};
  store.film[i] = 0;
}

int FixCapillaryStore::pack_exchange(int i, double *buffer)
{
  park();
  return store.pack(i, buffer);
}

int FixCapillaryStore::unpack_exchange(int i, double *buffer)
{
  park_first(i);
  return store.unpack(i, buffer);
}

} // namespace LAMMPS_NS
