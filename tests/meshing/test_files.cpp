// SPDX-License-Identifier: GPL-2.0-only
#include "surface_fixtures.h"

#include <vtkCubeSource.h>
#include <vtkNew.h>
#include <vtkStripper.h>
#include <vtkTriangleFilter.h>
#include <vtkXMLPolyDataWriter.h>

#include <unistd.h>

namespace peridem::mesh {
namespace {

  using Files = MeshTest;

  using Outputs = MeshTest;

  Surface brick()
  {
    return cuboid({1, 2, 3}, {3, 5, 7});
  }

  std::string as_off(const Surface &surface)
  {
    std::string text = "OFF\n# counts\n" + std::to_string(surface.vertices.size()) + " " +
        std::to_string(surface.faces.size()) + " 0\n" + as_rows(surface.vertices);
    for (const auto &face : surface.faces) {
      text += std::to_string(face.size());
      for (const auto index : face) text += " " + std::to_string(index);
      text += "\n";
    }
    return text;
  }

  std::string as_vtp(const Surface &surface)
  {
    std::string corners, offsets;
    std::size_t count = 0;
    for (const auto &face : surface.faces) {
      for (const auto index : face) corners += std::to_string(index) + " ";
      offsets += std::to_string(count += face.size()) + " ";
    }
    const auto array = [](const std::string &attributes, const std::string &values) {
      return "<DataArray format='ascii' " + attributes + ">\n" + values + "</DataArray>";
    };
    return "<VTKFile type='PolyData'><PolyData><Piece NumberOfPoints='" +
        std::to_string(surface.vertices.size()) + "' NumberOfPolys='" +
        std::to_string(surface.faces.size()) + "'><Points>" +
        array("type='Float64' NumberOfComponents='3'", as_rows(surface.vertices)) +
        "</Points><Polys>" + array("type='Int64' Name='connectivity'", corners) +
        array("type='Int64' Name='offsets'", offsets) + "</Polys></Piece></PolyData></VTKFile>\n";
  }

  std::map<std::string, std::string> text_files(const Surface &surface)
  {
    return {{"a.obj", as_obj(surface)},
            {"a.stl", as_ascii_stl(surface)},
            {"a.off", as_off(surface)},
            {"a.vtp", as_vtp(surface)},
            {"a.ply", as_ply(surface, "ascii")}};
  }

  std::map<std::string, std::string> all_files(const Surface &surface)
  {
    auto files = text_files(surface);
    files["binary.stl"] = as_binary_stl(surface);
    files["little.ply"] = as_ply(surface, "binary_little_endian");
    files["big.ply"] = as_ply(surface, "binary_big_endian");
    return files;
  }

  void expect_brick(const Written &written)
  {
    EXPECT_EQ(written.grains.at(0).size(), 4U * 6 * 8);
    EXPECT_NEAR(written.volumes[0], 24, 1e-11);
    EXPECT_EQ(written.node_bounds().lo, Vec3(1.25, 2.25, 3.25));
    EXPECT_EQ(written.node_bounds().hi, Vec3(2.75, 4.75, 6.75));
  }

  TEST_F(Files, EveryFormatGivesTheSameGrainInPlace)
  {
    for (const auto &[name, bytes] : all_files(brick())) {
      SCOPED_TRACE(name);
      save(name, bytes);
      expect_brick(mesh("grain " + name + " --spacing 0.5"));
      EXPECT_EQ(errors, "");
    }
  }

  TEST_F(Files, TextMayBeSavedAsOnWindows)
  {
    for (const auto &[name, text] : text_files(brick())) {
      std::string crlf = "\xEF\xBB\xBF", utf16 = "\xFF\xFE";
      for (const char c : text) {
        crlf += c == '\n' ? std::string("\r\n") : std::string{c};
        utf16 += {c, '\0'};
      }
      std::string upper = "my " + name;
      for (char &c : upper) c = std::toupper(c);
      for (const std::string &bytes : {crlf, utf16}) {
        save(upper, bytes);
        expect_brick(mesh("grain \"" + upper + "\" --spacing 0.5"));
      }
    }
  }

  TEST_F(Files, ObjCornersMayBeRelativeOrCarryNormals)
  {
    save("a.obj",
         "# corner\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nvn 0 0 1\nvt 0 0\n"
         "f 1/1/1 3/1/1 2/1/1\nf 1//1 2//1 4//1\nf -4 -1 -2 # back\nf 2 3 \\\n 4\n");
    EXPECT_NEAR(mesh("grain a.obj --spacing 0.1").volumes[0], 1.0 / 6, 1e-13);
  }

  TEST_F(Files, TextKeepsDoublePrecisionFarFromTheOrigin)
  {
    const Vec3 far(4e8, -5e8, 6e8);
    for (const auto &[name, bytes] : text_files(cuboid(far, far + Vec3(1, 1, 1)))) {
      save(name, bytes);
      const Written written = mesh("grain " + name + " --spacing 0.25");
      EXPECT_EQ(written.grains[0].size(), 64U) << name;
      EXPECT_NEAR(written.volumes[0], 1, 1e-12) << name;
      EXPECT_EQ(written.node_bounds().centre(), far + Vec3(0.5, 0.5, 0.5)) << name;
    }
  }

  TEST_F(Files, TruncationAnywhereIsRefused)
  {
    for (const auto &[name, bytes] : all_files(brick())) {
      // The last line of an ASCII STL file, and a final line break, hold no geometry.
      const std::size_t needed = std::min(bytes.rfind("\nendsolid"), bytes.size() - 2);
      for (std::size_t size = 0; size < needed; ++size) {
        save(name, bytes.substr(0, size));
        // OBJ has neither counts nor an end mark, so lost faces look like a hole.
        if (name == "a.obj" && run("grain a.obj --nodes 50 -o out.data") == 0) {
          EXPECT_THAT(errors, ::testing::HasSubstr(bytes[size - 1] == '\n' ? "hole" : "truncated"));
          continue;
        }
        expect_refusal("grain " + name + " --nodes 50 -o out.data", {name});
      }
    }
  }

  TEST_F(Files, VtpIsReadInEachWayThatVtkWritesIt)
  {
    vtkNew<vtkCubeSource> cube;
    cube->SetBounds(1, 3, 2, 5, 3, 7);
    vtkNew<vtkTriangleFilter> triangles;
    triangles->SetInputConnection(cube->GetOutputPort());
    vtkNew<vtkStripper> strips;
    strips->SetInputConnection(triangles->GetOutputPort());
    for (int way = 0; way < 96; ++way) {
      SCOPED_TRACE(way);
      vtkNew<vtkXMLPolyDataWriter> writer;
      writer->SetInputConnection(way & 1 ? strips->GetOutputPort() : cube->GetOutputPort());
      writer->SetEncodeAppendedData(way & 2);
      writer->SetCompressorType(way & 4 ? vtkXMLWriter::ZLIB : vtkXMLWriter::NONE);
      writer->SetHeaderType(way & 8 ? 64 : 32);
      writer->SetByteOrder(way & 16 ? vtkXMLWriter::BigEndian : vtkXMLWriter::LittleEndian);
      writer->SetDataMode(way / 32);
      writer->SetBlockSize(64);
      writer->SetFileName("a.vtp");
      writer->Write();
      expect_brick(mesh("grain a.vtp --spacing 0.5"));
      EXPECT_EQ(errors, "");
    }
  }

  TEST_F(Files, RepairsAreNoted)
  {
    Surface open = brick();
    open.faces.erase(std::find_if(open.faces.begin(), open.faces.end(), [&open](const auto &face) {
      return open.vertices[face[0]][2] == open.vertices[face[2]][2];
    }));
    save("a.stl", as_binary_stl(open));
    expect_brick(mesh("grain a.stl --spacing 0.5"));
    EXPECT_THAT(errors, ::testing::HasSubstr("a.stl: repaired the surface: closed 1 hole"));
  }

  TEST_F(Files, FaultsAreNamed)
  {
    Surface open = brick(), stray = brick();
    open.faces.resize(3);
    stray.faces[0][0] = 900000;
    const Surface sheet{{{0, 0, 0}, {1, 0, 1}, {0, 1, 1}}, {{0, 1, 2}, {2, 1, 0}}};
    const std::vector<std::array<std::string, 3>> cases = {
        {"open.stl", as_binary_stl(open), "the surface is open"},
        {"empty.stl", "", "empty"},
        {"flat.obj", as_obj(cuboid({0, 0, 0}, {1, 1, 0})), "flat"},
        {"sheet.obj", as_obj(sheet), "flat"},
        {"cloud.ply", as_ply({brick().vertices, {}}, "ascii"), "at least 50"},
        {"cloud.obj", as_obj({brick().vertices, {}}), "no faces"},
        {"stray.off", as_off(stray), "line 12"},
        {"stray.vtp", as_vtp(stray), "does not exist"},
        {"stray.obj", as_obj(stray), "line 9"},
        {"stray.ply", as_ply(stray, "binary_little_endian"), "does not exist"},
        {"nan.stl", as_binary_stl(cuboid({0, 0, 0}, {1, 1, NAN})), "not a number"},
        {"comma.obj", "v 0 0 0\nv 1,5 0 0\n", "line 2: expected a number, found '1,5'"},
        {"crossing.obj", as_obj(joined(brick(), cuboid({2, 3, 4}, {9, 9, 9}))), "cross"},

        {"page.stl", "<html>Not found</html>", "not an STL"},
        {"page.ply", "<html>Not found</html>", "not a PLY"},
        {"header.ply", "ply\nelemnt vertex 4\n", "line 2: expected a PLY header keyword"},
        {"brick.step", as_obj(brick()), "--format"}};
    for (const auto &[name, bytes, cause] : cases) {
      save(name, bytes);
      expect_refusal("grain " + name + " --nodes 50 -o out.data", {name + ": ", cause});
    }
  }

  TEST_F(Files, FolderGivesEachStemOnceInOrderAndInTurn)
  {
    std::filesystem::create_directory("scans");
    save("scans/b.stl", as_binary_stl(cuboid({}, {2, 2, 2})));
    save("scans/b.obj", as_obj(cuboid({}, {2, 2, 2})));
    save("scans/a.ply", as_ply(brick(), "ascii"));
    save("scans/._a.ply", "metadata");
    save("scans/notes.txt", "dry");
    const Written written = mesh("pack scans sphere:1 --count 5 --spacing 0.5");
    const double expected[] = {24, 8, 4 * M_PI / 3, 24, 8};
    ASSERT_EQ(written.volumes.size(), 5U);
    for (int g = 0; g < 5; ++g) EXPECT_NEAR(written.volumes[g], expected[g], 1e-11);
    EXPECT_NE(errors.find("skipped scans/notes.txt"), std::string::npos);
  }

  TEST_F(Files, PackNamesAndSkipsABadFileButAnAssemblyStops)
  {
    std::filesystem::create_directory("scans");
    save("scans/a.stl", as_binary_stl(brick()).substr(0, 200));
    expect_refusal("pack scans --count 2 --spacing 0.5 -o out.data", {"scans/a.stl: truncated"});
    save("scans/b.obj", as_obj(brick()));
    EXPECT_EQ(mesh("pack scans --count 2 --spacing 0.5").volumes.size(), 2U);
    EXPECT_THAT(errors, ::testing::HasSubstr("warning: skipped scans/a.stl: truncated"));
    expect_refusal("grain scans --spacing 0.5 -o out.data", {"scans/a.stl: truncated"});

    std::filesystem::remove("scans/a.stl");
    save("scans/view.vtk", "# vtk DataFile");
    expect_brick(mesh("grain scans --spacing 0.5"));
    EXPECT_THAT(errors, ::testing::HasSubstr("skipped scans/view.vtk"));
  }

  TEST_F(Files, FormatServesAllOfAFolder)
  {
    std::filesystem::create_directory("scans");
    save("scans/grain.1", as_ascii_stl(brick()));
    save("scans/grain.2", as_ascii_stl(cuboid({}, {2, 2, 2})));
    save("scans/notes", "dry");
    const Written written = mesh("pack scans --format stl --count 2 --spacing 0.5");
    EXPECT_NEAR(written.volumes.at(0), 24, 1e-11);
    EXPECT_NEAR(written.volumes.at(1), 8, 1e-11);
    EXPECT_THAT(errors, ::testing::HasSubstr("skipped scans/notes"));
  }

  TEST_F(Files, WhatIsTooLargeOrTooThinIsRefusedAtOnce)
  {
    save("a.stl", "");
    std::filesystem::resize_file("a.stl", 2 * sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
    expect_refusal("grain a.stl --nodes 50 -o out.data", {"a.stl: ", "too large for the memory"});
    save("sieve.csv", "1,0\n2,100\n");
    const std::string many = "pack sphere:1 --count 10000000 --sieve sieve.csv -o out.data";
    expect_refusal(many + " --spacing 1", {"--count", "limit"});
    expect_refusal(many + " --nodes 200 --packing grid", {"--nodes and --count"});
    for (const std::string shape : {"shell", "ring"})
      expect_refusal("grain " + shape + ":1,0.9999999 --nodes 100 -o out.data", {"too thin"});
  }

  TEST_F(Outputs, AFailedRunLeavesThemUntouched)
  {
    save("out.data", "earlier");
    std::filesystem::create_directory("out.lmp");
    expect_refusal("grain sphere:1 --nodes 50 -o out.data", {"out.lmp: cannot be written"});
    EXPECT_EQ(contents("out.data"), "earlier");
  }

  TEST_F(Outputs, ScriptLooksForTheDataFromBothFolders)
  {
    std::filesystem::create_directory("my run");
    ASSERT_EQ(run("grain sphere:1 --spacing 0.5 -o \"my run/a.data\""), 0);
    const std::string script = contents("my run/a.lmp");
    for (const char *text :
         {"is_file(my run/a.data)", "read_data     'my run/a.data' fix grain NULL Molecules",
          "read_data     'a.data' fix", "0.2 bin"})
      EXPECT_NE(script.find(text), std::string::npos) << text;
    EXPECT_NE(output.find("suggested horizon  1.5075"), std::string::npos) << output;
  }

}    // namespace
}    // namespace peridem::mesh
