"""Runs a command as one MPI rank, and then prints its CPU time and peak memory."""

import os
import subprocess
import sys


def main() -> None:
    # Some MPI libraries reach their launcher through an inherited descriptor.
    with subprocess.Popen(sys.argv[1:], close_fds=False) as process:
        _, status, usage = os.wait4(process.pid, 0)
    seconds = usage.ru_utime + usage.ru_stime
    sys.stdout.write(f"\nrank used {seconds:.3f} s and {1024 * usage.ru_maxrss} bytes\n")
    code = os.waitstatus_to_exitcode(status)
    sys.exit(code if code >= 0 else 128 - code)    # a signal, as a shell passes it on


if __name__ == "__main__":
    main()
