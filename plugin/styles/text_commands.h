// SPDX-License-Identifier: GPL-2.0-only
// write_capillary and read_capillary: the liquid as text, by atom ID.
#ifndef CAPILLARY_TEXT_COMMANDS_H
#define CAPILLARY_TEXT_COMMANDS_H

#include "command.h"

namespace LAMMPS_NS
{

struct WriteCapillary : Command {
  using Command::Command;
  void command(int narg, char **arg) override;
};

struct ReadCapillary : Command {
  using Command::Command;
  void command(int narg, char **arg) override;
};

} // namespace LAMMPS_NS

#endif
