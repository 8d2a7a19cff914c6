"""The stencils that the checks use, and the `stencil` program."""

import os
import subprocess
import tomllib
from pathlib import Path

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parent.parent / "examples" / "stencils"
BUILT_IN = ["short-3d", "long-2d", "mass-box-3d", "sixth-3d"]


def run(*command: str | Path, text: str = "", folder: Path | None = None) -> str:
    """The command's output. If it fails, so does the check."""
    done = subprocess.run(
        command, input=text, cwd=folder, capture_output=True, text=True, check=False
    )
    if done.returncode != 0:
        raise SystemExit(
            f"{command} failed:\n{done.stdout[-4000:]}{done.stderr[-4000:]}"
        )
    return done.stdout


def stencil(*arguments: str, text: str = "") -> str:
    return run(os.environ["STENCIL"], *arguments, text=text)


def whole_file(path: Path) -> str:
    """The file's text, derived first if it is a request."""
    text = path.read_text()
    return text if "weights" in tomllib.loads(text) else stencil("derive", str(path))


def all_cases() -> dict[str, str]:
    """Whole stencil files, by a name that is an identifier."""
    paths = sorted([*EXAMPLES.glob("*.toml"), *(HERE / "stencils").glob("*.toml")])
    files = {path.stem: whole_file(path) for path in paths}
    files |= {name: stencil("show", name) for name in BUILT_IN}
    return {name.replace("-", "_"): text for name, text in files.items()}
