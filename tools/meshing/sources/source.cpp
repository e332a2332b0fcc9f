// SPDX-License-Identifier: GPL-2.0-only
#include "sources/source.h"

#include "shapes/built_in.h"
#include "solid/node_solid.h"
#include "sources/text.h"
#include "volumes/slice_folder.h"

#include <cstring>
#include <map>
#include <ostream>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  namespace fs = std::filesystem;

  const std::vector<Format> &formats()
  {
    static const std::vector<Format> all = [] {
      std::vector<Format> joined = volume_formats();
      for (Format &format : surface_formats()) joined.push_back(std::move(format));
      for (Format &format : companion_formats()) joined.push_back(std::move(format));
      return joined;
    }();
    return all;
  }

  std::string format_names()
  {
    std::string names;
    for (const Format &format : formats()) names += (names.empty() ? "" : ", ") + format.name;
    return names;
  }

  const Format &format_named(const std::string &name)
  {
    for (const Format &format : formats())
      if (format.name == name) return format;
    throw std::runtime_error("--format needs one of " + format_names() + ", not '" + name + "'");
  }

  /// Null if no format knows the file.
  const Format *recognise(const fs::path &path)
  {
    const std::string extension = lower_case(path.extension().string());
    for (const Format &format : formats())
      if (format.recognises(path, extension)) return &format;
    return nullptr;
  }

  /// Puts the name in front of any error.
  template <class Action> auto blaming(const std::string &name, Action action)
  {
    try {
      return action();
    } catch (const std::runtime_error &error) {
      throw std::runtime_error(name + ": " + error.what());
    } catch (const std::bad_alloc &) {
      throw std::runtime_error(name + ": it is too large for the memory");
    }
  }

  std::vector<Source> checked(const std::string &name, std::vector<Source> sources)
  {
    for (Source &source : sources) {
      if (source.name.empty()) source.name = name;
      if (!std::isnormal(source.volume)) throw std::runtime_error("its size is out of range");
    }
    return sources;
  }

  std::vector<Source> open_file(const fs::path &path, const Format *format,
                                const SourceSettings &settings, std::ostream &notes)
  {
    return blaming(path.string(), [&] {
      if (!format) format = recognise(path);

      // A table that is no grain: the reader of points says what is wrong with it, and where.
      const std::string extension = lower_case(path.extension().string());
      if (!format && (extension == ".csv" || extension == ".txt" || extension == ".dat"))
        format = &format_named("points");
      if (!format && (extension == ".raw" || extension == ".vol")) format = &format_named("raw");
      if (!format)
        throw std::runtime_error(
            "neither its extension nor its content tells its format; give --format with one of " +
            format_names());
      return checked(path.string(), format->open(path, settings, notes));
    });
  }

  struct NaturalOrder {
    bool operator()(const std::string &a, const std::string &b) const
    {
      return strverscmp(a.c_str(), b.c_str()) < 0;
    }
  };

  /// A file, and its format by its name and content; null if that is unknown.
  struct Candidate {
    fs::path path;
    const Format *format;
  };

  std::vector<Candidate> files_in(const fs::path &folder, const SourceSettings &settings)
  {
    std::map<std::string, fs::path, NaturalOrder> files;
    for (const auto &entry : fs::directory_iterator(folder))
      // Hidden files are such as the "._grain.stl" that macOS leaves beside each file.
      if (const std::string name = entry.path().filename(); name[0] != '.') files[name] = entry;
    std::vector<Candidate> found;
    for (const auto &[name, path] : files)
      if (std::error_code absent; !fs::equivalent(path, settings.positions, absent) &&
          !fs::equivalent(path, settings.rotations, absent))
        found.push_back({path, fs::is_regular_file(path) ? recognise(path) : nullptr});
    return found;
  }

  using Namesakes = std::map<std::string, std::vector<Candidate>, NaturalOrder>;

  /// By stem, the likeliest first. With --format, a file of unknown format is worth a try.
  Namesakes grain_files(const std::vector<Candidate> &files, const Format *chosen,
                        const SourceSettings &settings, std::ostream &notes)
  {
    const bool is_assembly =
        !settings.skip_faulty && std::any_of(files.begin(), files.end(), [](const Candidate &file) {
          return file.format && !file.format->companion;
        });
    Namesakes by_stem;
    for (const Candidate &file : files)
      if (file.format && (file.format == chosen || !(is_assembly && file.format->companion)))
        by_stem[file.path.stem()].push_back(file);
      else if (file.format)
        notes << "note: skipped " << file.path.string()
              << ": it seems to be no part of the assembly\n";
    for (auto &[stem, namesakes] : by_stem)
      std::stable_sort(namesakes.begin(), namesakes.end(), [chosen](const auto &a, const auto &b) {
        return std::pair(a.format != chosen, a.format) < std::pair(b.format != chosen, b.format);
      });
    for (const Candidate &file : files) {
      if (file.format) continue;
      // Of grain.1 and grain.2, the stem is not the name.
      const auto known = by_stem.find(file.path.stem());
      if (chosen && fs::is_regular_file(file.path))
        (known != by_stem.end() ? known->second : by_stem[file.path.filename()]).push_back(file);
      else
        notes << "note: skipped " << file.path.string() << ": not a grain in a known format\n";
    }
    return by_stem;
  }

  std::vector<Source> open_folder(const fs::path &folder, const Format *chosen,
                                  const SourceSettings &settings, std::ostream &notes)
  {
    std::vector<Source> sources;
    if (!chosen || chosen->name == "tiff")
      sources = blaming(folder.string(), [&] {
        return checked(folder.string(), open_slice_folder(folder, settings, notes));
      });
    if (!sources.empty()) return sources;

    std::vector<std::string> faults;
    for (const auto &[stem, namesakes] :
         grain_files(files_in(folder, settings), chosen, settings, notes)) {
      const std::size_t before = sources.size();
      for (const auto &[path, format] : namesakes) {
        if (sources.size() > before) {
          notes << "note: skipped " << path.string() << ": another file has the same name\n";
          continue;
        }
        try {
          for (Source &source : open_file(path, chosen ? chosen : format, settings, notes))
            sources.push_back(std::move(source));
        } catch (const std::runtime_error &error) {
          // In an assembly, a missing grain would give the others wrong places.
          if (format && !settings.skip_faulty) throw;
          faults.emplace_back(error.what());
        }
      }
    }
    if (sources.empty())
      throw std::runtime_error(
          folder.string() + ": the folder holds no grain " +
          (faults.empty() ? "in a known format" : "that can be read: " + faults[0]));
    for (const std::string &fault : faults) notes << "warning: skipped " << fault << '\n';
    return sources;
  }

}    // namespace

Source fixed_source(const std::shared_ptr<const Solid> &solid)
{
  Source source;
  source.volume = solid->volume();
  source.dimension = solid->dimension();
  source.draw = [solid](Random &) {
    return solid;
  };
  return source;
}

Source node_source(Grain grain)
{
  Source source = fixed_source(solid_around(grain));
  source.own_nodes = std::make_shared<Grain>(std::move(grain));
  source.only_own_nodes = true;
  return source;
}

std::vector<Source> open_sources(const std::string &name, const SourceSettings &settings,
                                 std::ostream &notes)
{
  const std::string format = settings.raw.size[0] > 0 ? "raw" : settings.format;
  const Format *chosen = format.empty() ? nullptr : &format_named(format);
  if (fs::is_directory(name)) return open_folder(name, chosen, settings, notes);
  if (fs::exists(name)) return open_file(name, chosen, settings, notes);
  return blaming(name, [&] {
    return checked(name, {built_in_source(name, settings.scale)});
  });
}

}    // namespace peridem::mesh
