"""The application around the panes: main window, start page, menus and dialogs."""
