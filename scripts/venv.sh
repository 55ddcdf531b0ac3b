# Sourced by the other scripts: `use_venv FILE` makes .venv hold the pinned packages of FILE, and sets $python.
use_venv() {
  local venv=${CMMS_VENV:-.venv} candidate found="" stamp wanted
  python=$venv/bin/python
  if ! "$python" -c 'import pip' 2>/dev/null; then
    for candidate in ${PYTHON:-python3 python3.13 python3.12 python3.11 python}; do
      if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
        found=$candidate
        break
      fi
    done
    if [ -z "$found" ]; then
      echo "Rocof needs Python 3.11 or newer. Install it, or name it in PYTHON." >&2
      return 1
    fi
    echo "Making the virtual environment in $venv" >&2
    "$found" -m venv "$venv"
    rm -f "$venv"/*.installed
  fi
  stamp=$venv/$1.installed
  wanted=$(cat requirements.txt "$1" | cksum)
  if [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ]; then
    echo "Installing the packages of $1 (about a minute, once)" >&2
    "$python" -m pip install --quiet --disable-pip-version-check --requirement "$1" >&2
    echo "$wanted" >"$stamp"
  fi
}
