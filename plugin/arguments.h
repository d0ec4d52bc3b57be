// SPDX-License-Identifier: GPL-2.0-only
// Reads a command's words in turn. Every error names the command, the value and what is allowed.
#ifndef CAPILLARY_ARGUMENTS_H
#define CAPILLARY_ARGUMENTS_H

#include "quantity.h"

namespace LAMMPS_NS::Capillary
{

using Words = std::vector<std::string>;

class Arguments
{
public:
  Arguments(LAMMPS *lmp, std::string command, Words words);

  bool at_end() const { return next == words.size(); }
  bool skip_if(const std::string &word);

  // `what` names the value in messages.
  const std::string &word(const std::string &what);
  const std::string &choice(const std::string &what, const Words &choices);
  double number(const std::string &what);
  double non_negative(const std::string &what);
  double positive(const std::string &what);
  Quantity quantity(const std::string &keyword, double largest = DBL_MAX);

  [[noreturn]] void fail(const std::string &message) const;

private:
  LAMMPS *lmp;
  std::string command;
  Words words;
  size_t next = 0;

  double number_between(const std::string &what, double low, double high,
                        const std::string &allowed);
};

} // namespace LAMMPS_NS::Capillary

#endif
