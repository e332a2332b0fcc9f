// SPDX-License-Identifier: GPL-2.0-only

// Forces on a node near one to three walls, by quadrature, good to 1e-6, for Rc = Kn = V = 1.

#pragma once

#include <array>
#include <fstream>
#include <sstream>
#include <vector>

struct WallReference {
  std::array<double, 3> force;
  std::vector<std::array<double, 4>> walls;    ///< the normal, then the distance
};

inline std::vector<WallReference> wall_references()
{
  std::vector<WallReference> cases;
  std::ifstream file(PERIDEM_TEST_DATA "/wall-forces.csv");
  std::string line;
  std::getline(file, line);
  while (std::getline(file, line)) {
    std::vector<double> numbers;
    std::istringstream fields(line);
    for (std::string field; std::getline(fields, field, ',') &&
         field.find_first_of("0123456789") != std::string::npos;)
      numbers.push_back(std::stod(field));
    cases.push_back({{numbers[0], numbers[1], numbers[2]}, {}});
    for (std::size_t k = 3; k + 3 < numbers.size(); k += 4)
      cases.back().walls.push_back({numbers[k], numbers[k + 1], numbers[k + 2], numbers[k + 3]});
  }
  return cases;
}
