"""Times peridem-mesh as it meshes, packs and writes sand, and ten times as much sand."""

import argparse
import tempfile

from runs import pack


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100, help="grains in the smaller run (100)")
    parser.add_argument("--nodes", type=int, default=1300, help="in a grain (1300)")
    options = parser.parse_args()
    if min(options.count, options.nodes) < 1:
        parser.error("the numbers must be positive")

    print(f"{'grains':>8}{'nodes':>10}{'solid fraction':>16}{'wall s':>9}{'CPU s':>9}"
          f"{'peak MB':>9}", flush=True)
    costs = []
    for count in (options.count, 10 * options.count):
        with tempfile.TemporaryDirectory() as folder:
            run, summary = pack(folder, "sand:1e-3", "--count", count, "--nodes", options.nodes)
        nodes, fraction = summary["nodes"], summary["solid_fraction"]
        costs.append((run.wall_seconds, run.cpu_seconds, run.peak_bytes / 1e6))
        print(f"{count:8}{nodes:10}{fraction:16.3f}" + "".join(f"{x:9.1f}" for x in costs[-1]),
              flush=True)
    print(f"{'ratio':>8}{'':26}" + "".join(f"{large / small:9.1f}" for small, large in zip(*costs)))


if __name__ == "__main__":
    main()
