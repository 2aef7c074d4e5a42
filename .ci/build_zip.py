"""Build the zip for a Windows PC without Python, on any system.

python .ci/launch.py python .ci/build_zip.py python-3.11.9-embed-amd64.zip
"""

import argparse
import hashlib
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from licences import TEXT_WHEELS, licences

from swabs_xl.cli.unzipped import TEMPLATE, TEMPLATE_HASH

ROOT = Path(__file__).resolve().parent.parent
RUNTIME = "msvc-runtime"  # Microsoft's redistributable C++ libraries, as a wheel
NEVER_IMPORTED = [
    *("bin", "Scripts", "include", "share", "pythonwin", "adodbapi", "isapi", "win32comext/ax*"),
    *("**/tests", "**/test", "**/Demos", "**/demos", "**/__pycache__", "**/direct_url.json"),
    *(f"**/*.{ending}" for ending in ("pyi", "pyx", "pxd", "pxi", "h", "c", "cpp", "lib", "chm")),
    *("matplotlib/mpl-data/sample_data", "matplotlib/backends/web_backend"),
    *("numpy/f2py", "numpy/distutils", "xlwings/quickstart*", "xlwings/html"),
]
NOT_OURS_TO_SHIP = ["xlwings/pro", "xlwings/xlwingslib*", "xlwings-*/**/LICENSE_PRO*"]  # not BSD
PYTHON = '"%~dp0python\\python.exe"'
MISSING = (
    f"if not exist {PYTHON} (echo Unzip the whole folder first: right-click the zip, and choose "
    "Extract All.& pause & exit /b 1)"
)
SCRIPTS = {
    "Start here.bat": [
        MISSING,
        f"{PYTHON} -m swabs_xl.cli.unzipped",
        "if errorlevel 1 (pause & exit /b 1)",
    ],
    "Undo the set-up.bat": [MISSING, f"{PYTHON} -m swabs_xl setup --undo", "pause"],
    "swabs-xl.bat": [f"{PYTHON} -m swabs_xl %*"],
}


def unpack_python(embeddable: Path, folder: Path) -> str:
    """Gives its version, such as 3.11."""
    with zipfile.ZipFile(embeddable) as archive:
        for entry in archive.infolist():
            if not entry.is_dir():  # it has no folders, though a copy may lie in one
                (folder / Path(entry.filename).name).write_bytes(archive.read(entry))
    if not (paths := next(folder.glob("python3*._pth"), None)):
        sys.exit(f"{embeddable} is not python.org's Windows embeddable package (64-bit).")
    # With site, which pywin32 needs. This file also shuts out any other Python on the PC.
    paths.write_text(f"{paths.stem}.zip\n.\nLib\\site-packages\nimport site\n")
    return f"3.{paths.stem.removeprefix('python3')}"


def our_wheel(scratch: Path) -> str:
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", scratch]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    return str(next(scratch.glob("*.whl")))


def install(folder: Path, version: str, *wanted: str) -> None:
    """With uv, since pip would choose dependencies for the system that it runs on."""
    command = [sys.executable, "-m", "uv", "pip", "install", "--quiet", "--system-certs"]
    command += ["--python-platform", "x86_64-pc-windows-msvc", "--python-version", version]
    command += ["--only-binary", ":all:", "--link-mode", "copy", "--target", str(folder)]
    subprocess.run([*command, *wanted], check=True)


def remove(packages: Path, patterns: list[str]) -> None:
    for path in [found for pattern in patterns for found in packages.glob(pattern)]:
        shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)


def build(embeddable: Path, output: Path, pins: list[str]) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        top = Path(scratch, "swabs-xl")
        python = top / "python"
        packages = python / "Lib" / "site-packages"
        python.mkdir(parents=True)
        version, texts = unpack_python(embeddable, python), Path(scratch, "texts")
        install(packages, version, our_wheel(Path(scratch)), RUNTIME, *pins)
        install(texts, version, "--no-deps", *TEXT_WHEELS)
        remove(packages, NOT_OURS_TO_SHIP)
        notices = licences(python, packages, texts)
        (top / "Licences.txt").write_text(notices, "utf-8", newline="\r\n")
        for library in [*packages.glob("Scripts/*140*.dll"), *packages.glob("*140*.dll")]:
            library.replace(python / library.name)  # beside python.exe, where every wheel looks
        remove(packages, NEVER_IMPORTED)
        template = shutil.copy(ROOT / TEMPLATE, top)
        (top / TEMPLATE_HASH).write_text(hashlib.sha256(Path(template).read_bytes()).hexdigest())
        for name, lines in SCRIPTS.items():
            (top / name).write_text("\n".join(["@echo off", *lines, ""]), newline="\r\n")
        files = sorted(path for path in top.rglob("*") if path.is_file())
        output.parent.mkdir(parents=True, exist_ok=True)
        with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for path in files:
                archive.write(path, path.relative_to(scratch))
        packed, unpacked = (
            sum(f.stat().st_size for f in group) / 1e6 for group in ([output], files)
        )
        print(
            f"Wrote {output}: {packed:.0f} MB; {unpacked:.0f} MB unpacked, in {len(files)} files."
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("embeddable", type=Path, help="python.org's embeddable package, 64-bit")
    parser.add_argument("-o", "--output", type=Path, default=ROOT / "dist/swabs-xl-windows.zip")
    parser.add_argument("--pin", action="append", default=[], help="such as numpy==2.2.1")
    options = parser.parse_args()
    build(options.embeddable, options.output, options.pin)
