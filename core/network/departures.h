/* SPDX-License-Identifier: MIT */
/*
 * Books the liquid of particles that are gone, and of bridges whose partner is out of sight.
 * Only a look at all ranks tells a deleted partner from a distant or excluded one.
 */
#ifndef CAPILLARY_DEPARTURES_H
#define CAPILLARY_DEPARTURES_H

#include "state/system.h"

/*
 * Collective. Parks, books the particles that are gone, and sends records after the particles that
 * left them behind. That costs one reduction if there is nothing to do. Returns whether any rank
 * has a particle without a key.
 */
bool capillary_settle(capillary_system *system);

/* The same where no link follows, so that the records of particles that have left do not pile up.
 */
void capillary_settle_and_tidy(capillary_system *system);

/* Collective, while linked. Ends the detached bridges. */
void capillary_break_detached(capillary_system *system);

#endif
