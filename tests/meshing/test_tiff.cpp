// SPDX-License-Identifier: GPL-2.0-only
#include "label_fixtures.h"

#include <tiffio.h>

namespace peridem::mesh {
namespace {

  struct TiffStyle {
    VoxelType type = BYTE;
    const char *mode = "w";
    int compression = COMPRESSION_NONE;
    bool tiled = false;
    std::string description = {};
    int photometric = PHOTOMETRIC_MINISBLACK;
    double per_x = 2, per_y = 4;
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
               {TIFFTAG_PHOTOMETRIC, style.photometric},
               {TIFFTAG_COMPRESSION, style.compression},
               {style.tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, TILE}})
        TIFFSetField(tiff, tag, value);
      if (!style.description.empty()) {
        TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, style.description.c_str());
        TIFFSetField(tiff, TIFFTAG_XRESOLUTION, style.per_x);
        TIFFSetField(tiff, TIFFTAG_YRESOLUTION, style.per_y);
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
    describe("ImageJ=1.11a\nimages=12\nchannels=12\n");
    open("a.tif");
    EXPECT_TRUE(noted("it calls its pages channels"));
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

  TEST_F(Labels, EachAxisOfATiffMayHaveItsOwnUnit)
  {
    for (
        const auto &[text, step, said] : std::vector<std::tuple<std::string, Vec3, std::string>>{
            {"ImageJ=1.54f\nslices=12\nunit=mm\nzunit=\\u00B5m\nspacing=500\n",
             {0.5, 0.25, 0.5},
             "0.5 x 0.25 x 0.5 mm"},
            {"ImageJ=1.54f\nslices=12\nunit=micron\nyunit=mm\nzunit=nm\nspacing=750\n",
             {0.5, 250, 0.75},
             "0.75 micrometres"},
            {R"(<Pixels PhysicalSizeX="2" PhysicalSizeY="3" PhysicalSizeZ="0.004" PhysicalSizeZUnit="mm"/>)",
             {2, 3, 4},
             "2 x 3 x 4 micrometres"},
            {"<Pixels PhysicalSizeX=\"2\" PhysicalSizeXUnit=\"mm\" PhysicalSizeY=\"3000\" "
             "PhysicalSizeZ=\"4000\" PhysicalSizeZUnit=\"\xC2\xB5m\"/>",
             {2, 3, 4},
             "2 x 3 x 4 mm"}}) {
      save_tiff("a.tif", blocks(), {BYTE, "w", COMPRESSION_NONE, false, text});
      expect_blocks("a.tif", {}, step);
      EXPECT_TRUE(noted(said)) << notes.str();
    }
    EXPECT_FALSE(noted("warning"));
    save_tiff("a.tif", blocks(),
              {BYTE, "w", COMPRESSION_NONE, false, "ImageJ=1\nunit=mm\nzunit=sec\n"});
    expect_unreadable("a.tif", "'mm' and 'sec'");
  }

  TEST_F(Labels, AMissingSliceSpacingIsWarnedOf)
  {
    // ImageJ leaves out a spacing of 1, which is believable only beside pixels of about that size.
    for (const auto &[pixel, depth] : {std::pair(0.5, 1.0), {0.125, 0.125}, {16, 16}}) {
      notes.str("");
      save_tiff("a.tif", blocks(),
                {BYTE, "w", COMPRESSION_NONE, false, "ImageJ=1.54f\nslices=12\nunit=mm\n",
                 PHOTOMETRIC_MINISBLACK, 1 / pixel, 1 / pixel});
      expect_blocks("a.tif", {}, {pixel, pixel, depth});
      EXPECT_TRUE(noted("warning: a.tif gives no slice spacing"));
    }
    notes.str("");
    settings.voxel = {1, 2, 3};
    expect_blocks("a.tif", {}, {1, 2, 3});
    EXPECT_FALSE(noted("warning"));
  }

  TEST_F(Labels, TheBorderTellsAMasksPolarity)
  {
    const auto volume = [this](int photometric, double stored_solid, int end) {
      notes.str("");
      save_tiff("a.tif",
                {{12, 10, 10},
                 [=](const Vec3 &p) {
                   const bool solid = end ? p[0] < end : within(p, {1, 1, 1}, {4, 5, 6});
                   return solid ? stored_solid : 255 - stored_solid;
                 }},
                {BYTE, "w", COMPRESSION_NONE, false, "", photometric});
      return open("a.tif").at(0).volume;
    };
    for (const double stored : {0, 255}) {
      EXPECT_EQ(volume(PHOTOMETRIC_MINISWHITE, stored, 0), 120);
      EXPECT_FALSE(noted("warning"));
    }
    EXPECT_EQ(volume(PHOTOMETRIC_MINISWHITE, 255, 5), 500);
    EXPECT_TRUE(noted("its border does not tell; --background 255"));
    EXPECT_EQ(volume(PHOTOMETRIC_MINISBLACK, 0, 0), 1200 - 120);
    EXPECT_TRUE(noted("solid around its border") && noted("--background 255"));
    settings.background.value = 255;
    EXPECT_EQ(volume(PHOTOMETRIC_MINISBLACK, 0, 0), 120);
  }

  TEST_F(Labels, PagesThatFollowTheOnlyDirectory)
  {
    for (const bool big : {false, true}) {
      const TiffStyle style{SHORT, big ? "wb" : "wl", COMPRESSION_NONE, false,
                            "ImageJ=1.54f\nimages=12\nslices=12\nspacing=3\n"};
      // libtiff puts the directory after the pixels, so point it at a copy of all pages at the end.
      save_tiff("a.tif", {{20, 16, 1}, blocks().value}, style);
      std::string file = contents("a.tif");
      const auto number = [big](std::size_t value, int width) {
        return Field{{1, 1, 1},
                     [value](const Vec3 &) {
                       return value;
                     }}
            .bytes({VoxelType::UNSIGNED, width}, big);
      };
      const std::string entry =
          number(TIFFTAG_STRIPOFFSETS, 2) + number(TIFF_LONG, 2) + number(1, 4);
      file.replace(file.find(entry) + entry.size(), 4, number(file.size(), 4));
      file += Field{{20, 16, 12}, blocks(300).value}.bytes(SHORT, big);
      save("a.tif", file);
      const auto sources = open("a.tif");
      ASSERT_EQ(sources.size(), 2U);
      EXPECT_EQ(sources[1].name, "a.tif label 300");
      EXPECT_EQ(sources[1].volume, 12 * 14 * 7 * 0.5 * 0.25 * 3);

      std::filesystem::create_directory("stacks");
      for (const char *name : {"stacks/1.tif", "stacks/2.tif"}) save(name, file);
      EXPECT_EQ(open("stacks").size(), 4U);
      save("a.tif", file.substr(0, file.size() - 1));
      expect_unreadable("a.tif", "truncated");
    }
  }

  TEST_F(Labels, ATruncatedTiffIsRefusedQuietly)
  {
    save_tiff("a.tif", blocks(), {SHORT});
    const std::string whole = contents("a.tif");
    for (int tenths = 1; tenths < 10; ++tenths) {
      save("a.tif", whole.substr(0, whole.size() * tenths / 10));
      expect_unreadable("a.tif", "truncated");
    }
  }

}    // namespace
}    // namespace peridem::mesh
