// SPDX-License-Identifier: GPL-2.0-only
#include "cli/program.h"

#include <iostream>
#include <unistd.h>

int main(int argc, char **argv)
{
  return peridem::mesh::run_program({argv + 1, argv + argc}, std::cout, std::cerr,
                                    isatty(STDERR_FILENO) != 0);
}
