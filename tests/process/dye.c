/* SPDX-License-Identifier: MIT */
/*
 * A whole process, for the tests: with `dye C`, supplied liquid brings C of a dye for each volume.
 * The dye goes where the liquid goes, but does not evaporate. The engine does all of that.
 */
#include "state/system.h"

enum { CONCENTRATION };
enum { IN_BRIDGE, IN_FILM };

static const capillary_parameter parameters[] = {
    [CONCENTRATION] = {"dye", CAPILLARY_CONSERVES, 0, CAPILLARY_LARGEST}, {0}};

static const capillary_field fields[] = {
    [IN_BRIDGE] = {"dye", CAPILLARY_PER_BRIDGE, CAPILLARY_CONSERVED},
    [IN_FILM] = {"dye", CAPILLARY_PER_PARTICLE, CAPILLARY_CONSERVED},
    {0}};

static void dye_the_supply(capillary_system *system, capillary_role *self)
{
  const int dye = capillary_find_carried(&system->layout, self->column[IN_FILM]);
  system->supply_concentration[dye] = self->values[CONCENTRATION].number;
}

const capillary_process capillary_process_dye = {.name = "dye",
                                                 .version = 1,
                                                 .parameters = parameters,
                                                 .fields = fields,
                                                 .prepare = dye_the_supply};
