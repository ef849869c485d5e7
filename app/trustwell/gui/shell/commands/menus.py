"""Where the actions stand in the menus and the toolbar."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow, QMenu, QToolBar, QToolButton

from trustwell.gui.shell.commands.action import Action
from trustwell.gui.shell.commands.edit_commands import EditCommands
from trustwell.gui.shell.commands.export_commands import ExportCommands
from trustwell.gui.shell.commands.file_commands import FileCommands
from trustwell.gui.shell.commands.import_commands import ImportCommands
from trustwell.gui.shell.commands.run_commands import RunCommands
from trustwell.gui.shell.commands.view_commands import ViewCommands
from trustwell.gui.shell.preferences import Preferences
from trustwell.gui.shell.start_page import recent_title
from trustwell.study.examples import examples


@dataclass(frozen=True)
class Commands:
    files: FileCommands
    edits: EditCommands
    running: RunCommands
    exports: ExportCommands
    viewing: ViewCommands
    take_away: Sequence[QAction]
    imports: ImportCommands


def build_menus(window: QMainWindow, commands: Commands, preferences: Preferences) -> None:
    files, edits, running, viewing = (
        commands.files,
        commands.edits,
        commands.running,
        commands.viewing,
    )
    recent, bundled, scheme = (QMenu(t, window) for t in ("Open re&cent", "E&xamples", "&Colours"))
    recent.aboutToShow.connect(partial(_list_recent, recent, files, preferences))
    for example in examples():
        text = f"{example.name}: {example.title}".replace("&", "&&")
        bundled.addAction(Action(bundled, text, partial(files.open, example.name)))
    scheme.addActions(viewing.schemes.actions())
    menus: dict[str, list[Sequence[QAction]]] = {
        "&File": [
            (files.open_file, files.open_run, recent.menuAction(), bundled.menuAction()),
            (files.save, files.save_as, files.reload),
            (commands.imports.survey,),
            (commands.exports.deck, commands.exports.trajectories, *commands.take_away),
            (viewing.settings,),
            (Action(window, "&Quit", window.close, "Ctrl+Q"),),
        ],
        "&Edit": [(edits.undo, edits.redo), list(edits.tools.values()), (edits.remove,)],
        "&View": [viewing.of_views, (scheme.menuAction(),)],
        "&Run": [
            (running.simulate,),
            (running.run, running.pause, running.resume, running.stop),
            (viewing.sweep, commands.exports.run_folder),
        ],
        "&Help": [(viewing.manual, viewing.learn, viewing.about)],
    }
    for title, groups in menus.items():
        _add_groups(window.menuBar().addMenu(title), groups)


def build_toolbar(window: QMainWindow, commands: Commands) -> QToolBar:
    files, edits, running = commands.files, commands.edits, commands.running
    bar = QToolBar("Tools", movable=False, iconSize=QSize(18, 18))
    bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    bar.toggleViewAction().setVisible(False)
    _add_groups(
        bar,
        [
            (files.open_file, files.save, edits.undo, edits.redo, commands.viewing.fit),
            list(edits.tools.values()),
            (running.simulate, running.run, running.pause, running.resume, running.stop),
            (commands.exports.deck,),
        ],
    )
    for action in (files.open_file, files.save, edits.undo, edits.redo, commands.viewing.fit):
        tool = bar.widgetForAction(action)
        assert isinstance(tool, QToolButton)
        tool.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
    bar.widgetForAction(running.run).setObjectName("run")
    window.addToolBar(bar)
    return bar


def _add_groups(holder: QMenu | QToolBar, groups: Iterable[Sequence[QAction]]) -> None:
    for index, group in enumerate(groups):
        if index:
            holder.addSeparator()
        holder.addActions(group)


def _list_recent(menu: QMenu, files: FileCommands, preferences: Preferences) -> None:
    menu.clear()
    for path in preferences.recent:
        text = recent_title(path).replace("&", "&&")
        menu.addAction(Action(menu, text, partial(files.open, str(path))))
    if menu.isEmpty():
        menu.addAction("Nothing yet").setEnabled(False)
