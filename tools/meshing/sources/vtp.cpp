// SPDX-License-Identifier: GPL-2.0-only
#include "sources/readers.h"
#include "sources/text.h"

#include <vtkCallbackCommand.h>
#include <vtkCellArray.h>
#include <vtkDataArray.h>
#include <vtkExecutive.h>
#include <vtkNew.h>
#include <vtkPolyData.h>
#include <vtkXMLPolyDataReader.h>

#include <stdexcept>

namespace peridem::mesh {
namespace {

  constexpr const char *DAMAGED = "it is damaged, or not VTK XML polygon data";

  /// VTK allocates what the counts announce before it reads. No compression gains a factor of 1000.
  void check_counts(const std::string &text)
  {
    const std::size_t end = text.find("<AppendedData");
    for (std::size_t at = 0; (at = text.find("NumberOf", at)) < end; ++at) {
      const std::size_t first = text.find_first_of("\"'", at);
      if (first == std::string::npos) return;
      const double count = std::strtod(text.c_str() + first + 1, nullptr);
      if (!(count >= 0 && count < 1000.0 * text.size())) throw std::runtime_error(DAMAGED);
    }
  }

  /// Through the raw arrays, because VTK trusts the file's offsets.
  std::vector<std::vector<std::int64_t>> cells_of(vtkCellArray *cells)
  {
    vtkDataArray *offsets = cells->GetOffsetsArray(), *corners = cells->GetConnectivityArray();
    std::vector<std::vector<std::int64_t>> lists;
    for (vtkIdType c = 0; c + 1 < offsets->GetNumberOfTuples(); ++c) {
      const double first = offsets->GetComponent(c, 0), last = offsets->GetComponent(c + 1, 0);
      if (first < 0 || last < first || last > corners->GetNumberOfTuples())
        throw std::runtime_error(DAMAGED);
      auto &list = lists.emplace_back();
      for (auto i = static_cast<vtkIdType>(first); i < last; ++i)
        list.push_back(
            static_cast<std::int64_t>(std::clamp(corners->GetComponent(i, 0), -1., 1e18)));
    }
    return lists;
  }

}    // namespace

Surface parse_vtp(const std::string &bytes)
{
  // Raw appended data must stay as it is.
  const std::string text = bytes.find("<AppendedData") == std::string::npos ? decoded(bytes)
                                                                            : bytes;
  if (text.find("<VTKFile") == std::string::npos || text.find("<PolyData") == std::string::npos)
    throw std::runtime_error("not a VTP file: it holds no VTK XML polygon data");
  if (text.rfind("</VTKFile>") == std::string::npos)
    throw std::runtime_error("the file is truncated: it does not end with </VTKFile>");
  check_counts(text);

  bool failed = false;
  vtkNew<vtkCallbackCommand> on_error;
  on_error->SetClientData(&failed);
  on_error->SetCallback([](vtkObject *, unsigned long, void *flag, void *) {
    *static_cast<bool *>(flag) = true;
  });
  vtkNew<vtkXMLPolyDataReader> reader;
  reader->AddObserver(vtkCommand::ErrorEvent, on_error);
  reader->AddObserver(vtkCommand::WarningEvent, on_error);
  reader->GetExecutive()->AddObserver(vtkCommand::ErrorEvent, on_error);
  reader->SetParserErrorObserver(on_error);
  reader->ReadFromInputStringOn();
  reader->SetInputString(text.substr(text.find("<VTKFile")));
  reader->Update();
  vtkPolyData *data = reader->GetOutput();
  if (failed || !data || !data->GetPoints() ||
      data->GetPoints()->GetData()->GetNumberOfComponents() != 3)
    throw std::runtime_error(DAMAGED);

  Surface surface{std::vector<Vec3>(data->GetNumberOfPoints()), cells_of(data->GetPolys())};
  for (vtkIdType v = 0; v < data->GetNumberOfPoints(); ++v)
    data->GetPoint(v, surface.vertices[v].data());
  for (const auto &strip : cells_of(data->GetStrips()))
    for (std::size_t i = 2; i < strip.size(); ++i)
      surface.faces.push_back({strip[i - 2 + i % 2], strip[i - 1 - i % 2], strip[i]});
  return surface;
}

}    // namespace peridem::mesh
