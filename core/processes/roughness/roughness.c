/* SPDX-License-Identifier: MIT */
/*
 * The keyword `roughness`: asperities keep two bodies a little apart even where they touch, so a
 * bridge's force fades as it dries. The engine adds the length to every gap that the liquid spans.
 */
#include "state/system.h"

static const capillary_parameter parameters[] = {
    {"roughness", CAPILLARY_PER_PAIR, 0, CAPILLARY_LARGEST}, {0}};

static void prepare(capillary_system *system, capillary_role *self)
{
  system->roughness = self->first_coefficient;
}

/* Without this, a length given in the wrong unit would silently leave everything dry. */
static void warn_of_dry_groups(capillary_system *system, capillary_role *self)
{
  (void)self;
  FOR_EACH_GROUP (group, system)
    if (group->liquid->volume > 0 && group->roughness > group->reach)
      capillary_warn(system,
                     "Capillary bridges of %s: the roughness %g is longer than any of them can be, "
                     "so there are none; roughness is a length, and should be far below the radius",
                     capillary_name_of_bodies(system, group->type1, group->type2, group->wall),
                     group->roughness);
}

const capillary_process capillary_process_roughness = {.name = "roughness",
                                                       .version = 1,
                                                       .parameters = parameters,
                                                       .prepare = prepare,
                                                       .describe = warn_of_dry_groups};
