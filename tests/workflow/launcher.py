"""Start Snakemake and its jobs as forks, since imports are most of the time of a short run.

Nothing here may import oddnodes, since each run must find that of its own checkout.
"""

import atexit
import multiprocessing
import os
import runpy
import socket
import socketserver
import sys
import tempfile
import traceback
from contextlib import contextmanager, nullcontext
from pathlib import Path
from subprocess import CalledProcessError

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(["tests.workflow.libraries"])


class Launched:
    def __init__(self, arguments, folder, environment, forks_jobs):
        handle, self._printed = tempfile.mkstemp(dir=folder.parent)
        os.close(handle)
        settings = (arguments, folder, environment, self._printed, forks_jobs)
        self._process = _FORKS.Process(target=_snakemake, args=settings)
        self._process.start()
        self.pid = self._process.pid

    @property
    def status(self):
        """None while it runs."""
        return self._process.exitcode

    def output(self):
        self._process.join()
        return Path(self._printed).read_text(encoding="utf-8")


def _snakemake(arguments, folder, environment, printed, forks_jobs):
    from snakemake.cli import main

    assert "oddnodes" not in sys.modules
    os.setsid()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.path.insert(0, environment["PYTHONPATH"])
    sys.argv = ["snakemake", *arguments]
    handle = os.open(printed, os.O_WRONLY | os.O_APPEND)
    for stream in (sys.stdout, sys.stderr):
        os.dup2(handle, stream.fileno())
        stream.reconfigure(line_buffering=True)
    try:
        with _forked_jobs() if forks_jobs else nullcontext():
            main()
    finally:
        # A fork skips them, and they print a run's last lines.
        atexit._run_exitfuncs()


class _Server(socketserver.ForkingMixIn, socketserver.UnixStreamServer):
    def service_actions(self):
        super().service_actions()
        # A run that was killed cannot stop it.
        if os.getppid() != multiprocessing.parent_process().pid:
            os._exit(0)


class _Job(socketserver.StreamRequestHandler):
    def handle(self):
        succeeded = False
        try:
            folder, script = (self.rfile.readline().decode().strip() for _ in range(2))
            os.chdir(folder)
            runpy.run_path(script, run_name="__main__")
            succeeded = True
        except SystemExit as stop:
            succeeded = not stop.code
            print(stop.code or "", file=sys.stderr)
        except Exception:
            traceback.print_exc()
        self.wfile.write(b"done" if succeeded else b"failed")


@contextmanager
def _forked_jobs():
    """The jobs' parent is forked now, before Snakemake starts threads or imports oddnodes."""
    from snakemake.script import PythonScript

    def execute_script(_, script, edit=False):
        with socket.socket(socket.AF_UNIX) as connection:
            connection.connect(address)
            connection.sendall(f"{Path.cwd()}\n{script}\n".encode())
            if connection.makefile("rb").read() != b"done":
                raise CalledProcessError(1, script)

    with tempfile.TemporaryDirectory() as folder:
        address = f"{folder}/jobs"
        server = _Server(address, _Job)
        parent = multiprocessing.get_context("fork").Process(target=server.serve_forever)
        parent.start()
        PythonScript.execute_script = execute_script
        try:
            yield
        finally:
            parent.kill()
