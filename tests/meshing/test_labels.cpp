// SPDX-License-Identifier: GPL-2.0-only
#include "volume_files.h"

#include <tiffio.h>
#include <vtkCellData.h>
#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkUnsignedShortArray.h>
#include <vtkXMLImageDataWriter.h>
#include <zlib.h>

namespace peridem::mesh {
namespace {

  constexpr VoxelType BYTE{VoxelType::UNSIGNED, 1}, SHORT{VoxelType::UNSIGNED, 2};

  bool within(const Vec3 &p, const Vec3 &lo, const Vec3 &hi)
  {
    for (int d = 0; d < 3; ++d)
      if (p[d] < lo[d] || p[d] > hi[d]) return false;
    return true;
  }

  /// Two blocks that touch, with no symmetry that would hide a flip.
  Field blocks(double second_label = 200)
  {
    return {{20, 18, 12}, [second_label](const Vec3 &p) {
              return within(p, {1, 0, 2}, {6, 4, 5})  ? 3
                  : within(p, {7, 2, 1}, {18, 16, 7}) ? second_label
                                                      : 0;
            }};
  }

  struct TiffStyle {
    VoxelType type = BYTE;
    const char *mode = "w";
    int compression = COMPRESSION_NONE;
    bool tiled = false;
    std::string description = {};
  };

  void save_tiff(const std::string &name, const Field &field, const TiffStyle &style = {},
                 int only_slice = -1)
  {
    constexpr int TILE = 16;
    const auto [nx, ny, nz] = field.size;
    const std::size_t width = style.type.bytes;
    std::string bytes = field.bytes(style.type);
    TIFF *tiff = TIFFOpen(name.c_str(), style.mode);
    for (int k = 0; k < nz; ++k) {
      if (only_slice >= 0 && k != only_slice) continue;
      for (const auto &[tag, value] : std::vector<std::array<int, 2>>{
               {TIFFTAG_IMAGEWIDTH, nx},
               {TIFFTAG_IMAGELENGTH, ny},
               {TIFFTAG_BITSPERSAMPLE, 8 * style.type.bytes},
               {TIFFTAG_SAMPLEFORMAT, 1 + style.type.kind},
               {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK},
               {TIFFTAG_COMPRESSION, style.compression},
               {style.tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, TILE}})
        TIFFSetField(tiff, tag, value);
      if (!style.description.empty()) {
        TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, style.description.c_str());
        TIFFSetField(tiff, TIFFTAG_XRESOLUTION, 2.0);
        TIFFSetField(tiff, TIFFTAG_YRESOLUTION, 4.0);
      }
      if (style.tiled) TIFFSetField(tiff, TIFFTAG_TILEWIDTH, TILE);
      for (int j = 0; j < ny && !style.tiled; ++j)
        TIFFWriteScanline(tiff, &bytes[(k * ny + j) * nx * width], j, 0);
      for (int top = 0; top < ny && style.tiled; top += TILE)
        for (int left = 0; left < nx; left += TILE) {
          std::string tile(width * TILE * TILE, '\0');
          for (int j = top; j < std::min(ny, top + TILE); ++j)
            bytes.copy(&tile[(j - top) * TILE * width], std::min(TILE, nx - left) * width,
                       ((k * ny + j) * nx + left) * width);
          TIFFWriteTile(tiff, tile.data(), left, top, 0, 0);
        }
      TIFFWriteDirectory(tiff);
    }
    TIFFClose(tiff);
  }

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

  class Labels : public VolumeTest {
   protected:
    void expect_blocks(const std::string &name, const Vec3 &origin = {},
                       const Vec3 &step = {1, 1, 1})
    {
      const Grid grid{{}, settings.scale * origin, settings.scale * step};
      const std::vector<Source> sources = open(name);
      ASSERT_EQ(sources.size(), 2U);
      EXPECT_NEAR(sources[0].volume / grid.cell_volume(), 6 * 5 * 4, 1e-9);
      EXPECT_NEAR(sources[1].volume / grid.cell_volume(), 12 * 15 * 7, 1e-9);
      expect_near(solid_of(sources[0])->bounds().lo, grid.point({0.5, -0.5, 1.5}), 1e-12);
      expect_near(solid_of(sources[1])->bounds().hi, grid.point({18.5, 16.5, 7.5}), 1e-12);
    }
  };

  TEST_F(Labels, TiffOfEveryDepthAndLayout)
  {
    for (const VoxelType type :
         {BYTE, SHORT, {VoxelType::UNSIGNED, 4}, {VoxelType::SIGNED, 4}, {VoxelType::REAL, 4}})
      for (const TiffStyle &style :
           std::vector<TiffStyle>{{type},
                                  {type, "wb", COMPRESSION_LZW},
                                  {type, "w8", COMPRESSION_ADOBE_DEFLATE, true}}) {
        const int label = type.bytes == 1 ? 255 : type.bytes == 2 ? 65535 : 70000;
        save_tiff("a.TIF", blocks(label), style);
        expect_blocks("a.TIF");
        EXPECT_EQ(open("a.TIF").at(1).name, "a.TIF label " + std::to_string(label));
      }
    EXPECT_TRUE(noted("gives no voxel size"));
  }

  TEST_F(Labels, TiffCalibration)
  {
    settings.scale = 1e-3;
    const auto describe = [](const std::string &text) {
      save_tiff("a.tif", blocks(), {BYTE, "w", COMPRESSION_NONE, false, text});
    };
    describe("ImageJ=1.54f\nimages=12\nslices=12\nunit=mm\nspacing=3\nyorigin=-8\n");
    expect_blocks("a.tif", {0, 2, 0}, {0.5, 0.25, 3});
    describe(R"(<OME><Pixels PhysicalSizeX="2" PhysicalSizeY="3" PhysicalSizeZ="4"/></OME>)");
    expect_blocks("a.tif", {}, {2, 3, 4});
    describe("dots per inch are for printing");
    expect_blocks("a.tif");
    describe("ImageJ=1.54f\nimages=13\n");
    expect_unreadable("a.tif", "12 pages");
    describe("ImageJ=1.54f\nimages=12\nchannels=2\nslices=6\n");
    expect_unreadable("a.tif", "several channels");
  }

  TEST_F(Labels, AFolderOfSlices)
  {
    std::filesystem::create_directory("scan");
    for (int k = 0; k < 12; ++k)
      save_tiff("scan/ct2_" + std::to_string(k + 1) + ".tif", blocks(), {SHORT}, k);
    save("scan/notes.txt", "sand");
    expect_blocks("scan");
    expect_unreadable("scan/ct2_3.tif", "is flat");
    save_tiff("scan/ct2_5.tif", blocks(), {BYTE}, 4);
    expect_unreadable("scan", "scan: ct2_5.tif: slice 5 differs");
    std::filesystem::rename("scan/ct2_5.tif", "scan/preview.tif");
    expect_unreadable("scan", "preview.tif");
    std::filesystem::remove("scan/preview.tif");
    expect_unreadable("scan", "missing between ct2_4.tif and ct2_6.tif");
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
    save_tiff("a.tif", blocks(), {SHORT});
    save_vti("b.vti", blocks(), false, vtkXMLWriter::Ascii, false);
    save_vti("c.vti", blocks(), true, vtkXMLWriter::Appended, false);
    save_mhd("d", blocks(), SHORT);
    for (const std::string name : {"a.tif", "b.vti", "c.vti", "d.raw"}) {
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
                return within(p, {1, 7, 7}, {1, 7, 7}) ? 2 : pieces(p);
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
