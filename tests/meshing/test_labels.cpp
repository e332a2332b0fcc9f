// SPDX-License-Identifier: GPL-2.0-only
#include "label_fixtures.h"

#include <gmock/gmock.h>
#include <vtkCellData.h>
#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkUnsignedShortArray.h>
#include <vtkXMLImageDataWriter.h>
#include <zlib.h>

#include <cstring>

namespace peridem::mesh {
namespace {

  /// The first voxel is centred on (10, 20, 30), and measures 0.5 x 1 x 2.
  void save_vti(const std::string &name, const Field &field, bool on_cells, int mode, bool packed)
  {
    const int more = on_cells;
    vtkNew<vtkImageData> image;
    image->SetExtent(4, field.size[0] + 3 + more, 0, field.size[1] - 1 + more, 0,
                     field.size[2] - 1 + more);
    image->SetSpacing(0.5, 1, 2);
    image->SetOrigin(8 - 0.25 * more, 20 - 0.5 * more, 30 - more);
    vtkNew<vtkUnsignedShortArray> labels;
    labels->SetName("labels");
    for (const double value : field.values()) labels->InsertNextValue(value);
    image->GetAttributes(on_cells ? vtkDataObject::CELL : vtkDataObject::POINT)->AddArray(labels);
    vtkNew<vtkXMLImageDataWriter> writer;
    writer->SetInputData(image);
    writer->SetFileName(name.c_str());
    writer->SetDataMode(mode);
    writer->EncodeAppendedDataOff();
    if (!packed) writer->SetCompressorTypeToNone();
    writer->Write();
  }

  TEST_F(Labels, VtiOnPointsOrCellsInEveryEncoding)
  {
    for (const bool on_cells : {false, true})
      for (const int mode : {vtkXMLWriter::Ascii, vtkXMLWriter::Binary, vtkXMLWriter::Appended})
        for (const bool packed : {false, true}) {
          save_vti("a.vti", blocks(), on_cells, mode, packed);
          expect_blocks("a.vti", {10, 20, 30}, {0.5, 1, 2});
        }
  }

  TEST_F(Labels, AlteredVti)
  {
    save_vti("a.vti", blocks(), false, vtkXMLWriter::Appended, true);
    const std::string whole = contents("a.vti");
    const auto alter = [&whole](const std::string &after, const std::string &text) {
      save("a.vti",
           std::string(whole).replace(whole.find(after) + after.size(), text.size(), text));
    };
    // Found by fuzzing: VTK asked for 8 GB to list the blocks, and 16 GB is possible.
    alter("   _", "\xff\xff\xff\xff");
    expect_unreadable("a.vti", "damaged");
    alter("<Piece Extent=\"4 23 0 17 0 ", "07");
    expect_unreadable("a.vti", "damaged");
    for (const std::string count : {"-1", "2000000000"}) {
      save("a.vti",
           std::string(whole).insert(whole.find("Name="), "NumberOfComponents='" + count + "' "));
      expect_unreadable("a.vti", "damaged");
    }

    // A quarter turn about z. The first block is centred on (3.75, 2, 7) from (8, 20, 30).
    save("a.vti",
         std::string(whole).replace(whole.find("1 0 0 0 1 0 0 0 1"), 5 + 6, "0 -1 0 1 0 0"));
    expect_near(assemble("a.vti", 0.5).grains.at(0).centroid(), {6, 23.75, 37}, 1e-9);
  }

  TEST_F(Labels, MetaImage)
  {
    save_mhd("a", blocks(300), SHORT,
             "ElementSpacing = 0.5 1 2\nOffset = 1 2 3\nElementByteOrderMSB = True\n");
    expect_blocks("a.mhd", {1, 2, 3}, {0.5, 1, 2});
    EXPECT_EQ(open("a.mhd").at(1).name, "a.mhd label 300");

    const std::string voxels = blocks().bytes(BYTE);
    std::string packed(voxels.size(), '\0');
    uLongf length = packed.size();
    compress(reinterpret_cast<Bytef *>(packed.data()), &length,
             reinterpret_cast<const Bytef *>(voxels.data()), voxels.size());
    const std::string header = "DimSize = 20 18 12\r\nElementType = MET_UCHAR\r\n"
                               "CompressedData = True\r\nElementDataFile = LOCAL\r\n";
    save("a.mha", header + packed.substr(0, length));
    expect_blocks("a.mha");
    save("a.mha", header + packed.substr(0, length - 9));
    expect_unreadable("a.mha", "truncated");
  }

  void save_gzipped(const std::string &name, const std::string &bytes)
  {
    gzFile file = gzopen(name.c_str(), "wb");
    gzwrite(file, bytes.data(), bytes.size());
    gzclose(file);
  }

  TEST_F(Labels, MetaImageInSlicesOrGzipped)
  {
    const std::string voxels = blocks(300).bytes(SHORT);
    const auto name = [](const std::string &files) {
      save("a.mhd", "DimSize = 20 18 12\nElementType = MET_USHORT\nElementDataFile = " + files);
    };
    std::string list = "LIST 2D\n";
    for (int k = 0; k < 12; ++k) {
      const std::string file = "my slice" + std::to_string(1000 + 5 * k).substr(1) + ".raw";
      (k % 2 ? save : save_gzipped)(file, voxels.substr(k * 720, 720));
      list += file + "\n";
    }
    save_gzipped("all.raw.gz", voxels);
    for (const std::string &files :
         {list, {"my slice%03d.raw 0 55 5"}, {"all.raw.gz"}, {"all.raw"}}) {
      name(files);
      expect_blocks("a.mhd");
    }
    name("my slice%03d.raw 0 50 5");
    expect_unreadable("a.mhd", "fewer files");
    name("my slice%03d.raw 5 60 5");
    expect_unreadable("a.mhd", "'my slice060.raw': there is no such file");
    name("slice%n");
    expect_unreadable("a.mhd", "expected a pattern");
    name(list.substr(0, list.rfind("my")));
    expect_unreadable("a.mhd", "11 files for 12 slices");
  }

  TEST_F(Labels, Nrrd)
  {
    const std::string head = "NRRD0004\ntype: ushort\ndimension: 3\nsizes: 20 18 12\nendian: big\n";
    const std::string voxels = blocks(300).bytes(SHORT, true);
    save("a.nrrd",
         head + "encoding: raw\nspacings: 0.5 1 2000\nunits: \"mm\" \"mm\" \"um\"\n\n" + voxels);
    expect_blocks("a.nrrd", {}, {0.5, 1, 2});
    EXPECT_TRUE(noted("0.5 x 1 x 2 mm"));
    save_gzipped("a.raw.gz", voxels);
    save("a.nhdr",
         head +
             "encoding: gzip\nspace: LPS\nspace directions: (0,1,0) (-1,0,0) (0,0,1)\n"
             "space origin: (10,20,30)\n \ndata file: a.raw.gz ");
    expect_near(assemble("a.nhdr", 1).grains.at(0).centroid(), {8, 23.5, 33.5}, 1e-9);
    save("a.nrrd", head + "encoding: raw\n\n" + voxels.substr(1));
    expect_unreadable("a.nrrd", "truncated");
    save("a.nrrd", "NRRD0004\ntype: uchar\ndimension: 2\nsizes: 2 2\nencoding: raw\n\nabcd");
    expect_unreadable("a.nrrd", "2 axes");
  }

  TEST_F(Labels, FilesThatNumPyAndTeemWrote)
  {
    // a = zeros((5, 6, 7)); a[1:3, 0:2, 1:4] = 3; a[1:5, 3:6, 4:6] = 300
    for (const std::string name : {"labels.npy", "fortran.npy", "labels.nrrd"}) {
      const Grid grid = name == "labels.nrrd" ? Grid{{}, {1, 2, 3}, {0.5, 1, 2}} : Grid();
      const auto sources = open(PERIDEM_TEST_DATA "/fuzz/seed-" + name);
      ASSERT_EQ(sources.size(), 2U) << name;
      EXPECT_THAT(sources[1].name, testing::EndsWith("label 300"));
      EXPECT_EQ(sources[0].volume, 12);
      expect_near(solid_of(sources[1])->bounds().lo, grid.point({3.5, 2.5, 0.5}), 1e-12);
      expect_near(solid_of(sources[1])->bounds().hi, grid.point({5.5, 5.5, 4.5}), 1e-12);
    }
    const std::string whole = contents(PERIDEM_TEST_DATA "/fuzz/seed-labels.npy");
    for (const auto &[from, to, cause] : {std::array{"<u2", "<c8", "dtype '<c8'"},
                                          {"(5, 6, 7)", "(30, 7)  ", "2 axes"},
                                          {"(5, 6, 7)", "(6, 6, 7)", "truncated"}}) {
      save("a.npy", std::string(whole).replace(whole.find(from), std::strlen(from), to));
      expect_unreadable("a.npy", cause);
    }
  }

  TEST_F(Labels, BareVoxels)
  {
    save("a.raw", blocks(300).bytes(SHORT, true));
    save_gzipped("b.gz", blocks().bytes({VoxelType::REAL, 4}));
    for (const std::string source :
         {"a.raw --raw 20,18,12,uint16,big", "b.gz --raw 20,18,12,float32"}) {
      const Written written = mesh("grain " + source + " --voxel 1,1,2 --scale 0.5 --spacing 0.5");
      ASSERT_EQ(written.volumes.size(), 2U);
      EXPECT_NEAR(written.volumes[0], 30, 1e-9);
      EXPECT_NEAR(written.volumes[1], 315, 1e-9);
      EXPECT_THAT(errors, testing::HasSubstr("0.5 x 0.5 x 1 after --scale"));
    }
    expect_refusal("grain a.raw --nodes 9 -o b.data", {"--raw NX,NY,NZ,TYPE"});
    expect_refusal("grain a.raw --raw 20,18,12,uint8 --nodes 9 -o b.data", {"4320", "8640"});
    expect_refusal("grain a.raw --raw 20,18,12,short --nodes 9 -o b.data", {"uint16", "'short'"});
    expect_refusal("grain a.raw --raw 20,18,12 --nodes 9 -o b.data", {"NX,NY,NZ,TYPE"});
    expect_refusal("grain sphere:1 --voxel 2 --nodes 9 -o b.data", {"for images"});
    expect_refusal("grain a.raw --voxel 1,2 --nodes 9 -o b.data", {"DX,DY,DZ"});
  }

  TEST_F(Labels, LegacyVtk)
  {
    std::ostringstream values;
    for (const double value : blocks().values()) values << value << '\n';
    for (const bool binary : {false, true})
      for (const bool on_cells : {false, true}) {
        const std::string file = std::string("# vtk DataFile Version 3.0\nscan\n") +
            (binary ? "BINARY" : "ASCII") + "\nDATASET STRUCTURED_POINTS\nSPACING 0.5 1 2\n" +
            (on_cells ? "DIMENSIONS 21 19 13\nORIGIN 9.75 19.5 29\nCELL_DATA"
                      : "DIMENSIONS 20 18 12\nORIGIN 10 20 30\nPOINT_DATA") +
            " 4320\nSCALARS grain unsigned_short\nLOOKUP_TABLE default\n" +
            (binary ? blocks().bytes(SHORT, true) : values.str());
        save("a.vtk", file);
        expect_blocks("a.vtk", {10, 20, 30}, {0.5, 1, 2});
        save("a.vtk", file.substr(0, file.size() - 4));
        expect_unreadable("a.vtk", "truncated");
      }
  }

  TEST_F(Labels, TheVoidMayHaveAnyValue)
  {
    settings.background.value = -1;
    save_mhd("a",
             {blocks().size,
              [](const Vec3 &p) {
                return blocks().value(p) == 3 ? 0 : blocks().value(p) - 1;
              }},
             {VoxelType::SIGNED, 2});
    expect_blocks("a.mhd");
  }

  TEST_F(Labels, TurnedAndMirroredAxes)
  {
    // The first block is centred on voxel (3.5, 2, 3.5).
    for (const auto &[axes, centre] :
         std::map<std::string, Vec3>{{"0 1 0 -1 0 0 0 0 1", {8, 23.5, 33.5}},
                                     {"-1 0 0 0 -1 0 0 0 1", {6.5, 18, 33.5}},
                                     {"0 1 0 1 0 0 0 0 1", {12, 23.5, 33.5}},
                                     {"1 0 0 0 -1 0 0 0 1", {13.5, 18, 33.5}}}) {
      save_mhd("a", blocks(), BYTE, "Offset = 10 20 30\nTransformMatrix = " + axes + "\n");
      expect_near(assemble("a.mhd", 1).grains.at(0).centroid(), centre, 1e-9);
    }
    save_mhd("a", blocks(), BYTE, "TransformMatrix = 1 0 0 0.6 0.8 0 0 0 1\n");
    expect_unreadable("a.mhd", "right angles");
  }

  TEST_F(Labels, TruncatedFilesAreRefusedQuietly)
  {
    save_vti("b.vti", blocks(), false, vtkXMLWriter::Ascii, false);
    save_vti("c.vti", blocks(), true, vtkXMLWriter::Appended, false);
    save_mhd("d", blocks(), SHORT);
    for (const std::string name : {"b.vti", "c.vti", "d.raw"}) {
      const std::string whole = contents(name);
      for (int tenths = 1; tenths < 10; ++tenths) {
        save(name, whole.substr(0, whole.size() * tenths / 10));
        expect_unreadable(name == "d.raw" ? "d.mhd" : name, "truncated");
      }
    }
    for (const std::string name : {"e.tif", "e.vti", "e.mhd", "e.msh"}) {
      save(name, "II*\x01\x02 <garbage");
      expect_unreadable(name, name + ": ");
    }
    save_mhd("f", blocks(), BYTE);
    save("f.raw", blocks().bytes(SHORT));
    expect_unreadable("f.mhd", "need 4320 bytes, but there are more");
    std::filesystem::remove("f.raw");
    expect_unreadable("f.mhd", "'f.raw': there is no such file");
  }

  TEST_F(Labels, TouchingGrainsKeepTheirVolumesAndStartClear)
  {
    save_mhd("a", blocks(), BYTE, "ElementSpacing = 0.1 0.1 0.1\nOffset = 1000 0 0\n");
    for (const double spacing : {0.1, 0.13, 0.2, 0.27}) {
      const Assembly assembly = assemble("a.mhd", spacing);
      ASSERT_EQ(assembly.grains.size(), 2U);
      EXPECT_EQ(assembly.shrink, 1);
      EXPECT_NEAR(assembly.spacing / spacing, 1, 0.0101);
      EXPECT_NEAR(assembly.grains[0].volume(), 0.120, 1e-12);
      EXPECT_NEAR(assembly.grains[1].volume(), 1.260, 1e-12);
      const double nodes = assembly.grains[0].nodes.size() + assembly.grains[1].nodes.size();
      EXPECT_NEAR(least_distance(assembly.grains) / assembly.spacing, 1, 1e-9);
      EXPECT_LE(std::cbrt(1.380 / nodes), assembly.spacing * (1 + 1e-9));
      EXPECT_FALSE(assembly.grains[0].cuts || assembly.grains[1].cuts);
    }
    expect_near(assemble("a.mhd", 0.1).grains[0].nodes[0], {1000.1, 0, 0.2}, 1e-9);
  }

  TEST_F(Labels, QueriesAgreeWithTheVoxels)
  {
    const Field porous{{12, 12, 12}, [](const Vec3 &p) {
                         return std::sin(p[0]) + std::sin(0.8 * p[1] + p[2]) + std::cos(p[2]) < 1.8;
                       }};
    save_mhd("a", porous, BYTE, "ElementSpacing = 1 2 0.5\n");
    const auto solid = solid_of(open("a.mhd").at(0));
    const Grid grid{{}, {}, {1, 2, 0.5}};
    const auto filled = [&](const Vec3 &p) {
      const Vec3 at = grid.indices(p),
                 voxel(std::round(at[0]), std::round(at[1]), std::round(at[2]));
      return within(voxel, {}, {11, 11, 11}) && porous.value(voxel) > 0;
    };
    Random random(1, Random::SHAPE);
    int held = 0, cut = 0;
    for (int n = 0; n < 1500; ++n) {
      const Vec3 a =
          grid.point({random.uniform(-1, 12), random.uniform(-1, 12), random.uniform(-1, 12)});
      const Vec3 way = 4 * random.direction();
      ASSERT_EQ(solid->contains(a), filled(a));
      if (!filled(a) || !filled(a + way)) continue;
      double leaves = INF, clear = 3;
      for (int step = 4000; step >= 0; --step)
        if (!filled(a + step / 4000.0 * way)) leaves = step;
      EXPECT_EQ(solid->holds_segment(a, a + way), leaves == INF);
      ++(leaves == INF ? held : cut);
      Field{{14, 14, 14},
            [&](const Vec3 &index) {
              const Vec3 centre = grid.point(index - Vec3(1, 1, 1));
              Vec3 gap;
              for (int d = 0; d < 3; ++d)
                gap[d] = std::max(0.0, std::abs(a[d] - centre[d]) - grid.step[d] / 2);
              return clear = filled(centre) ? clear : std::min(clear, norm(gap));
            }}
          .values();
      EXPECT_NEAR(solid->clearance(a, 3), clear, 1e-5);
    }
    EXPECT_GT(std::min(held, cut), 50);
  }

  /// Two blocks a voxel apart, and a speck.
  double pieces(const Vec3 &p)
  {
    return within(p, {1, 1, 1}, {4, 4, 4}) || within(p, {6, 1, 1}, {8, 4, 4}) ||
        within(p, {10, 6, 6}, {10, 6, 6});
  }

  TEST_F(Labels, EachPieceOfATwoValuedVolumeIsAGrain)
  {
    save_mhd("a", {{12, 8, 8}, pieces}, BYTE);
    const auto sources = open("a.mhd");
    ASSERT_EQ(sources.size(), 2U);
    EXPECT_EQ(sources[0].volume, 64);
    EXPECT_EQ(sources[1].volume, 48);
    EXPECT_TRUE(noted("two-valued") && noted("dropped 1"));
  }

  TEST_F(Labels, ALabelInPiecesStaysOneGrainWithoutBondsBetweenThem)
  {
    save_mhd("a",
             {{12, 8, 8},
              [](const Vec3 &p) {
                return within(p, {1, 7, 7}, {8, 7, 7}) ? 2 : pieces(p);
              }},
             BYTE);
    const Grain grain = assemble("a.mhd", 1).grains.at(0);
    EXPECT_TRUE(noted("label 1 with 3"));
    ASSERT_EQ(grain.nodes.size(), 113U);
    Cuts across;
    for (std::uint32_t i = 0; i < 113; ++i)
      for (std::uint32_t j = i + 1; j < 113; ++j) {
        const Vec3 a = grain.nodes[i], b = grain.nodes[j];
        if (norm(a - b) < 3.615 && int(a[0] / 5) != int(b[0] / 5)) across.push_back({i, j});
      }
    ASSERT_TRUE(grain.cuts);
    EXPECT_EQ(*grain.cuts, across);

    EXPECT_EQ(assemble("a.mhd", 2).grains.size(), 1U);
    EXPECT_TRUE(noted("dropped 1 of 2 grains"));
  }

  TEST_F(Labels, GreyScaleAndEmptyScansAreRefused)
  {
    Random random(1, Random::SHAPE);
    const auto bright = [](const Vec3 &p) {
      return 100 - 100 * std::tanh(norm(p - Vec3(15, 15, 15)) / 2 - 4);
    };
    save_mhd("a",
             {{30, 30, 30},
              [&](const Vec3 &p) {
                return bright(p) + random.below(20);
              }},
             BYTE);
    expect_unreadable("a.mhd", "grey-scale");
    save_mhd("a", {{30, 30, 30}, bright}, BYTE);
    expect_unreadable("a.mhd", "grey-scale");
    save_mhd("a", {{30, 30, 30}, bright}, {VoxelType::REAL, 4});
    expect_unreadable("a.mhd", "grey-scale");
    save_mhd("a", blocks(-1000), {VoxelType::SIGNED, 2});
    expect_unreadable("a.mhd", "negative integers");
    save_mhd("a",
             {{3, 3, 3},
              [](const Vec3 &) {
                return 0;
              }},
             BYTE);
    expect_unreadable("a.mhd", "every voxel is 0");
  }

}    // namespace
}    // namespace peridem::mesh
