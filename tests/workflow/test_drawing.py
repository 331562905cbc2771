"""The figures that `report` draws in a second process."""

import subprocess
import sys

import psutil

_JOB = """
import multiprocessing, pathlib, time
from stablepop.build import drawing
with drawing.aside(pathlib.Path(), {"report": True}, 2):
    print(multiprocessing.active_children()[0].pid, flush=True)
    time.sleep(60)
"""


def test_the_drawing_process_ends_with_a_killed_job():
    with subprocess.Popen([sys.executable, "-c", _JOB], stdout=subprocess.PIPE) as job:
        drawer = psutil.Process(int(job.stdout.readline()))
        job.kill()
        try:
            # The pipe closes once no process holds it.
            job.communicate(timeout=30)
        except subprocess.TimeoutExpired:
            drawer.kill()
            raise


def test_the_page_does_not_import_the_drawing_libraries():
    code = "import sys, stablepop.build.reporting, stablepop.report.page; print('matplotlib' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
