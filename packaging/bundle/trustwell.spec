# The recipe for Linux, Windows and macOS: pyinstaller packaging/bundle/trustwell.spec
import runpy
import shutil
import sys
from importlib.metadata import files as files_of
from importlib.util import find_spec
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

HERE = Path(SPECPATH)
ROOT = HERE.parents[1]
SOURCE = ROOT / "app"
ICON = str(ROOT / "resources" / "icon.png")
VERSION = runpy.run_path(SOURCE / "trustwell" / "version.py")["__version__"]

# Commands are imported by name, which PyInstaller cannot follow.
files = [file.relative_to(SOURCE) for file in SOURCE.rglob("*.*") if "__pycache__" not in file.parts]
modules = [".".join(file.with_suffix("").parts) for file in files if file.suffix == ".py"]
hidden = [name.removesuffix(".__init__") for name in modules if not name.endswith("__main__")]
datas = [(str(SOURCE / file), str(file.parent)) for file in files if file.suffix != ".py"]
datas += [(str(ROOT / name), f"trustwell/{name}") for name in ("decks", "docs", "resources")]
datas += [(str(ROOT / "README.md"), "trustwell")]

# resdata loads its library through ctypes, by a path inside the package.
resdata = Path(find_spec("resdata").origin).parent
binaries = [(str(file), f"resdata/{file.parent.name}") for file in resdata.glob(".*/libresdata*")]
hidden += collect_submodules("resdata")

# chardet's compiled modules import each other unseen, and it reads its models from files.
hidden += collect_submodules("chardet")
hidden += [f.name.split(".")[0] for f in files_of("chardet") if "__mypyc." in f.name]
datas += collect_data_files("chardet")

if find_spec("opm"):
    datas += copy_metadata("opm-simulators")

if find_spec("dask_jobqueue"):
    hidden += ["distributed.cli.dask_scheduler", "distributed.cli.dask_worker"]
    datas += collect_data_files("dask_jobqueue") + copy_metadata("distributed")

analysis = Analysis(
    [str(HERE / "entry.py")],
    pathex=[str(SOURCE)],
    binaries=binaries,
    datas=datas,
    hiddenimports=hidden,
    excludes=["hypothesis", "IPython", "matplotlib", "mypy", "pytest", "tkinter"],
    # Numba caches only what it can find the source file of.
    module_collection_mode={"trustwell.engine": "py"},
)
# A graphics driver needs the system's own C++ library, and GTK would need the system's GLib.
LEFT_OUT = "libstdc++.so.6", "libgcc_s.so.1", "libqgtk3.so"
analysis.binaries = [entry for entry in analysis.binaries if Path(entry[0]).name not in LEFT_OUT]

program = EXE(
    PYZ(analysis.pure),
    analysis.scripts,
    exclude_binaries=True,
    name="trustwell",
    icon=None if sys.platform == "linux" else ICON,
    # One program for the window and the commands: Windows hides a console that it alone uses.
    console=True,
    hide_console="hide-early" if sys.platform == "win32" else None,
    upx=False,
)
folder = COLLECT(program, analysis.binaries, analysis.datas, name="trustwell", upx=False)
shutil.copy(ROOT / "LICENSE", folder.name)

if sys.platform == "linux":
    for file in (ICON, HERE / "trustwell.desktop", HERE / "add-to-menu.sh"):
        shutil.copy(file, folder.name)
elif sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Trustwell.app",
        icon=ICON,
        version=VERSION,
        # PyInstaller would otherwise keep a console program out of the Dock.
        info_plist={"LSBackgroundOnly": False, "NSHighResolutionCapable": True},
    )
