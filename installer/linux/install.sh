#!/bin/sh
# Puts the Ink Planner in this folder in your menu and on your path. "install.sh --remove" takes
# it off again. Neither needs root, and neither touches your plants.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
share=${XDG_DATA_HOME:-$HOME/.local/share}
link=$HOME/.local/bin/ink-planner
entry=$share/applications/ink-planner.desktop
icon=$share/icons/hicolor/scalable/apps/ink-planner.svg
mime=$share/mime/packages/ink-planner.xml

case ${1:-} in
--remove)
    rm -f "$link" "$entry" "$icon" "$mime"
    echo "Removed from the menu. You can now delete $here."
    ;;
"")
    for file in "$link" "$entry" "$icon" "$mime"; do mkdir -p "$(dirname "$file")"; done
    ln -sf "$here/ink-planner" "$link"
    cp -f "$here/ink-planner.svg" "$icon"
    cp -f "$here/ink-planner.xml" "$mime"
    # A menu does not always search ~/.local/bin.
    { grep -v '^Exec=' "$here/ink-planner.desktop"; printf 'Exec="%s" %%f\n' "$link"; } >"$entry"
    echo "Compiling the search for this computer. This takes a minute or two."
    "$here/ink-planner" prepare || echo "It will be compiled on first use instead." >&2
    echo "Ink Planner is in your menu, and the command is $link."
    ;;
*)
    echo "Usage: install.sh [--remove]" >&2
    exit 2
    ;;
esac
update-mime-database "$share/mime" >/dev/null 2>&1 || true
update-desktop-database "$share/applications" >/dev/null 2>&1 || true
