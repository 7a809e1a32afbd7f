"""Runs a command, then prints its wall seconds, CPU seconds and peak resident megabytes."""

import resource
import subprocess
import sys
import time


def main() -> int:
    started = time.monotonic()
    status = subprocess.run(sys.argv[1:], check=False).returncode
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(time.monotonic() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
    return status


if __name__ == "__main__":
    sys.exit(main())
