"""Load each library once for a whole local run, and not once for each job.

Most jobs take less time than numpy, scipy and matplotlib take to load. So a run keeps one process
that has loaded them, as multiprocessing's fork server does. A job's script hands over its command
line, folder, environment and streams; a fork of that process runs it; and the script exits as the
fork does. Nothing else changes: where there is no such process, the script does the work itself.

The job's side must load in no time, so this module imports little.
"""

import json
import os
import socket
import sys
from importlib import import_module

SOCKET, OFF = "CATASTROPHES_PRELOADER", "CATASTROPHES_NO_PRELOADING"
"""Environment variables: where the process listens, and one by which a user does without it."""

ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
"""As Snakemake sets them for a job of one thread. A process with more could not safely fork."""

LOADED_ON_USE = {
    "scipy": ["scipy.special", "scipy.optimize", "scipy.sparse.linalg"],
    "matplotlib": ["matplotlib.backends.backend_agg", "matplotlib.backends.backend_pdf"],
    "catastrophes.native.loading": ["llvmlite.binding"],
}
"""If a job's module imports one of these, the job goes on to load the others."""


def start() -> None:
    """For Snakemake's own process. The preloader ends with it, even if it is killed."""
    import atexit
    import subprocess
    import tempfile

    if sys.platform != "linux" or os.environ.get(OFF):  # macOS's libraries break in a fork
        return
    path = os.path.join(tempfile.mkdtemp(prefix="catastrophes-"), "socket")  # for this user alone
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            listener.bind(path)
        except OSError:  # as when the path is too long for a socket
            os.rmdir(os.path.dirname(path))
            return
        listener.listen()
        scripts = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
        code = f"import sys; sys.path[0] = {scripts!r}; from {__name__} import serve; serve()"
        process = subprocess.Popen(
            [sys.executable, "-c", code, str(listener.fileno())],
            stdin=subprocess.PIPE,  # it serves until this closes
            pass_fds=[listener.fileno()],
            env=os.environ | ONE_THREAD,
        )
    os.environ[SOCKET] = path
    atexit.register(process.communicate)


def hand_over(module: str) -> None:
    """For a job's script, which needs this module of the library. Returns if it must do the job."""
    path = os.environ.pop(SOCKET, None)
    if path is None or os.environ.get("OMP_NUM_THREADS") != "1":
        return
    job = {"module": module, "argv": sys.argv, "folder": os.getcwd(), "env": dict(os.environ)}
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(path)
        except OSError:  # Snakemake has gone, and has left this job behind
            return
        socket.send_fds(connection, [b"\n"], [0, 1, 2])
        connection.sendall(json.dumps(job).encode() + b"\n")
        status = connection.recv(1)
    sys.exit(status[0] if status else "Error: the job was killed, perhaps for lack of memory.")


def serve() -> None:
    import gc
    import select
    import shutil
    import signal
    from contextlib import suppress

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl-C it ends when Snakemake has
    gc.disable()  # imports make no garbage, and a collection would copy each fork's memory
    with socket.socket(fileno=int(sys.argv[1])) as listener:
        while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
            with listener.accept()[0] as connection, suppress(OSError, ValueError):  # it has gone
                streams = socket.recv_fds(connection, 1, 3)[1]
                job = json.loads(connection.makefile("rb").readline())
                _preload(job["module"])
                gc.freeze()
                if not os.fork():
                    listener.close()
                    gc.enable()
                    signal.signal(signal.SIGINT, signal.SIG_DFL)
                    _become(job["argv"], job["folder"], job["env"], streams, connection)
                for stream in streams:
                    os.close(stream)
            with suppress(ChildProcessError):
                while os.waitpid(-1, os.WNOHANG)[0]:  # the forks that have ended
                    pass
        shutil.rmtree(os.path.dirname(listener.getsockname()), ignore_errors=True)
    with suppress(ChildProcessError):
        while os.wait():
            pass
    os._exit(0)  # Snakemake waits, and unloading the libraries would take a while


def _preload(module: str) -> None:
    from contextlib import suppress

    with suppress(Exception):  # the job meets the same error, and logs it
        for name in ("dag.logs", "dag.batches", "dag.build", "dag.receipts", module):
            import_module(f"catastrophes.{name}")
        for library, parts in LOADED_ON_USE.items():
            for part in parts if library in sys.modules else ():
                import_module(part)


def _become(
    argv: list[str], folder: str, env: dict[str, str], streams: list[int], script: socket.socket
) -> None:
    """Run the job's script in this fork, tell the waiting script how it ended, and exit."""
    import runpy
    import threading
    import traceback

    def end_with_the_script() -> None:  # which is what Snakemake or a user would kill
        script.recv(1)
        os._exit(1)

    status = 1
    try:
        for number, stream in enumerate(streams):
            os.dup2(stream, number)
        os.chdir(folder)
        os.environ.clear()
        os.environ.update(env)
        sys.argv = argv
        threading.Thread(target=end_with_the_script, daemon=True).start()
        runpy.run_path(argv[0], run_name="__main__")
        status = 0
    except SystemExit as stop:
        status = int(bool(stop.code))
        if isinstance(stop.code, str):
            print(stop.code, file=sys.stderr)
    except BaseException:
        traceback.print_exc()
    finally:
        try:
            sys.stdout.flush()
            sys.stderr.flush()
            script.sendall(bytes([status]))
        finally:
            os._exit(status)
