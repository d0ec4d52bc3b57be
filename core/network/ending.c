/* SPDX-License-Identifier: MIT */
/* Ends bridges whose two bodies are both in sight. */
#include "network/ending.h"

#include "state/transfer.h"

/* What a bridge holds goes to its particles. One that has dried out is already counted. */
static void end_bridge(capillary_system *system, capillary_group *group, size_t row)
{
  capillary_edges *bridges = &group->bridges;
  const capillary_ends ends = bridges->ends[row];
  const capillary_parcel share = capillary_share_of(system, bridges, row, group->wall ? 1 : 2);
  capillary_pour(system, &share, capillary_reservoir_of(system, ends.first));
  if (!group->wall) capillary_pour(system, &share, capillary_reservoir_of(system, ends.second));
  if (bridges->field[CAPILLARY_BRIDGE_VOLUME][row] > 0) {
    system->accounts[CAPILLARY_RUPTURES].high++;
    CAPILLARY_PUSH(&system->call, group->candidates, ends);
  } else {
    CAPILLARY_PUSH(&system->call, group->dried, ends);
  }
  capillary_key partner = 0;
  const int holder = capillary_holder(system, group, ends, &partner);
  system->particles.at[holder].former_partners |= capillary_partner_bit(partner);
  capillary_remove_edge(bridges, row);
}

void capillary_end_listed_bridges(capillary_system *system, capillary_group *group)
{
  while (system->ending.count > 0)
    end_bridge(system, group, system->ending.at[--system->ending.count]);
}
