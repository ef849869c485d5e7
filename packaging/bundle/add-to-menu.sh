#!/bin/sh
# Puts the Trustwell in this folder into the user's application menu.
set -eu

here=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
share=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$share/applications/trustwell.desktop
# A desktop entry reads its Exec twice, as a string and as a command, so escapes are doubled.
program=$(printf '%s/trustwell' "$here" | sed 's/["`$\\]/\\&/g; s/\\/\\\\/g; s/%/%%/g')

mkdir -p "$share/applications" "$share/icons/hicolor/256x256/apps"
cat "$here/icon.png" >"$share/icons/hicolor/256x256/apps/trustwell.png"
{
    grep -v '^Exec=' "$here/trustwell.desktop"
    printf 'Exec="%s" %%f\n' "$program"
} >"$entry"
echo "Wrote $entry"
