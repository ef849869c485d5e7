"""Uses an installed Trustwell as a person would, on Linux: commands first, then the window.

The program runs in an empty folder, with settings of its own and no Python on PATH.
The window needs xdotool and a display to itself: start this with `xvfb-run -a`.
"""

import argparse
import json
import os
import re
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path

PATIENCE_SECONDS = 900
TITLE = "Trustwell$"


def expect(condition, complaint):
    if not condition:
        sys.exit(f"FAILED: {complaint}")


class Installation:
    def __init__(self, program, folder, flow):
        self.program, self.folder, self.has_flow = program, folder, flow != "none"
        programs, config = folder / "bin", folder / "home" / "config"
        programs.mkdir()
        config.mkdir(parents=True)
        if flow == "path":
            expect(shutil.which("flow"), "there is no flow on PATH")
            (programs / "flow").symlink_to(shutil.which("flow"))
        (config / "settings.toml").write_text(f'flow = "{flow if self.has_flow else "path"}"\n')
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")}
        self.environment = inherited | {"PATH": str(programs), "TRUSTWELL_HOME": str(config.parent)}

    def start(self, *words, **options):
        command = [self.program, *map(str, words)]
        return subprocess.Popen(command, cwd=self.folder, env=self.environment, **options)

    def ask(self, *words):
        pipe = subprocess.PIPE
        process = self.start(*words, "--json", stdout=pipe, stderr=pipe, text=True)
        answer, remarks = process.communicate()
        expect(process.returncode == 0, f"trustwell {words[0]}: {answer}{remarks}")
        return json.loads(answer)

    def expect_gain(self, result, where):
        initial, best = result["initial_objective"], result["best_objective"]
        verified = result["verified_objective"]
        expect(best > initial, f"the run {where} gained nothing")
        expect((verified is not None) == self.has_flow, f"Flow's figure {where} is {verified}")
        print(f"ok  {where}: {initial:,.0f} to {best:,.0f}; on Flow {verified}", flush=True)


def short_example(installation):
    installation.ask("examples", "--out", "examples")
    study = installation.folder / "examples" / "terrace" / "infill.toml"
    text, count = re.subn(r"max_simulations = \d+", "max_simulations = 12", study.read_text())
    expect(count == 1, f"{study.name} has no budget to shorten")
    study.write_text(text)
    return study


def check_commands(installation, study):
    checks = installation.ask("doctor")["checks"]
    expect((checks["flow"]["state"] == "ok") == installation.has_flow, checks["flow"]["detail"])
    result = installation.ask("run", study, "--out", "run", "--workers", 2)
    installation.expect_gain(result, "on the command line")
    installation.ask("report", "run", "--out", "report.html")
    expect("<svg" in (installation.folder / "report.html").read_text(), "the report has no charts")
    deck = Path(installation.ask("export", "run", "--out", "exported")["deck"])
    expect((installation.folder / deck).is_file(), "no deck was exported")
    print(f"ok  doctor, report, export of {deck.name}", flush=True)


def xdotool(*words):
    return subprocess.run(["xdotool", *map(str, words)], capture_output=True, text=True).stdout


def press(keys, title):
    """With no window manager, nothing else gives a window the keyboard."""
    xdotool("search", "--onlyvisible", "--name", title, "windowfocus", "key", keys)


def finished_run(runs):
    for file in runs.glob("*/run.sqlite"):
        with suppress(sqlite3.OperationalError), closing(sqlite3.connect(file)) as database:
            if database.execute("SELECT 1 FROM events WHERE kind = 'result'").fetchone():
                return file.parent
    return None


def check_window(installation, study):
    def until(condition, what, attempt=lambda: None):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not (found := condition()):
            expect(window.poll() is None, f"the window closed before {what}")
            expect(time.monotonic() < deadline, f"waited in vain until {what}")
            attempt()
            time.sleep(2)
        return found

    def export_dialog():
        return xdotool("search", "--onlyvisible", "--name", "best wells")

    expect(
        shutil.which("xdotool") and os.environ.get("DISPLAY"), "xdotool and a display are needed"
    )
    runs, out = installation.folder / "home" / "data" / "runs", installation.folder / "from-window"
    # Xvfb restarts, and refuses clients meanwhile, whenever its last one leaves.
    lodger = subprocess.Popen(["xdotool", "sleep", "86400"])
    window = installation.start(study)
    try:
        until(lambda: [*runs.glob("*/run.sqlite")], "a run began", lambda: press("F5", TITLE))
        run = until(lambda: finished_run(runs), "the run ended")
        installation.expect_gain(installation.ask("resume", run), "in the window")
        until(export_dialog, "it asked for a folder", lambda: press("ctrl+e", TITLE))
        press("ctrl+a", "best wells")
        xdotool("type", out)
        until(lambda: [*out.glob("*.DATA")], "it exported", lambda: xdotool("key", "Return"))
        print("ok  export from the window", flush=True)
    finally:
        for process in (window, lodger):
            process.terminate()
            process.wait()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the installed trustwell program")
    parser.add_argument(
        "--flow", choices=("wheel", "path", "none"), default="wheel", help="the Flow it may use"
    )
    parser.add_argument("--no-window", action="store_true", help="check only the commands")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        installation = Installation(arguments.program.absolute(), Path(folder), arguments.flow)
        study = short_example(installation)
        check_commands(installation, study)
        if not arguments.no_window:
            check_window(installation, study)


if __name__ == "__main__":
    main()
