#!/bin/sh
# Installs Trustwell into .venv at the top of this checkout, and changes nothing else.
set -eu

usage="usage: sh packaging/install.sh [--test | --missing]
  --test     also install what the tests and checks need, with the source left editable
  --missing  install nothing; print the Debian packages that the tests need and this system lacks
PYTHON names the Python to use."

root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)

fail() {
    printf '%s\n' "$@" >&2
    exit 1
}

missing_packages() {
    [ "$(uname)" = Linux ] || return 0
    libraries=$(PATH="$PATH:/sbin:/usr/sbin" ldconfig -p 2>/dev/null) || true
    grep -v '^#' "$root/packaging/system-packages.txt" | while read -r package sign; do
        case $sign in
        *.so.*) case $libraries in *"$sign "*) continue ;; esac ;;
        *) if command -v "$sign" >/dev/null; then continue; fi ;;
        esac
        printf '%s ' "$package"
    done
}

find_python() {
    if [ -n "${PYTHON:-}" ]; then set -- "$PYTHON"; else set -- python3 python3.13 python3.12 python3.11; fi
    for python; do
        if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then return; fi
    done
    fail "Trustwell needs Python 3.11 or later, and that was not found (tried: $*)." \
        "  Debian 12, Ubuntu 24.04 or later:  sudo apt install python3 python3-venv" \
        "  Fedora, RHEL:                      sudo dnf install python3.12" \
        "  Others:                            https://www.python.org/downloads/"
}

make_environment() {
    if .venv/bin/python -m pip --version >/dev/null 2>&1; then return; fi
    find_python
    if ! "$python" -c 'import ensurepip, venv' 2>/dev/null; then
        version=$("$python" -c 'import sys; print(*sys.version_info[:2], sep=".")')
        fail "This Python cannot make a virtual environment. Install this, and try again:" \
            "  sudo apt install python$version-venv"
    fi
    "$python" -m venv --clear .venv
}

cd "$root"
case "$*" in
'')
    # Only the window needs system libraries, and it names those that it lacks when it starts.
    make_environment
    .venv/bin/python -m pip install .
    ;;
--test)
    missing=$(missing_packages)
    [ -z "$missing" ] || fail "The tests need system packages. Install these, and try again:" \
        "  sudo apt install ${missing% }" \
        "(These are Debian's and Ubuntu's names; packaging/system-packages.txt says what each is.)"
    make_environment
    .venv/bin/python -m pip install --editable '.[dev]'
    ;;
--missing)
    missing_packages
    exit
    ;;
-h | --help)
    echo "$usage"
    exit
    ;;
*)
    echo "$usage" >&2
    exit 2
    ;;
esac
echo "Trustwell is installed: $root/.venv/bin/trustwell"
