// SPDX-License-Identifier: GPL-2.0-only
#include "assembly/combine.h"

#include "sources/text.h"

#include <map>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  namespace fs = std::filesystem;

  template <class Read> void read_file(const fs::path &path, Read read)
  {
    try {
      const std::string text = decoded(read_bytes(path));
      TextReader reader(text);
      read(reader);
    } catch (const std::runtime_error &error) {
      throw std::runtime_error(path.string() + ": " + error.what());
    }
  }

  /// Moves to the next line that is neither blank nor a comment.
  bool next_statement(TextReader &reader)
  {
    while (reader.next_line())
      if (TextReader(reader).word()[0] != '#') return true;
    return false;
  }

  std::int64_t integer(TextReader &reader, const std::string &what, std::int64_t most)
  {
    const std::string_view word = reader.word();
    const auto value = parse_integer(word);
    if (!value || *value < 1 || *value > most)
      reader.fail_expected(what + " from 1 to " + std::to_string(most), word);
    return *value;
  }

  double positive(TextReader &reader, const std::string &what)
  {
    const double value = reader.number();
    if (value <= 0) reader.fail("the " + what + " is not positive");
    return value;
  }

  /// Returns whether the sample has cuts.
  bool read_script(TextReader &reader, SavedSample &sample)
  {
    bool has_cuts = false;
    while (next_statement(reader)) {
      // The command may stand in quotes, in an `if`.
      TextReader words = reader;
      for (auto word = words.word(); !word.empty() && word[0] != '#'; word = words.word())
        if (word == "peridem/cut" || word == "\"peridem/cut") {
          if (words.word() != "file") reader.fail("only the cuts of a file can be carried over");
          has_cuts = true;
        }
      if (reader.word() != "variable") continue;
      const std::string name(reader.word());
      if (reader.word() != "equal") continue;
      if (name == "spacing") sample.spacing = positive(reader, name);
      if (name == "thickness") sample.thickness = positive(reader, name);
    }
    if (sample.spacing == 0) throw std::runtime_error("it defines no variable spacing");
    return has_cuts;
  }

  struct Atom {
    Vec3 position;
    double volume = 0;
    Material material;
    std::int64_t molecule = 0;
    std::uint32_t grain = 0, node = 0;    ///< where it went
  };

  /// Calls read(atom) on each line of a section, after its ID.
  template <class Read> void read_section(TextReader &reader, std::vector<Atom> &atoms, Read read)
  {
    std::vector<bool> seen(atoms.size(), false);
    for (std::size_t n = 0; n < atoms.size(); ++n) {
      next_statement(reader);
      const std::size_t index = integer(reader, "an atom ID", atoms.size()) - 1;
      if (seen[index]) reader.fail("atom " + std::to_string(index + 1) + " is listed twice");
      seen[index] = true;
      read(atoms[index]);
    }
  }

  std::vector<Atom> read_atoms(TextReader &reader)
  {
    constexpr int MOST = std::numeric_limits<int>::max();
    std::vector<Atom> atoms;
    while (next_statement(reader)) {
      if (reader.line_number() == 1) continue;    // the title
      const std::string_view first = reader.word(), second = reader.word();
      const auto count = parse_integer(first);
      if (count && second == "atoms") {
        if (*count < 1 || static_cast<std::size_t>(*count) > reader.remainder().size() / 14)
          reader.fail("the file does not hold this many atoms; it is truncated");
        atoms.assign(*count, {});
      } else if (first == "Atoms") {
        if (second == "#" && reader.word() != "sphere") reader.fail("the atom style is not sphere");
        read_section(reader, atoms, [&reader](Atom &atom) {
          atom.material.type = integer(reader, "a type", MOST);
          atom.volume = sphere_volume(positive(reader, "diameter") / 2);
          atom.material.density = positive(reader, "density");
          atom.position = reader.point();
          if (!std::isnormal(atom.volume) || !std::isfinite(norm(atom.position)))
            reader.fail("a length is out of range");
        });
      } else if (first == "Molecules") {
        read_section(reader, atoms, [&reader](Atom &atom) {
          atom.molecule = integer(reader, "a molecule ID", MOST);
        });
      } else if (!parse_number(first)) {
        reader.fail_expected("Atoms or Molecules, as peridem-mesh writes", first);
      } else if (!atoms.empty() && atoms[0].volume > 0) {
        reader.fail("the section has more lines than the header has atoms");
      }
    }
    if (atoms.empty() || atoms[0].volume == 0) throw std::runtime_error("it has no Atoms section");
    if (atoms[0].molecule == 0) throw std::runtime_error("it has no Molecules section");
    return atoms;
  }

  std::vector<Grain> gather_grains(std::vector<Atom> &atoms)
  {
    std::map<std::int64_t, std::uint32_t> numbers;
    for (const Atom &atom : atoms) numbers[atom.molecule];
    std::uint32_t count = 0;
    for (auto &[molecule, number] : numbers) number = count++;

    std::vector<Grain> grains(count);
    for (Atom &atom : atoms) {
      atom.grain = numbers[atom.molecule];
      Grain &grain = grains[atom.grain];
      atom.node = grain.nodes.size();
      if (atom.node == 0) grain.material = atom.material;
      if (grain.material.type != atom.material.type ||
          grain.material.density != atom.material.density)
        throw std::runtime_error("molecule " + std::to_string(atom.molecule) +
                                 " has more than one type or density");
      grain.nodes.push_back(atom.position);
      grain.volumes.push_back(atom.volume);
      grain.source_volume += atom.volume;
    }
    return grains;
  }

  void read_cuts(TextReader &reader, const std::vector<Atom> &atoms, std::vector<Grain> &grains)
  {
    std::vector<Cuts> cuts(grains.size());
    while (next_statement(reader)) {
      const Atom &a = atoms[integer(reader, "an atom ID", atoms.size()) - 1];
      const Atom &b = atoms[integer(reader, "an atom ID", atoms.size()) - 1];
      if (a.grain != b.grain || a.node == b.node)
        reader.fail("these are not two nodes of one grain");
      cuts[a.grain].push_back({std::min(a.node, b.node), std::max(a.node, b.node)});
    }
    for (std::size_t g = 0; g < grains.size(); ++g)
      if (!cuts[g].empty()) grains[g].cuts = std::make_shared<const Cuts>(std::move(cuts[g]));
  }

}    // namespace

SavedSample read_saved_sample(const fs::path &data)
{
  SavedSample sample;
  std::vector<Atom> atoms;
  read_file(data, [&](TextReader &reader) {
    atoms = read_atoms(reader);
    sample.grains = gather_grains(atoms);
  });
  bool has_cuts = false;
  read_file(fs::path(data).replace_extension(".lmp"), [&](TextReader &reader) {
    has_cuts = read_script(reader, sample);
  });
  if (has_cuts)
    read_file(fs::path(data).replace_extension(".cuts"), [&](TextReader &reader) {
      read_cuts(reader, atoms, sample.grains);
    });
  return sample;
}

}    // namespace peridem::mesh
