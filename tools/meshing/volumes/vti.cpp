// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/image.h"

#include <vtkCallbackCommand.h>
#include <vtkCellData.h>
#include <vtkDataArray.h>
#include <vtkExecutive.h>
#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkXMLImageDataReader.h>

#include <stdexcept>

namespace peridem::mesh {
namespace {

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
    throw std::runtime_error(plain.empty() ? "it has no array with one number for each voxel"
                                           : "it has " + std::to_string(plain.size()) +
                                     " arrays; mark one as Scalars, or save it alone");
  }

}    // namespace

Image read_vti(const std::filesystem::path &path)
{
  bool failed = false;
  vtkNew<vtkCallbackCommand> on_error;
  on_error->SetClientData(&failed);
  on_error->SetCallback([](vtkObject *, unsigned long, void *flag, void *) {
    *static_cast<bool *>(flag) = true;
  });
  vtkNew<vtkXMLImageDataReader> reader;
  reader->SetReaderErrorObserver(on_error);
  reader->SetParserErrorObserver(on_error);
  reader->AddObserver(vtkCommand::ErrorEvent, on_error);
  reader->SetFileName(path.c_str());
  if (!reader->GetExecutive()->Update() || failed)
    throw std::runtime_error("it is no VTK image, or is truncated or damaged");

  vtkImageData &data = *reader->GetOutput();
  const auto [array, on_cells] = values_of(data);
  Image image;
  const int *extent = data.GetExtent();
  const double more = on_cells ? 0 : 1;
  image.grid.resize(more + extent[1] - extent[0], more + extent[3] - extent[2],
                    more + extent[5] - extent[4]);
  if (static_cast<std::size_t>(array->GetNumberOfTuples()) != image.grid.count())
    throw std::runtime_error("its array does not fill its extent");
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
