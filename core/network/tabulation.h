/* SPDX-License-Identifier: MIT */
/*
 * When the tables of the groups' models are made. After a link, the ranks together make those of
 * each group that has a bridge or a candidate on any of them. A rank that comes to need another
 * one, as for an output, makes it alone within capillary_evaluate, so none ever waits in vain.
 */
#ifndef CAPILLARY_TABULATION_H
#define CAPILLARY_TABULATION_H

#include "state/system.h"

/* Fails unless `status`, of making a model or its tables, is CAPILLARY_OK. */
void capillary_check_model(capillary_system *system, const capillary_model_spec *spec,
                           capillary_status status);

/* Says in the log, beforehand and once, if the plan's tables can take more than about a second. */
void capillary_announce_tables(capillary_system *system);

/* Collective, at the end of a link. It sends nothing once every group has its tables. */
void capillary_share_tables(capillary_system *system);

#endif
