"""The command line as a process of its own, which may be tuned as a user's script may not."""

import atexit
import gc
import os
import sys
from contextlib import suppress

from northsea_p2h.cli import main
from northsea_p2h.common.malloc import reuse_freed_memory


def start() -> None:
    """Run the command in `sys.argv`, and end the process."""
    gc.set_threshold(20_000)  # the libraries' many objects are no garbage, and slow to search
    sys.setswitchinterval(0.0002)  # a thread back from GDAL or numpy would wait 5 ms for the GIL
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")  # its idle threads would spin
    reuse_freed_memory()
    status: list[int] = []
    atexit.register(_leave, status)  # the libraries' handlers are added later, and so run first
    try:
        main()
    except SystemExit as end:
        status += [end.code] if isinstance(end.code, int) else []
        raise


def _leave(status: list[int]) -> None:
    """Every file is closed by now, and taking the modules apart would cost a third of a second."""
    if status:
        with suppress(OSError):  # Python itself reports an output that can't be written
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(status[0])
