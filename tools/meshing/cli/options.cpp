// SPDX-License-Identifier: GPL-2.0-only
#include "cli/options.h"

#include "sources/text.h"

#include <CLI/CLI.hpp>

#include <map>
#include <set>
#include <sstream>

namespace peridem::mesh {
namespace {

  using Words = std::vector<std::string>;

  [[noreturn]] void refuse(const std::string &message)
  {
    throw std::runtime_error(message + " (see --help)");
  }

  /// An option, and its value as typed. Each reading refuses a value that does not fit.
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
      if (const auto value = parse_number(text)) return *value;
      needs("a number");
    }

    double positive() const
    {
      const double value = parse_number(text).value_or(0);
      if (value <= 0) needs("a positive number");
      return value;
    }

    double fraction() const
    {
      if (positive() >= 1) needs("a number below 1");
      return positive();
    }

    double spacings() const
    {
      if (number() < 0 || number() > 1) needs("a number of node spacings from 0 to 1");
      return number();
    }

    std::int64_t whole(std::int64_t least, std::int64_t most) const
    {
      const double value = parse_number(text).value_or(-1);
      if (value < least || value > most || value != std::floor(value))
        needs("a whole number from " + std::to_string(least) + " to " + std::to_string(most));
      return static_cast<std::int64_t>(value);
    }

    /// The text's position among the options.
    int choice(const Words &options) const
    {
      std::string wanted;
      for (std::size_t k = 0; k < options.size(); ++k) {
        if (text == options[k]) return k;
        wanted += (k == 0 ? "" : k + 1 < options.size() ? ", " : " or ") + options[k];
      }
      needs(wanted);
    }

    bool yes() const { return choice({"yes", "no"}) == 0; }

    /// The values between commas: `count` of them, if that is given.
    std::vector<Setting> list(std::size_t count = 0, const char *form = "") const
    {
      std::vector<Setting> items;
      std::istringstream words(text + ',');
      for (std::string item; std::getline(words, item, ',');) items.push_back({name, item});
      if (count && items.size() != count) needs(form);
      return items;
    }

    Vec3 sides() const
    {
      if (list().size() == 1) return positive() * Vec3(1, 1, 1);
      const std::vector<Setting> items = list(3, "D or DX,DY,DZ");
      return {items[0].positive(), items[1].positive(), items[2].positive()};
    }

    Background background() const
    {
      if (text == "positive" || text == "negative") return {{}, text == "positive" ? 1 : -1};
      if (!parse_number(text)) needs("a voxel's value, or positive or negative");
      return {number(), 0};
    }

    RawLayout layout() const
    {
      const std::vector<Setting> items = list();
      if (items.size() != 4 && items.size() != 5) needs("NX,NY,NZ,TYPE[,big]");
      RawLayout raw;
      for (int d = 0; d < 3; ++d) raw.size[d] = items[d].whole(2, 100'000);
      const int type = items[3].choice({"uint8", "uint16", "uint32", "uint64", "int8", "int16",
                                        "int32", "int64", "float32", "float64"});
      raw.type = {VoxelType::Kind(type / 4), (type < 8 ? 1 : 4) << type % 4};
      raw.big_endian = items.size() == 5 && items[4].choice({"little", "big"}) == 1;
      return raw;
    }

    std::filesystem::path output_path(const std::string &extension) const
    {
      std::filesystem::path path = text;
      if (path.extension() != extension) needs("a file name that ends in " + extension);
      if (path.has_parent_path() && !is_directory(path.parent_path()))
        needs("a path in a folder that exists");
      return path;
    }
  };

  template <class T>
  void one_for_each(std::vector<T> &values, std::size_t count, const std::string &name)
  {
    if (values.size() == 1) values.resize(count, values[0]);
    if (values.size() != count)
      refuse(name + " needs one value, or one for each of the " + std::to_string(count) +
             " sources");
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
    if (given.count("--sieve-size") && !given.count("--sieve"))
      refuse("--sieve-size needs --sieve");
    if (given.count("--neck") && !options.reading.split) refuse("--neck needs --split");
    if (given.count("--void-ratio") && given.count("--fraction"))
      refuse("give only one of --void-ratio and --fraction");
    if (given.count("--void-ratio") && given.count("--walls") &&
        options.packing.walls == Walls::GAP)
      refuse("--void-ratio is measured to walls at the solid, so it excludes --walls gap");
    if (options.command == Command::COMBINE && options.reading.split)
      refuse("--split belongs to grain and pack, not combine");
    if (given.count("--raw") && given.count("--format") && options.reading.format != "raw")
      refuse("--raw excludes --format " + options.reading.format);
    if (options.count > MAX_RANDOM_GRAINS && options.packing.packing != PackSettings::GRID)
      refuse("--count is over the limit of " + std::to_string(MAX_RANDOM_GRAINS) +
             " for a random packing");
    if (!given.count("-o")) refuse("-o NAME.data is missing");
  }

  struct CommandLine {
    std::string command;
    Options options;
    CLI::App app;
    std::string owner;    // of the options that are being declared; empty for all commands
    std::set<std::string> given;
    std::vector<double> densities;
    std::vector<int> types;
    bool splits = false;
    double neck = USUAL_NECK;

    void declare_options()
    {
      PackSettings &packing = options.packing;
      app.allow_extras()->set_help_flag();
      app.add_flag("--preview", options.preview);
      app.add_flag("--molecules", options.molecules);
      bind("-o", options.output, &Setting::output_path, std::string(".data"));
      bind("--summary", options.summary, &Setting::output_path, std::string(".json"));

      owner = "grain and pack";
      bind("--spacing", options.meshing.spacing, &Setting::positive);
      bind("--nodes", options.nodes, &Setting::whole, 1, MAX_NODES);
      bind("--method", options.meshing.method, &Setting::choice, Words{"lattice", "tets"});
      bind("--horizon", options.meshing.horizon, &Setting::positive);
      bind("--thickness", options.meshing.thickness, &Setting::positive);
      bind("--scale", options.reading.scale, &Setting::positive);
      bind("--format", options.reading.format, &Setting::word);
      app.add_flag("--split", splits);
      bind("--neck", neck, &Setting::fraction);
      bind("--voxel", options.reading.voxel, &Setting::sides);
      bind("--background", options.reading.background, &Setting::background);
      bind("--raw", options.reading.raw, &Setting::layout);
      bind("--seed", packing.seed, &Setting::whole, 0, UINT32_MAX);
      declare("--density", [this](const Setting &setting) {
        for (const Setting &item : setting.list()) densities.push_back(item.positive());
      });
      declare("--types", [this](const Setting &setting) {
        for (const Setting &item : setting.list()) types.push_back(item.whole(1, 1000));
      });

      owner = "grain";
      bind("--positions", options.reading.positions, &Setting::word);
      bind("--rotations", options.reading.rotations, &Setting::word);

      owner = "pack";
      bind("--count", options.count, &Setting::whole, 1, MAX_NODES);
      bind("--packing", packing.packing, &Setting::choice, Words{"random", "grid"});
      bind("--rotate", packing.rotate, &Setting::yes);
      bind("--container", packing.shape, &Setting::choice,
           Words{"box", "cylinder", "periodic", "slab"});
      bind("--radius", packing.contact_radius, &Setting::positive);
      bind("--inset", options.meshing.inset, &Setting::spacings);
      bind("--aspect", packing.aspect, &Setting::positive);
      bind("--fraction", packing.fraction, &Setting::fraction);
      declare("--void-ratio", [&packing](const Setting &setting) {
        packing.fraction = 1 / (1 + setting.positive());
        packing.as_void_ratio = true;
      });
      bind("--walls", packing.walls, &Setting::choice, Words{"gap", "solid"});
      declare("--shares", [this](const Setting &setting) {
        for (const Setting &item : setting.list()) options.shares.push_back(item.positive());
      });
      bind("--sieve", options.sieve, &Setting::word);
      bind("--sieve-size", options.sieve_size, &Setting::choice, Words{"volume", "sieve"});

      owner = "combine";
      declare("--shift", [this](const Setting &setting) {
        const std::vector<Setting> items = setting.list(3, "X,Y,Z");
        options.inputs.back().shift = {items[0].number(), items[1].number(), items[2].number()};
      });
      declare("--turn", [this](const Setting &setting) {
        const std::vector<Setting> items = setting.list(2, "AXIS,DEGREES");
        const double half = items[1].number() * PI / 360;
        options.inputs.back().turn.w = std::cos(half);
        options.inputs.back().turn.v[items[0].choice({"x", "y", "z"})] = std::sin(half);
      });
    }

    /// Every command knows every option, so as to say which one it belongs to.
    void declare(const std::string &name, const std::function<void(const Setting &)> &apply)
    {
      const auto take = [this, name, apply, users = owner](const std::string &text) {
        take_inputs();
        if (!given.insert(name).second) refuse(name + " is given twice");
        if (users == "combine" && options.inputs.empty())
          refuse(name + " must follow the file that it moves");
        apply({name, text});
        if (!users.empty() && users.find(command) == std::string::npos)
          refuse(name + " belongs to " + users + ", not " + command);
      };
      app.add_option_function<std::string>(name, take)->trigger_on_parse();
    }

    template <class T, class Reading, class... Limits>
    void bind(const std::string &name, T &target, Reading reading, const Limits &...limits)
    {
      declare(name, [&target, reading, limits...](const Setting &setting) {
        target = static_cast<T>((setting.*reading)(limits...));
      });
    }

    /// The words that CLI11 has passed over so far. As a positional option they would lose their
    /// places among the --shift and --turn, and a name in brackets would be split at its commas.
    void take_inputs()
    {
      const Words words = app.remaining();
      for (std::size_t n = options.inputs.size(); n < words.size(); ++n) {
        if (words[n][0] == '-') refuse("unknown option " + words[n].substr(0, words[n].find('=')));
        options.inputs.push_back({words[n], {}, {}});
        given.erase("--shift");
        given.erase("--turn");
      }
    }

    void assign_materials()
    {
      const std::size_t count = options.inputs.size();
      if (densities.empty()) densities = {Material().density};
      one_for_each(densities, count, "--density");
      std::map<double, int> type_of;
      if (types.empty())
        for (const double density : densities)
          types.push_back(type_of.emplace(density, type_of.size() + 1).first->second);
      one_for_each(types, count, "--types");
      if (!options.shares.empty()) one_for_each(options.shares, count, "--shares");
      for (std::size_t k = 0; k < count; ++k) options.materials.push_back({types[k], densities[k]});
    }

    /// Last word first, and each value a word of its own. CLI11 would keep the = of -o=NAME, give
    /// --seed= the next word, read -out as -o ut, and accept --preview=WORD.
    Words in_cli11_form(const Words &typed) const
    {
      Words words;
      for (auto word = typed.begin(); word != typed.end(); ++word) {
        const std::string name = word->substr(0, word->find('='));
        const CLI::Option *option = name[0] == '-' ? app.get_option_no_throw(name) : nullptr;
        const bool flag = option && option->get_expected_max() == 0;
        if (flag ? name != *word : name.size() > 2 && name.rfind("-o", 0) == 0)
          refuse("unknown option " + name);
        if (flag || !option)
          words.push_back(*word);
        else if (name != *word)
          words.insert(words.end(), {name, word->substr(name.size() + 1)});
        else
          words.insert(words.end(), {name, word + 1 == typed.end() ? "" : *++word});
      }
      return {words.rbegin(), words.rend()};
    }
  };

}    // namespace

Options parse_options(const std::vector<std::string> &arguments)
{
  for (const std::string &argument : arguments)
    if (argument == "--help" || argument == "-h") return {};
  if (arguments == std::vector<std::string>{"--version"}) {
    Options only;
    only.command = Command::VERSION;
    return only;
  }
  if (arguments.empty()) refuse("the command, grain, pack or combine, is missing");
  CommandLine line;
  line.command = arguments[0];
  line.options.command =
      Command(1 + Setting{"the command", line.command}.choice({"grain", "pack", "combine"}));
  line.declare_options();
  line.app.parse(line.in_cli11_form({arguments.begin() + 1, arguments.end()}));
  line.take_inputs();
  if (line.splits) line.options.reading.split = line.neck;
  require_complete(line.options, line.given);
  if (line.given.count("--void-ratio")) line.options.packing.walls = Walls::SOLID;
  line.options.reading.skip_faulty = line.options.command == Command::PACK;
  line.assign_materials();
  return line.options;
}

}    // namespace peridem::mesh
