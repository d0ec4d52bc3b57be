// SPDX-License-Identifier: GPL-2.0-only
#include "arguments.h"

#include "error.h"

#include <algorithm>
#include <cstdlib>

namespace LAMMPS_NS::Capillary
{

Arguments::Arguments(LAMMPS *lmp, std::string command, Words words)
    : lmp(lmp), command(std::move(command)), words(std::move(words))
{
}

void Arguments::fail(const std::string &message) const
{
  lmp->error->all(FLERR, command + ": " + message);
}

bool Arguments::skip_if(const std::string &word)
{
  if (at_end() || words[next] != word) return false;
  next++;
  return true;
}

const std::string &Arguments::word(const std::string &what)
{
  if (at_end()) fail("missing value for " + what);
  return words[next++];
}

const std::string &Arguments::choice(const std::string &what, const Words &choices)
{
  std::string allowed;
  for (const std::string &one : choices) allowed += (allowed.empty() ? "" : ", ") + one;
  const std::string &given = word(what + "; allowed: " + allowed);
  if (std::find(choices.begin(), choices.end(), given) == choices.end())
    fail(fmt::format("unknown {} '{}'; allowed: {}", what, given, allowed));
  return given;
}

double Arguments::number_between(const std::string &what, double low, double high,
                                 const std::string &allowed)
{
  const std::string &text = word(what + ", which must be " + allowed);
  const double value = utils::is_double(text) ? std::strtod(text.c_str(), nullptr) : 0;
  if (!utils::is_double(text) || value < low || value > high)
    fail(fmt::format("{} is '{}'; it must be {}", what, text, allowed));
  return value;
}

double Arguments::number(const std::string &what)
{
  return number_between(what, -DBL_MAX, DBL_MAX, "a finite number");
}

double Arguments::non_negative(const std::string &what)
{
  return number_between(what, 0, DBL_MAX, "a finite number >= 0");
}

double Arguments::positive(const std::string &what)
{
  return number_between(what, DBL_MIN, DBL_MAX, "a finite number > 0");
}

Quantity Arguments::quantity(const std::string &keyword, double largest)
{
  Quantity quantity;
  quantity.keyword = keyword;
  quantity.largest = largest;
  if (!at_end() && words[next].size() > 2 && words[next].rfind("v_", 0) == 0)
    quantity.variable = words[next++].substr(2);
  else
    quantity.value = number_between(keyword, 0, largest, quantity.allowed() + ", or v_name");
  return quantity;
}

} // namespace LAMMPS_NS::Capillary
