// SPDX-License-Identifier: GPL-2.0-only
#include "cli/options.h"

#include "sources/text.h"

#include <map>
#include <set>
#include <sstream>
#include <stdexcept>

namespace peridem::mesh {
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

    const std::string &word() const
    {
      if (text.empty()) needs("a value");
      return text;
    }

    double number() const
    {
      const std::optional<double> value = parse_number(text);
      if (!value) needs("a number");
      return *value;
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

    /// The text's position among the options.
    int choice(const std::vector<std::string> &options) const
    {
      std::string wanted;
      for (std::size_t k = 0; k < options.size(); ++k) {
        if (text == options[k]) return k;
        wanted += (k == 0 ? "" : k + 1 < options.size() ? ", " : " or ") + options[k];
      }
      needs(wanted);
    }

    /// The values between commas: `count` of them, if that is given.
    std::vector<Setting> list(std::size_t count = 0, const char *form = "") const
    {
      std::vector<Setting> items;
      std::istringstream words(text + ',');
      for (std::string item; std::getline(words, item, ',');) items.push_back({name, item});
      if (count && items.size() != count) needs(form);
      return items;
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

  /// Lists that are matched to the inputs once those are all known.
  struct Lists {
    std::vector<double> densities;
    std::vector<int> types;
  };

  bool apply_to_meshing(const Setting &setting, Options &options, Lists &lists)
  {
    const std::string &name = setting.name;
    if (name == "--spacing")
      options.meshing.spacing = setting.positive();
    else if (name == "--nodes")
      options.nodes = setting.whole(1, MAX_NODES);
    else if (name == "--method")
      options.meshing.method = Method(setting.choice({"lattice", "tets"}));
    else if (name == "--horizon")
      options.meshing.horizon = setting.positive();
    else if (name == "--thickness")
      options.meshing.thickness = setting.positive();
    else if (name == "--scale")
      options.reading.scale = setting.positive();
    else if (name == "--format")
      options.reading.format = setting.word();
    else if (name == "--seed")
      options.packing.seed = setting.whole(0, UINT32_MAX);
    else if (name == "--density")
      for (const Setting &item : setting.list()) lists.densities.push_back(item.positive());
    else if (name == "--types")
      for (const Setting &item : setting.list()) lists.types.push_back(item.whole(1, 1000));
    else
      return false;
    return true;
  }

  bool apply_to_assembly(const Setting &setting, Options &options)
  {
    if (setting.name == "--positions")
      options.reading.positions = setting.word();
    else if (setting.name == "--rotations")
      options.reading.rotations = setting.word();
    else
      return false;
    return true;
  }

  bool apply_to_packing(const Setting &setting, Options &options)
  {
    const std::string &name = setting.name;
    PackSettings &packing = options.packing;
    if (name == "--count")
      options.count = setting.whole(1, MAX_NODES);
    else if (name == "--packing")
      packing.packing = setting.choice({"random", "grid"}) ? PackSettings::GRID
                                                           : PackSettings::RANDOM;
    else if (name == "--rotate")
      packing.rotate = setting.choice({"yes", "no"}) == 0;
    else if (name == "--container")
      packing.shape = ContainerShape(setting.choice({"box", "cylinder", "periodic"}));
    else if (name == "--aspect")
      packing.aspect = setting.positive();
    else if (name == "--fraction")
      packing.fraction = setting.positive();
    else if (name == "--sieve")
      options.sieve = setting.word();
    else
      return false;
    if (packing.fraction >= 1) setting.needs("a number below 1");
    return true;
  }

  bool apply_to_body(const Setting &setting, Options &options)
  {
    if (setting.name != "--shift" && setting.name != "--turn") return false;
    if (options.inputs.empty()) refuse(setting.name + " must follow the file that it moves");
    if (setting.name == "--shift") {
      const std::vector<Setting> items = setting.list(3, "X,Y,Z");
      options.inputs.back().shift = {items[0].number(), items[1].number(), items[2].number()};
    } else {
      const std::vector<Setting> items = setting.list(2, "AXIS,DEGREES");
      const double half = items[1].number() * PI / 360;
      options.inputs.back().turn.w = std::cos(half);
      options.inputs.back().turn.v[items[0].choice({"x", "y", "z"})] = std::sin(half);
    }
    return true;
  }

  void apply(const Setting &setting, const std::string &command, Options &options, Lists &lists)
  {
    std::string owner = command;
    if (setting.name == "-o")
      options.output = setting.data_path();
    else if (apply_to_meshing(setting, options, lists))
      owner = command == "combine" ? "grain and pack" : command;
    else if (apply_to_assembly(setting, options))
      owner = "grain";
    else if (apply_to_packing(setting, options))
      owner = "pack";
    else if (apply_to_body(setting, options))
      owner = "combine";
    else
      refuse("unknown option " + setting.name);
    if (owner != command) refuse(setting.name + " belongs to " + owner + ", not " + command);
  }

  template <class T>
  std::vector<T> one_for_each(std::vector<T> values, std::size_t count, const std::string &option)
  {
    if (values.size() == 1) values.resize(count, values[0]);
    if (values.size() != count)
      refuse(option + " needs one value, or one for each of the " + std::to_string(count) +
             " sources");
    return values;
  }

  std::vector<Material> materials_of(Lists lists, std::size_t count)
  {
    if (lists.densities.empty()) lists.densities = {Material().density};
    const std::vector<double> densities = one_for_each(lists.densities, count, "--density");
    if (lists.types.empty()) {
      std::map<double, int> type_of;
      for (const double density : densities)
        lists.types.push_back(type_of.emplace(density, type_of.size() + 1).first->second);
    }
    const std::vector<int> types = one_for_each(lists.types, count, "--types");
    std::vector<Material> materials;
    for (std::size_t k = 0; k < count; ++k) materials.push_back({types[k], densities[k]});
    return materials;
  }

  void require_complete(const Options &options, const std::set<std::string> &given)
  {
    if (options.inputs.empty())
      refuse(options.command == Command::COMBINE ? "the data files are missing"
                                                 : "a SOURCE is missing");
    if (options.command == Command::GRAIN && options.inputs.size() > 1)
      refuse("grain takes one SOURCE, but '" + options.inputs[1].name + "' is a second");
    if (options.command == Command::PACK && !given.count("--count")) refuse("--count is missing");
    if (given.count("--spacing") && given.count("--nodes"))
      refuse("give exactly one of --spacing and --nodes");
    if (given.count("--method") && !given.count("--spacing") && !given.count("--nodes"))
      refuse("--method needs --spacing or --nodes");
    if (!given.count("-o")) refuse("-o NAME.data is missing");
  }

}    // namespace

Options parse_options(const std::vector<std::string> &arguments)
{
  Options options;
  for (const std::string &argument : arguments)
    if (argument == "--help" || argument == "-h") return options;
  if (arguments.empty()) refuse("the command, grain, pack or combine, is missing");
  options.command =
      Command(1 + Setting{"the command", arguments[0]}.choice({"grain", "pack", "combine"}));

  Lists lists;
  std::set<std::string> given;
  for (std::size_t i = 1; i < arguments.size(); ++i) {
    const std::string &argument = arguments[i];
    if (argument == "--preview") {
      options.preview = true;
    } else if (argument[0] != '-') {
      options.inputs.push_back({argument, {}, {}});
      given.erase("--shift");
      given.erase("--turn");
    } else {
      Setting setting{argument.substr(0, argument.find('=')), ""};
      if (setting.name != argument)
        setting.text = argument.substr(setting.name.size() + 1);
      else if (i + 1 < arguments.size())
        setting.text = arguments[++i];
      if (!given.insert(setting.name).second) refuse(setting.name + " is given twice");
      apply(setting, arguments[0], options, lists);
    }
  }
  require_complete(options, given);
  options.materials = materials_of(lists, options.inputs.size());
  return options;
}

}    // namespace peridem::mesh
