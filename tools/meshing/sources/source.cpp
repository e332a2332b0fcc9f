// SPDX-License-Identifier: GPL-2.0-only
#include "sources/source.h"

#include "shapes/built_in.h"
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

  std::vector<Source> open_folder(const fs::path &folder, const Format *chosen,
                                  const SourceSettings &settings, std::ostream &notes)
  {
    std::vector<Source> sources = blaming(folder.string(), [&] {
      return checked(folder.string(), open_slice_folder(folder, settings, notes));
    });
    if (!sources.empty()) return sources;

    std::map<std::string, fs::path, NaturalOrder> files;
    for (const auto &entry : fs::directory_iterator(folder))
      // Hidden files are such as the "._grain.stl" that macOS leaves beside each file.
      if (const std::string name = entry.path().filename(); name[0] != '.') files[name] = entry;

    const auto is_placement = [&settings](const fs::path &path) {
      std::error_code absent;
      return fs::equivalent(path, settings.positions, absent) ||
          fs::equivalent(path, settings.rotations, absent);
    };
    std::map<std::string, std::pair<const Format *, fs::path>, NaturalOrder> by_stem;
    for (const auto &file : files) {
      const fs::path &path = file.second;
      if (is_placement(path)) continue;
      const Format *format = !fs::is_regular_file(path) ? nullptr : blaming(path.string(), [&path] {
        return recognise(path);
      });
      if (!format) {
        notes << "note: skipped " << path.string() << ": not a grain in a known format\n";
        continue;
      }
      std::pair other{format, path};
      const auto [kept, first] = by_stem.emplace(path.stem().string(), other);
      if (first) continue;
      if (format < kept->second.first) std::swap(other, kept->second);
      notes << "note: skipped " << other.second.string() << ": another file has the same name\n";
    }

    for (const auto &[stem, file] : by_stem)
      for (Source &source : open_file(file.second, chosen ? chosen : file.first, settings, notes))
        sources.push_back(std::move(source));
    if (sources.empty())
      throw std::runtime_error(folder.string() + ": the folder holds no grain in a known format");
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

std::vector<Source> open_sources(const std::string &name, const SourceSettings &settings,
                                 std::ostream &notes)
{
  const Format *chosen = settings.format.empty() ? nullptr : &format_named(settings.format);
  if (fs::is_directory(name)) return open_folder(name, chosen, settings, notes);
  if (fs::exists(name)) return open_file(name, chosen, settings, notes);
  return blaming(name, [&] {
    return checked(name, {built_in_source(name, settings.scale)});
  });
}

}    // namespace peridem::mesh
