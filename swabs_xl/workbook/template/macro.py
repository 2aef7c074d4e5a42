"""Compile the VBA source into the project part of a macro workbook."""

import tempfile
from importlib import resources
from pathlib import Path

MODULES = ("SwabsXl", "SwabsXlHelpers")


def vba_source(module: str) -> str:
    text = resources.files(__package__).joinpath("vba", f"{module}.bas").read_text("ascii")
    return "\r\n".join(text.splitlines()) + "\r\n"


def vba_project(stub: bytes) -> bytes:
    """`stub` is a workbook with the same sheets, since each sheet gets a module."""
    from pyopenvba import ExcelFile  # slow to load, and no solve needs it

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "stub.xlsm")
        path.write_bytes(stub)
        with ExcelFile(path) as book:
            project = book.add_vba_project()
            for module in MODULES:
                project.add_module(module, vba_source(module))
            book.save()
        with ExcelFile(path) as book:
            return bytes(book.vba_project_bytes())
