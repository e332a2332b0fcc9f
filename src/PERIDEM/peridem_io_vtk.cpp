// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_io_vtk.h"

#include "peridem_io_files.h"
#include "pointers.h"

#if PERIDEM_VTK
#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkFieldData.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>
#include <vtkSmartPointer.h>
#include <vtkTypeInt64Array.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLDataElement.h>
#include <vtkXMLPolyDataWriter.h>
#include <vtkXMLUnstructuredGridWriter.h>
#include <vtkXMLUtilities.h>
#endif

#include <cstdlib>
#include <sstream>

using namespace LAMMPS_NS;
using namespace PeriDEM;

#if PERIDEM_VTK

namespace {

template <class Array>
vtkSmartPointer<vtkDataArray> extract(const Vtk::Field &field, const std::vector<double> &rows,
                                      int width)
{
  const auto array = vtkSmartPointer<Array>::New();
  const int components = field.columns.size();
  array->SetName(field.name.c_str());
  array->SetNumberOfComponents(components);
  array->SetNumberOfTuples(rows.size() / width);
  vtkIdType next = 0;
  for (std::size_t first = 0; first < rows.size(); first += width)
    for (int column : field.columns) array->SetValue(next++, column < 0 ? 0 : rows[first + column]);

  // ParaView would take six columns for a tensor, in another order than LAMMPS's.
  for (int k = 0; components > 3 && k < components; ++k)
    array->SetComponentName(k, std::to_string(k + 1).c_str());
  return array;
}

void add_numbers(vtkFieldData *data, const char *name, const std::vector<double> &values)
{
  data->AddArray(extract<vtkDoubleArray>({name, false, {0}}, values, 1));
}

template <class Writer> std::string encode(vtkDataSet *data, const Vtk::Moment &moment)
{
  add_numbers(data->GetFieldData(), "TimeValue", {moment.time});
  add_numbers(data->GetFieldData(), "step", {double(moment.step)});
  add_numbers(data->GetFieldData(), "box", {moment.box.begin(), moment.box.end()});

  // Doubles hardly shrink, so a higher level would only take longer.
  vtkNew<Writer> writer;
  writer->SetInputData(data);
  writer->SetDataModeToBinary();
  writer->SetHeaderTypeToUInt64();
  writer->SetCompressorTypeToZLib();
  writer->SetCompressionLevel(1);
  writer->WriteToOutputStringOn();
  if (!writer->Write()) throw FileError("cannot encode a frame: VTK's writer failed");
  return writer->GetOutputString();
}

using Attributes = std::initializer_list<std::pair<const char *, std::string>>;

/// The parent may be null.
vtkSmartPointer<vtkXMLDataElement> element(vtkXMLDataElement *parent, const char *name,
                                           Attributes attributes = {})
{
  auto made = vtkSmartPointer<vtkXMLDataElement>::New();
  made->SetName(name);
  for (const auto &each : attributes) made->SetAttribute(each.first, each.second.c_str());
  if (parent) parent->AddNestedElement(made);
  return made;
}

std::string text_of(vtkXMLDataElement *root)
{
  std::ostringstream text;
  text << "<?xml version=\"1.0\"?>\n";
  root->PrintXML(text, vtkIndent());
  return text.str();
}

}    // namespace

void Vtk::require_library() {}

Vtk::GridText Vtk::grid(const Layout &layout, const std::vector<double> &rows, const Moment &moment)
{
  vtkNew<vtkPoints> points;
  points->SetData(extract<vtkDoubleArray>({"Points", false, layout.position}, rows, layout.width));
  vtkNew<vtkCellArray> vertices;
  for (vtkIdType k = 0; k < points->GetNumberOfPoints(); ++k) vertices->InsertNextCell(1, &k);

  vtkNew<vtkUnstructuredGrid> nodes;
  nodes->SetPoints(points);
  nodes->SetCells(VTK_VERTEX, vertices);
  for (const Field &field : layout.fields)
    nodes->GetPointData()->AddArray(field.integral
                                        ? extract<vtkTypeInt64Array>(field, rows, layout.width)
                                        : extract<vtkDoubleArray>(field, rows, layout.width));
  const std::string text = encode<vtkXMLUnstructuredGridWriter>(nodes, moment);
  const std::size_t first = text.find("<Piece "), last = text.rfind("</UnstructuredGrid>");
  return {text.substr(0, first), text.substr(first, last - first), text.substr(last)};
}

std::string Vtk::surface(const Surface &walls, const Moment &moment)
{
  vtkNew<vtkPoints> points;
  points->SetData(extract<vtkDoubleArray>({"Points", false, {0, 1, 2}}, walls.points, 3));
  vtkNew<vtkCellArray> triangles;
  for (auto point = walls.triangles.begin(); point != walls.triangles.end(); point += 3)
    triangles->InsertNextCell({point[0], point[1], point[2]});

  vtkNew<vtkPolyData> data;
  data->SetPoints(points);
  data->SetPolys(triangles);
  data->GetCellData()->AddArray(extract<vtkTypeInt64Array>({"wall", true, {0}}, walls.labels, 2));
  data->GetCellData()->AddArray(extract<vtkTypeInt64Array>({"mesh", true, {1}}, walls.labels, 2));
  return encode<vtkXMLPolyDataWriter>(data, moment);
}

std::string Vtk::parallel_grid(const Layout &layout, const std::vector<std::string> &pieces)
{
  const auto root =
      element(nullptr, "VTKFile", {{"type", "PUnstructuredGrid"}, {"version", "1.0"}});
  const auto whole = element(root, "PUnstructuredGrid", {{"GhostLevel", "0"}});
  const auto declare = [](vtkXMLDataElement *parent, const Field &field) {
    element(parent, "PDataArray",
            {{"type", field.integral ? "Int64" : "Float64"},
             {"Name", field.name},
             {"NumberOfComponents", std::to_string(field.columns.size())}});
  };
  const auto data = element(whole, "PPointData");
  for (const Field &field : layout.fields) declare(data, field);
  declare(element(whole, "PPoints"), {"Points", false, layout.position});
  for (const std::string &piece : pieces) element(whole, "Piece", {{"Source", piece}});
  return text_of(root);
}

std::string Vtk::collection(const std::vector<Entry> &entries)
{
  const auto root = element(nullptr, "VTKFile", {{"type", "Collection"}, {"version", "1.0"}});
  const auto list = element(root, "Collection");
  for (const Entry &entry : entries)
    element(list, "DataSet", {{"timestep", fmt::format("{}", entry.time)}, {"file", entry.file}});
  return text_of(root);
}

std::vector<Vtk::Entry> Vtk::read_collection(const std::string &path)
{
  const std::string text = read_file(path);
  if (text.empty()) return {};
  const auto root = vtkSmartPointer<vtkXMLDataElement>::Take(
      vtkXMLUtilities::ReadElementFromString(text.c_str(), VTK_ENCODING_UTF_8));
  vtkXMLDataElement *list = root ? root->FindNestedElementWithName("Collection") : nullptr;
  const std::string foreign =
      "cannot continue " + path + ", which is not a list of frames: move it away";
  if (!list) throw FileError(foreign);

  std::vector<Entry> entries;
  for (int k = 0; k < list->GetNumberOfNestedElements(); ++k) {
    const char *time = list->GetNestedElement(k)->GetAttribute("timestep");
    const char *file = list->GetNestedElement(k)->GetAttribute("file");
    if (!time || !file) throw FileError(foreign);
    entries.push_back({std::strtod(time, nullptr), file});
  }
  return entries;
}

#else

void Vtk::require_library()
{
  throw FileError("needs the VTK library, and this LAMMPS was built without it. Dump custom takes "
                  "the same fields, and peridem-report reads it too");
}

Vtk::GridText Vtk::grid(const Layout &, const std::vector<double> &, const Moment &)
{
  require_library();
  return {};
}

std::string Vtk::surface(const Surface &, const Moment &)
{
  require_library();
  return {};
}

std::string Vtk::parallel_grid(const Layout &, const std::vector<std::string> &)
{
  require_library();
  return {};
}

std::string Vtk::collection(const std::vector<Entry> &)
{
  require_library();
  return {};
}

std::vector<Vtk::Entry> Vtk::read_collection(const std::string &)
{
  require_library();
  return {};
}

#endif
