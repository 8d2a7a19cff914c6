# Sourced by checks that need Debian or Python packages. It moves to the repository's root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
target=$(realpath -m "${CARGO_TARGET_DIR:-target}")

# need COMMAND PACKAGE: installs the package unless the command runs.
need() {
    if ! $1 >/dev/null 2>&1; then
        local sudo=sudo
        [ "$(id -u)" != 0 ] || sudo=
        $sudo apt-get update -qq
        $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$2" >/dev/null
    fi
}

# Lists the project's files, each ended by a null, also where the checkout is a plain export.
project_files() {
    git -c safe.directory="$PWD" ls-files -z 2>/dev/null ||
        find . \( -name target -o -name .git \) -prune -o -type f -printf '%P\0'
}

# Puts a Python with NumPy and VTK first on the path.
python_readers() {
    local venv=$target/readers-venv
    if ! "$venv/bin/python" -c 'import numpy, vtkmodules' 2>/dev/null; then
        need "python3 -m ensurepip --version" python3-venv
        python3 -m venv --clear "$venv"
        "$venv/bin/pip" install --quiet --disable-pip-version-check numpy vtk
    fi
    PATH=$venv/bin:$PATH
}

# Puts a Python with the packages of requirements.txt first on the path.
python_tools() {
    local venv=$target/emitted-venv requirements=.ci/emitted/requirements.txt
    if ! cmp -s $requirements "$venv/requirements.txt"; then
        need "python3 -m ensurepip --version" python3-venv
        python3 -m venv --clear "$venv"
        "$venv/bin/pip" install --quiet --disable-pip-version-check -r $requirements
        cp $requirements "$venv"
    fi
    PATH=$venv/bin:$PATH
}
