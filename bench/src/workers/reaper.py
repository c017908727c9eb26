"""Usage: reaper.py SECONDS COMMAND...

Runs a command, and writes what it and all its descendants used to descriptor 3, as JSON. Kiln does not wait for its
compiler, and Linux tells what an orphan used only to the process that adopts it. Node has no call to become that process.
"""

import ctypes
import json
import os
import signal
import sys
import time

PR_SET_CHILD_SUBREAPER = 36

if ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) != 0:
    sys.exit("This system cannot adopt orphans.")

seconds, *command = sys.argv[1:]
os.set_inheritable(3, False)
used = {"cpu": 0, "memory": 0}
started_at = time.perf_counter()
child = os.posix_spawn(command[0], command, os.environ)


def finish():
    os.write(3, json.dumps(used).encode())
    sys.exit()


def time_out(*_):
    if "status" not in used:
        os.kill(child, signal.SIGKILL)
    used["isTimedOut"] = True
    finish()


signal.signal(signal.SIGALRM, time_out)
signal.alarm(int(seconds))
while True:
    try:
        pid, status, usage = os.wait4(-1, 0)
    except ChildProcessError:
        finish()
    used["cpu"] += (usage.ru_utime + usage.ru_stime) * 1000
    used["memory"] += usage.ru_maxrss * 1024
    if pid == child:
        used["clock"] = (time.perf_counter() - started_at) * 1000
        used["status"] = os.waitstatus_to_exitcode(status)
