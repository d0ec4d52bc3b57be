/* SPDX-License-Identifier: MIT */
/* `capillary eval`. */
#ifndef COMMAND_EVAL_H
#define COMMAND_EVAL_H

#include "options.h"

/* On failure, the rows before the one at fault have been printed. */
bool run_eval(options *chosen, capillary_problem *why);

#endif
