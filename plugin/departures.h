// SPDX-License-Identifier: GPL-2.0-only
// Books the liquid of particles that are gone, and of bridges whose partner is out of sight.
// Only a look at all ranks tells a deleted partner from a distant or excluded one.
#ifndef CAPILLARY_DEPARTURES_H
#define CAPILLARY_DEPARTURES_H

#include "bridge_store.h"

#include <mpi.h>

namespace LAMMPS_NS::Capillary
{

// Of a parked store, on all ranks. Costs one reduction if no particle has been deleted or lost.
void book_departed(BridgeStore &store, int nlocal, MPI_Comm world);

// Of a linked store, on all ranks: ends the detached bridges between particles.
void break_detached_pairs(BridgeStore &store, int nlocal, MPI_Comm world);

// Of a linked store, on any rank: ends the detached bridges at walls.
void break_detached_at_walls(BridgeStore &store);

} // namespace LAMMPS_NS::Capillary

#endif
