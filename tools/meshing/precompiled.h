// SPDX-License-Identifier: GPL-2.0-only
// Reading these headers would take up to half of each file's compile time, so they are precompiled.
// A source still includes what it uses, as the build may be without them.

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <functional>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <random>
#include <set>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>
