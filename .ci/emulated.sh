# shellcheck shell=bash
# What .ci/windows and .ci/arm share. Each sets `platform`, sources this file, and then calls its functions in order.

cd "$(dirname "$0")/.." || exit
unset PYTHONPATH
export PIP_DISABLE_PIP_VERSION_CHECK=1

tools=${XDG_CACHE_HOME:-$HOME/.cache}/pbenc/${platform:?}  # kept between runs
work="$tools/last run, café"                               # a space and an accent, as users' folders have
version=$(python3 -c 'import sys; print("%d.%d" % sys.version_info[:2])')

# need PROGRAM ADVICE
need() {
    command -v "$1" >/dev/null || { echo "$0 needs $1: $2" >&2; exit 1; }
}

# from_conda_forge FOLDER PLATFORM PACKAGE...
from_conda_forge() {
    [ -d "$tools/$1" ] && return
    need micromamba "see its manual"
    micromamba create -q -y -p "$tools/$1" --platform "$2" -c conda-forge "${@:3}" || { rm -rf "${tools:?}/$1"; exit 1; }
}

# build_wheel NAME=VALUE...: cross-compiles the sdist with these settings of setuptools.
build_wheel() {
    rm -rf "$work"
    mkdir -p "$work/source"
    git ls-files -z --cached --others --exclude-standard | xargs -0 cp --parents -t "$work/source"
    cp -r "$work/source" "$work/built"
    python3 -m venv "$work/builder"
    "$work/builder/bin/python" -m pip install -q build
    env "$@" "$work/builder/bin/python" -m build --outdir "$work/dist" "$work/built" >"$work/build.log" 2>&1 ||
        { cat "$work/build.log"; exit 1; }
}

# check PYTHON ARGUMENT...: uses the wheel with no extra, and then runs the tests with the arguments.
check() {
    local python=$1 wheel
    shift
    cd "$work" || exit
    wheel=$(echo dist/*.whl)
    "$python" -m pip install -q --only-binary :all: "$wheel"
    PYTHONWARNINGS=error PYTHONPATH=source/tests "$python" source/.ci/as_user.py plain
    "$python" -m pip install -q --prefer-binary "${wheel}[test]"
    # Without the package's own folder, which would shadow the installed one.
    mkdir checked
    cp -r source/{tests,docs,README.md,pyproject.toml} checked
    cd checked || exit
    "$python" -m pytest "$@"
}
