// SPDX-License-Identifier: GPL-2.0-only
#include "writers/writers.h"

#include <vtkDoubleArray.h>
#include <vtkIntArray.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLUnstructuredGridWriter.h>

#include <ostream>
#include <stdexcept>

namespace peridem::mesh {

void write_preview(std::ostream &out, const Sample &sample)
{
  vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  vtkNew<vtkIntArray> grains, types, cuts;
  vtkNew<vtkDoubleArray> volumes;
  vtkNew<vtkUnstructuredGrid> grid;
  grid->AllocateExact(sample.node_count(), sample.node_count());

  int number = 0;
  for (const Grain &grain : sample.grains) {
    ++number;
    std::vector<int> cut_ends(grain.nodes.size());
    if (grain.cuts)
      for (const auto &cut : *grain.cuts)
        for (const std::uint32_t end : cut) ++cut_ends[end];
    for (std::size_t n = 0; n < grain.nodes.size(); ++n) {
      const vtkIdType point = points->InsertNextPoint(grain.nodes[n].data());
      grid->InsertNextCell(VTK_VERTEX, 1, &point);
      grains->InsertNextValue(number);
      types->InsertNextValue(grain.material.type);
      cuts->InsertNextValue(cut_ends[n]);
      volumes->InsertNextValue(grain.volumes[n]);
    }
  }
  grid->SetPoints(points);
  const std::pair<const char *, vtkDataArray *> arrays[] = {
      {"grain", grains}, {"type", types}, {"cuts", cuts}, {"volume", volumes}};
  for (const auto &[name, array] : arrays) {
    array->SetName(name);
    grid->GetPointData()->AddArray(array);
  }
  grid->GetPointData()->SetActiveScalars("grain");

  vtkNew<vtkXMLUnstructuredGridWriter> writer;
  writer->SetInputData(grid);
  writer->SetDataModeToBinary();
  writer->SetCompressionLevel(1);
  writer->WriteToOutputStringOn();
  if (!writer->Write()) throw std::runtime_error("the preview could not be made");
  out << writer->GetOutputString();
}

}    // namespace peridem::mesh
