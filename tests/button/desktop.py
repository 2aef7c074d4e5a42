"""A screen, LibreOffice on it, a mouse, and a stand-in for the xlwings add-in."""

import io
import json
import os
import secrets
import shlex
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress

import xlsxwriter
from pyopenvba import ExcelFile

from tests.button import engine
from tests.support import ROOT, program, wait_until

# Like the real RunPython on Windows, it returns when Python has ended.
_ADD_IN = """
Public Function RunPython(command As String)
    If Dir("{folder}/forbidden") <> "" Then Err.Raise 70
    Open "{folder}/command" For Output As #1
    Print #1, command
    Close #1
    Shell "{folder}/python"
    Do While Dir("{folder}/ended") = ""
        Wait 50
    Loop
End Function
"""


class Desktop:
    def __init__(self, folder):
        self.folder, self.pipe = folder, f"swabs-{secrets.token_hex(6)}"
        self.journal = folder / "journal"
        program("xdotool")
        screen = [program("Xvfb"), "-displayfd", "1", "-screen", "0", "1280x960x24", "-dpi", "96"]
        self._screen = subprocess.Popen(screen, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        self.environment = {
            **os.environ,
            "DISPLAY": f":{int(self._screen.stdout.readline())}",
            "SAL_USE_VCLPLUGIN": "gen",
        }
        self._write_profile()
        flags = ["--norestore", "--nologo", "--nodefault", f"--accept=pipe,name={self.pipe};urp;"]
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        self._soffice = subprocess.Popen(
            [program("soffice"), profile, *flags],
            env=self.environment,
            start_new_session=True,
            stderr=subprocess.DEVNULL,
        )
        self.office = engine.Remote(self.pipe)
        self._build_add_in()

    def stop(self):
        self.office.process.kill()
        with suppress(ProcessLookupError):
            os.killpg(self._soffice.pid, signal.SIGKILL)
        self._screen.terminate()
        for process in self.office.process, self._soffice, self._screen:
            process.communicate()

    def open(self, workbook, *, add_in=True, python=True):
        self.office.close_all()
        for name in "journal", "ended", "forbidden", "starts":
            (self.folder / name).unlink(missing_ok=True)
        for copy in self.copies():
            copy.unlink()
        self._write_launcher(python)
        if add_in:
            self.office.open((self.folder / "xlwings.xlam").as_uri())
        # A name of its own, since the lock against a second click goes by the name.
        self.office.open(shutil.copyfile(workbook, self.folder / f"{self.pipe}.xlsm").as_uri())

    def copies(self):
        """Those that Next day saved."""
        return sorted(self.folder.glob(f"{self.pipe} *"))

    def caller(self):
        """For running the Python side in this process, without the click."""
        return engine.attach(self.office, self.journal)

    def click(self, caption):
        (self.folder / "ended").unlink(missing_ok=True)
        self.office.activate("Start")
        time.sleep(0.5)  # for the window to be drawn
        self.click_at(*self.office.button_middle(caption))

    def click_at(self, x, y):
        self._xdotool("mousemove", x, y, "sleep", 0.2, "click", 1)

    def wait_for_python(self):
        wait_until((self.folder / "ended").exists)
        time.sleep(0.5)  # for the macro to end

    def dismiss_message(self, key="Return"):
        window = wait_until(
            lambda: self._xdotool("search", "--onlyvisible", "--name", "^swabs-xl$")
        )
        self._xdotool("windowfocus", window.split()[0], "sleep", 0.3, "key", key, "sleep", 0.5)

    def type_in(self, title, row, column, value):
        self.office.write([title, row, column, row, column], [[value]])

    def rows(self, title):
        return self.office.read([title, 1, 1, *self.office.used(title)[2:]])

    def status(self, label="Last run"):
        return next(row[1] for row in self.rows("Start") if row[0] == label)

    def noted(self, kind):
        lines = self.journal.read_text().splitlines() if self.journal.exists() else []
        return [text for noted, text in map(json.loads, lines) if noted == kind]

    def _xdotool(self, *arguments):
        command = ["xdotool", *map(str, arguments)]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True).stdout

    def _write_launcher(self, python):
        start = (
            "from tests.button import engine; "
            f"engine.attach(engine.Remote({self.pipe!r}), {str(self.journal)!r}); "
            f"exec(open({str(self.folder / 'command')!r}).read())"
        )
        command = shlex.join([sys.executable if python else "false", "-c", start])
        folder, launcher = shlex.quote(str(self.folder)), self.folder / "python"
        launcher.write_text(
            f"#!/bin/sh\ncd {shlex.quote(str(ROOT))}\necho >> {folder}/starts\n"
            f"unset LD_LIBRARY_PATH PYTHONHOME PYTHONPATH URE_BOOTSTRAP\n"
            f"{command} 2> {folder}/stderr\ntouch {folder}/ended\n"
        )
        launcher.chmod(0o755)

    def _build_add_in(self):
        content, stub = io.BytesIO(), self.folder / "stub.xlsm"
        with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
            book.add_worksheet()
        stub.write_bytes(content.getvalue())
        with ExcelFile(stub) as book:
            source = _ADD_IN.format(folder=self.folder).replace("\n", "\r\n")
            book.add_vba_project().add_module("Main", source)
            book.save()
        stub.rename(self.folder / "xlwings.xlam")

    def _write_profile(self):
        settings = {
            "Office.Common/Misc": {"ShowTipOfTheDay": "false", "FirstRun": "false"},
            "Setup/Product": {"ooSetupLastVersion": "99.9"},
        }
        items = "".join(
            f'<item oor:path="/org.openoffice.{path}"><prop oor:name="{name}">'
            f"<value>{value}</value></prop></item>"
            for path, values in settings.items()
            for name, value in values.items()
        )
        (self.folder / "profile" / "user").mkdir(parents=True)
        (self.folder / "profile" / "user" / "registrymodifications.xcu").write_text(
            f'<oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>'
        )
