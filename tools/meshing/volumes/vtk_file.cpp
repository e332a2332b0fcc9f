// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/vtk_file.h"

#include "sources/text.h"
#include "volumes/image_transfer.h"
#include "volumes/vtk_data.h"

#include <vtkCharArray.h>
#include <vtkDataArraySelection.h>
#include <vtkDataSetReader.h>
#include <vtkExecutive.h>
#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>
#include <vtkOutputWindow.h>
#include <vtkPolyData.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLImageDataReader.h>
#include <vtkXMLPolyDataReader.h>
#include <vtkXMLUnstructuredGridReader.h>

#include <map>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  constexpr auto NONE = std::string::npos;

  enum class Kind { IMAGE, POLYGONS, ELEMENTS, FRAME };

  /// VTK reads on after an error, with values that were never set.
  class FirstErrorEnds : public vtkOutputWindow {
   public:
    static FirstErrorEnds *New() { VTK_STANDARD_NEW_BODY(FirstErrorEnds); }

    Channel *channel = nullptr;

    void DisplayText(const char *) override {}
    void DisplayErrorText(const char *) override { channel->fail(DAMAGED_FILE); }
    // That is all that the legacy reader gives for too few values.
    void DisplayGenericWarningText(const char *) override { channel->fail(DAMAGED_FILE); }
  };

  /// VTK 9.1 leaves values unset, with no error, where no piece covers the extent.
  class CountingImageReader : public vtkXMLImageDataReader {
   public:
    static CountingImageReader *New() { VTK_STANDARD_NEW_BODY(CountingImageReader); }

    bool filled(vtkDataArray *array)
    {
      return !DataError && read[array] >= array->GetNumberOfValues();
    }

   protected:
    int ReadArrayValues(vtkXMLDataElement *element, vtkIdType index, vtkAbstractArray *array,
                        vtkIdType start, vtkIdType count, FieldType type) override
    {
      const int done =
          vtkXMLImageDataReader::ReadArrayValues(element, index, array, start, count, type);
      if (done) read[array] += count;
      return done;
    }

   private:
    std::map<vtkAbstractArray *, vtkIdType> read;
  };

  /// VTK appends a file's pieces, each with its own copies of the points where they meet.
  class PieceReader : public vtkXMLUnstructuredGridReader {
   public:
    static PieceReader *New() { VTK_STANDARD_NEW_BODY(PieceReader); }

    std::vector<std::size_t> points_in_pieces()
    {
      return {NumberOfPoints, NumberOfPoints + NumberOfPieces};
    }
  };

  void send_data(Channel &channel, vtkDataSet *data, const std::vector<std::size_t> &pieces = {})
  {
    if (auto *voxels = vtkImageData::SafeDownCast(data)) {
      const auto [image, array] = image_in(*voxels);
      channel.send(Kind::IMAGE);
      send_image(channel, image, array->GetVoidPointer(0));
    } else if (auto *polygons = vtkPolyData::SafeDownCast(data)) {
      const Surface surface = surface_in(*polygons);
      std::vector<std::int64_t> faces;
      for (const auto &face : surface.faces) {
        faces.push_back(face.size());
        faces.insert(faces.end(), face.begin(), face.end());
      }
      channel.send(Kind::POLYGONS);
      channel.send_all(surface.vertices);
      channel.send_all(faces);
    } else if (auto *grid = vtkUnstructuredGrid::SafeDownCast(data)) {
      ElementMesh mesh = elements_in(*grid);
      if (const std::optional<Frame> frame = frame_in(*grid, mesh)) {
        channel.send(Kind::FRAME);
        channel.send_all(frame->points);
        channel.send_all(frame->radii);
        channel.send_all(frame->fragments);
        return channel.send(frame->box);
      }
      if (pieces.size() > 1) mesh.join_pieces(pieces);
      channel.send(Kind::ELEMENTS);
      channel.send_all(mesh.vertices);
      channel.send_all(mesh.faces);
      channel.send_all(mesh.solids);
    } else {
      throw std::runtime_error(data ? "it holds a grid that is no image; save it as structured "
                                      "points, polygons or an unstructured grid"
                                    : DAMAGED_FILE);
    }
  }

  VtkContents receive_data(Channel &channel)
  {
    Kind kind{};
    channel.receive(kind);
    if (kind == Kind::IMAGE) return receive_image(channel);
    if (kind == Kind::FRAME) {
      Frame frame;
      channel.receive_all(frame.points);
      channel.receive_all(frame.radii);
      channel.receive_all(frame.fragments);
      channel.receive(frame.box);
      return frame;
    }
    if (kind == Kind::ELEMENTS) {
      ElementMesh mesh;
      channel.receive_all(mesh.vertices);
      channel.receive_all(mesh.faces);
      channel.receive_all(mesh.solids);
      return mesh;
    }
    Surface surface;
    std::vector<std::int64_t> faces;
    channel.receive_all(surface.vertices);
    channel.receive_all(faces);
    for (auto count = faces.begin(); count != faces.end(); count += 1 + *count)
      surface.faces.emplace_back(count + 1, count + 1 + *count);
    return surface;
  }

  void update(vtkAlgorithm &reader)
  {
    if (!reader.GetExecutive()->Update()) throw std::runtime_error(DAMAGED_FILE);
  }

  void send_xml(Channel &channel, std::string text)
  {
    // VTK stops parsing at the appended data, and takes a short read of them for a whole one.
    const std::size_t root = text.find("<VTKFile");
    if (text.rfind("</VTKFile>") == NONE)
      throw std::runtime_error("the file is truncated: it does not end with </VTKFile>");
    // A declaration may name the encoding that the text had before.
    text.erase(0, root);
    const std::string tag = text.substr(0, text.find('>'));
    const auto give = [&text](vtkXMLReader &reader) {
      reader.ReadFromInputStringOn();
      reader.SetInputString(text);
      std::string().swap(text);
    };
    const auto read_cells = [&](vtkXMLReader &reader) {
      give(reader);
      reader.UpdateInformation();
      for (int k = 0; k < reader.GetNumberOfPointArrays(); ++k) {
        const std::string name = reader.GetPointArrayName(k);
        reader.SetPointArrayStatus(name.c_str(), name == "radius" || names_fragments(name));
      }
      reader.GetCellDataArraySelection()->DisableAllArrays();
      update(reader);
      return reader.GetOutputAsDataSet();
    };
    if (tag.find("PolyData") != NONE)
      return send_data(channel, read_cells(*vtkNew<vtkXMLPolyDataReader>()));
    if (tag.find("UnstructuredGrid") != NONE) {
      vtkNew<PieceReader> reader;
      vtkDataSet *cells = read_cells(*reader);
      return send_data(channel, cells, reader->points_in_pieces());
    }
    if (tag.find("ImageData") == NONE)
      throw std::runtime_error("it is no ImageData, PolyData or UnstructuredGrid");
    vtkNew<CountingImageReader> reader;
    give(*reader);
    update(*reader);
    if (!reader->filled(image_in(*reader->GetOutput()).second))
      throw std::runtime_error("its array does not fill its extent; it is truncated or damaged");
    send_data(channel, reader->GetOutput());
  }

  void send_legacy(Channel &channel, std::string &text)
  {
    vtkNew<vtkCharArray> input;
    input->SetArray(text.data(), text.size(), 1);
    vtkNew<vtkDataSetReader> reader;
    reader->ReadFromInputStringOn();
    reader->SetInputArray(input);
    update(*reader);
    send_data(channel, reader->GetOutput());
  }

  /// Binary data must stay as they are.
  std::string as_vtk_reads_it(std::string bytes)
  {
    if (bytes.find("<AppendedData") != NONE || bytes.substr(0, 400).find("BINARY") != NONE)
      return bytes;
    bytes = decoded(std::move(bytes));
    if (bytes.find('\n') == NONE) std::replace(bytes.begin(), bytes.end(), '\r', '\n');
    bytes.erase(0, bytes.find_first_not_of(" \t\r\n"));
    return bytes + '\n';
  }

}    // namespace

VtkContents parse_vtk(std::string bytes)
{
  bytes = as_vtk_reads_it(std::move(bytes));
  const bool legacy = lower_case(bytes.substr(0, 14)) == "# vtk datafile";
  if (!legacy && bytes.find("<VTKFile") == NONE)
    throw std::runtime_error("not a VTK file: it has neither '# vtk DataFile' nor <VTKFile>");
  VtkContents contents;
  read_in_child(
      bytes.size(),
      [&](Channel &channel) {
        vtkNew<FirstErrorEnds> window;
        window->channel = &channel;
        vtkOutputWindow::SetInstance(window);
        vtkObject::GlobalWarningDisplayOn();
        legacy ? send_legacy(channel, bytes) : send_xml(channel, std::move(bytes));
      },
      [&](Channel &channel) {
        std::string().swap(bytes);
        contents = receive_data(channel);
      });
  return contents;
}

}    // namespace peridem::mesh
