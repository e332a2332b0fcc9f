// SPDX-License-Identifier: GPL-2.0-only
#include "cli/options.h"

#include "sources/text.h"

#include <set>
#include <stdexcept>

namespace peridem::mesh {

const char *const USAGE = R"(Turns grain shapes into peridynamic nodes for LAMMPS.

  peridem-mesh grain SOURCE (--spacing H | --nodes N) [options] -o NAME.data
  peridem-mesh pack SOURCE... --count N (--spacing H | --nodes N) [options] -o NAME.data

A SOURCE is a closed STL, OBJ or PLY surface, a folder of them, sphere:R, or sand:R
(angular grains, each different, with the volume of a sphere of radius R).

  --spacing H            distance between nodes, in the scaled unit
  --nodes N              about N nodes in a grain of mean volume
  --scale S              multiplies the sources' lengths (default 1)
  --density RHO          mass density (default 2650)
  --seed K               for sand shapes and the packing (default 1)
  -o NAME.data           the data file; NAME.lmp, which loads it, goes beside it

pack only:
  --count N              number of grains; the sources are used in turn
  --packing random|grid  a pile, or a grid (default random)
  --rotate yes|no        turn the grains at random (default yes)

In LAMMPS, after units and boundary: include NAME.lmp
)";

namespace {

  [[noreturn]] void refuse(const std::string &message)
  {
    throw std::runtime_error(message + " (see --help)");
  }

  /// An option, and the word that follows it.
  struct Setting {
    std::string name, text;

    [[noreturn]] void needs(const std::string &what) const
    {
      refuse(name + " needs " + what + (text.empty() ? "" : ", not '" + text + "'"));
    }

    double positive() const
    {
      const double value = parse_number(text).value_or(0);
      if (value <= 0) needs("a positive number");
      return value;
    }

    std::int64_t whole(std::int64_t least, std::int64_t most) const
    {
      const double value = parse_number(text).value_or(-1);
      if (value < least || value > most || value != std::floor(value))
        needs("a whole number from " + std::to_string(least) + " to " + std::to_string(most));
      return static_cast<std::int64_t>(value);
    }

    bool is_first_of(const std::string &first, const std::string &second) const
    {
      if (text != first && text != second) needs(first + " or " + second);
      return text == first;
    }

    std::filesystem::path data_path() const
    {
      std::filesystem::path path = text;
      if (path.extension() != ".data") needs("a file name that ends in .data");
      if (path.has_parent_path() && !is_directory(path.parent_path()))
        needs("a path in a folder that exists");
      return path;
    }
  };

  void apply(const Setting &setting, Options &options)
  {
    const std::string &name = setting.name;
    if (name == "--spacing")
      options.spacing = setting.positive();
    else if (name == "--nodes")
      options.nodes = setting.whole(1, MAX_NODES);
    else if (name == "--scale")
      options.scale = setting.positive();
    else if (name == "--density")
      options.density = setting.positive();
    else if (name == "--seed")
      options.seed = setting.whole(0, UINT32_MAX);
    else if (name == "--count")
      options.count = setting.whole(1, MAX_NODES);
    else if (name == "--packing")
      options.packing = setting.is_first_of("random", "grid") ? Packing::RANDOM : Packing::GRID;
    else if (name == "--rotate")
      options.rotate = setting.is_first_of("yes", "no");
    else if (name == "-o")
      options.output = setting.data_path();
    else
      refuse("unknown option " + name);
  }

  void require_complete(const Options &options, const std::set<std::string> &given)
  {
    if (options.sources.empty()) refuse("a SOURCE is missing");
    if (options.command == Command::GRAIN) {
      for (const std::string name : {"--count", "--packing", "--rotate"})
        if (given.count(name)) refuse(name + " belongs to pack, not grain");
      if (options.sources.size() > 1)
        refuse("grain takes one SOURCE, but '" + options.sources[1] + "' is a second");
    } else if (!given.count("--count")) {
      refuse("--count is missing");
    }
    if (given.count("--spacing") == given.count("--nodes"))
      refuse("give exactly one of --spacing and --nodes");
    if (!given.count("-o")) refuse("-o NAME.data is missing");
  }

}    // namespace

Options parse_options(const std::vector<std::string> &arguments)
{
  Options options;
  for (const std::string &argument : arguments)
    if (argument == "--help" || argument == "-h") return options;
  if (arguments.empty()) refuse("the command, grain or pack, is missing");
  options.command = Setting{"the command", arguments[0]}.is_first_of("grain", "pack")
      ? Command::GRAIN
      : Command::PACK;

  std::set<std::string> given;
  for (std::size_t i = 1; i < arguments.size(); ++i) {
    const std::string &argument = arguments[i];
    if (argument[0] != '-') {
      options.sources.push_back(argument);
      continue;
    }
    Setting setting{argument.substr(0, argument.find('=')), ""};
    if (setting.name != argument)
      setting.text = argument.substr(setting.name.size() + 1);
    else if (i + 1 < arguments.size())
      setting.text = arguments[++i];
    if (!given.insert(setting.name).second) refuse(setting.name + " is given twice");
    apply(setting, options);
  }
  require_complete(options, given);
  return options;
}

}    // namespace peridem::mesh
