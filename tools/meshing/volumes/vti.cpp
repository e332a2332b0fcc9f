// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/image.h"

#include <vtkCallbackCommand.h>
#include <vtkCellData.h>
#include <vtkDataArray.h>
#include <vtkDataCompressor.h>
#include <vtkExecutive.h>
#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkXMLDataElement.h>
#include <vtkXMLDataParser.h>
#include <vtkXMLImageDataReader.h>

#include <fstream>
#include <map>
#include <set>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  /// VTK 9.1 leaves values unset, with no error, where no piece covers the extent.
  /// It also allocates whatever the extent asks for.
  class CheckedReader : public vtkXMLImageDataReader {
   public:
    static CheckedReader *New() { VTK_STANDARD_NEW_BODY(CheckedReader); }

    bool filled(vtkDataArray *array)
    {
      return !DataError && read[array] >= array->GetNumberOfValues();
    }

   protected:
    int ReadPrimaryElement(vtkXMLDataElement *element) override
    {
      if (!plausible(element, "WholeExtent") || !arrays_are_plausible(element)) return 0;
      return vtkXMLImageDataReader::ReadPrimaryElement(element);
    }

    int ReadPiece(vtkXMLDataElement *element) override
    {
      return plausible(element, "Extent") && vtkXMLImageDataReader::ReadPiece(element);
    }

    int ReadArrayValues(vtkXMLDataElement *element, vtkIdType index, vtkAbstractArray *array,
                        vtkIdType start, vtkIdType count, FieldType type) override
    {
      if (XMLParser->GetCompressor() && sized.insert(element).second && !blocks_fit(element))
        return 0;
      const int done =
          vtkXMLImageDataReader::ReadArrayValues(element, index, array, start, count, type);
      if (done) read[array] += count;
      return done;
    }

   private:
    std::map<vtkAbstractArray *, vtkIdType> read;
    std::set<vtkXMLDataElement *> sized;

    /// Compressed data begin with their number of blocks, for which VTK makes a table unchecked.
    /// Plain data begin with their length, so reading them as plain tells that number.
    bool blocks_fit(vtkXMLDataElement *element)
    {
      const char *format = element->GetAttribute("format");
      vtkTypeInt64 offset = 0;
      const bool appended = element->GetScalarAttribute("offset", offset);
      if (!appended && (!format || std::string(format) != "binary")) return true;
      const vtkSmartPointer<vtkDataCompressor> compressor = XMLParser->GetCompressor();
      XMLParser->SetCompressor(nullptr);
      std::string bytes(std::filesystem::file_size(GetFileName()) / 4, '\0');
      const std::size_t blocks = appended
          ? XMLParser->ReadAppendedData(offset, bytes.data(), 0, bytes.size())
          : XMLParser->ReadInlineData(element, 0, bytes.data(), 0, bytes.size());
      XMLParser->SetCompressor(compressor);
      return blocks > 0 && blocks < bytes.size();
    }

    static bool arrays_are_plausible(vtkXMLDataElement *image)
    {
      constexpr vtkTypeInt64 MAX_COMPONENTS = 1000, MAX_FIELD_VALUES = 1 << 27;
      for (std::vector<vtkXMLDataElement *> left{image}; !left.empty();) {
        vtkXMLDataElement *element = left.back();
        left.pop_back();
        vtkTypeInt64 components = 1, tuples = 0;
        element->GetScalarAttribute("NumberOfComponents", components);
        element->GetScalarAttribute("NumberOfTuples", tuples);
        if (components < 1 || components > MAX_COMPONENTS || tuples < 0) return false;
        if (tuples > MAX_FIELD_VALUES / components &&
            std::string(element->GetParent()->GetName()) == "FieldData")
          return false;
        for (int n = 0; n < element->GetNumberOfNestedElements(); ++n)
          left.push_back(element->GetNestedElement(n));
      }
      return true;
    }

    /// VTK multiplies the sides as ints.
    static bool plausible(vtkXMLDataElement *element, const char *name)
    {
      int extent[6] = {};
      if (element->GetVectorAttribute(name, 6, extent) != 6) return false;
      double points = 1;
      for (int d = 0; d < 6; d += 2) points *= std::max(0.0, 1.0 + extent[d + 1] - extent[d]);
      return points > 0 && points < std::numeric_limits<int>::max();
    }
  };

  /// VTK stops parsing at the appended data, and takes a short read of them for a whole one.
  bool has_closing_tag(const std::filesystem::path &path)
  {
    constexpr std::streamoff TAIL = 1024;
    std::ifstream file(path, std::ios::binary | std::ios::ate);
    file.seekg(std::max<std::streamoff>(0, std::streamoff(file.tellg()) - TAIL));
    std::string tail(std::istreambuf_iterator<char>(file), {});
    tail.erase(std::remove(tail.begin(), tail.end(), '\0'), tail.end());    // of UTF-16
    return tail.find("</VTKFile") != std::string::npos;
  }

  /// The array marked as the scalars, or else the only one with a number for each voxel.
  std::pair<vtkDataArray *, bool> values_of(vtkImageData &data)
  {
    std::vector<std::pair<vtkDataArray *, bool>> plain, marked;
    for (const bool on_cells : {false, true}) {
      vtkDataSetAttributes *arrays = data.GetAttributes(on_cells ? data.CELL : data.POINT);
      for (int n = 0; n < arrays->GetNumberOfArrays(); ++n) {
        vtkDataArray *array = arrays->GetArray(n);
        if (!array || array->GetNumberOfComponents() != 1 || array->GetDataType() == VTK_BIT)
          continue;
        plain.emplace_back(array, on_cells);
        if (array == arrays->GetScalars()) marked.push_back(plain.back());
      }
    }
    if (marked.size() == 1) return marked[0];
    if (plain.size() == 1) return plain[0];
    throw std::runtime_error(plain.empty()
                                 ? "it has no array with one number for each voxel, or is damaged"
                                 : "it has " + std::to_string(plain.size()) +
                                     " arrays; mark one as Scalars, or save it alone");
  }

}    // namespace

Image read_vti(const std::filesystem::path &path)
{
  vtkObject::GlobalWarningDisplayOff();
  bool failed = false;
  vtkNew<vtkCallbackCommand> on_error;
  on_error->SetClientData(&failed);
  on_error->SetCallback([](vtkObject *, unsigned long, void *flag, void *) {
    *static_cast<bool *>(flag) = true;
  });
  vtkNew<CheckedReader> reader;
  reader->SetReaderErrorObserver(on_error);
  reader->SetParserErrorObserver(on_error);
  reader->AddObserver(vtkCommand::ErrorEvent, on_error);
  reader->SetFileName(path.c_str());
  if (!has_closing_tag(path) || !reader->GetExecutive()->Update() || failed)
    throw std::runtime_error("it is no VTK image, or is truncated or damaged");

  vtkImageData &data = *reader->GetOutput();
  const auto [array, on_cells] = values_of(data);
  Image image;
  const int *extent = data.GetExtent();
  const double more = on_cells ? 0 : 1;
  image.grid.resize(more + extent[1] - extent[0], more + extent[3] - extent[2],
                    more + extent[5] - extent[4]);
  if (!reader->filled(array) ||
      static_cast<std::size_t>(array->GetNumberOfTuples()) != image.grid.count())
    throw std::runtime_error("its array does not fill its extent; it is truncated or damaged");
  data.GetSpacing(image.grid.step.data());
  const double inward = on_cells ? 0.5 : 0;
  data.TransformContinuousIndexToPhysicalPoint(extent[0] + inward, extent[2] + inward,
                                               extent[4] + inward, image.grid.origin.data());
  for (int n = 0; n < 9; ++n)
    image.axes[n / 3][n % 3] = data.GetDirectionMatrix()->GetElement(n % 3, n / 3);

  const bool real = array->GetDataType() == VTK_FLOAT || array->GetDataType() == VTK_DOUBLE;
  image.type = {real                              ? VoxelType::REAL
                    : array->GetDataTypeMin() < 0 ? VoxelType::SIGNED
                                                  : VoxelType::UNSIGNED,
                array->GetDataTypeSize()};
  image.data.assign(static_cast<const char *>(array->GetVoidPointer(0)),
                    image.grid.count() * image.type.bytes);
  return image;
}

}    // namespace peridem::mesh
