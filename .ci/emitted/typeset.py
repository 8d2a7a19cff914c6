"""Compiles the emitted LaTeX, and checks that it fits the page and keeps its values."""

import re
import sys
from pathlib import Path

from cases import all_cases, run, stencil
from exact import evaluate

LONG_WORDS = f"""
equation = "u_xx + {"long_name_" * 9}*u_x + {"123456789" * 30}/7*u = f"
order = 4
points = 3
"""


def as_stencil_file(document: str) -> str:
    """Reads the sums back, for names of one letter and numbers that fit a fraction."""
    sums = document.partition("square brackets.\\medskip")[2]
    for pattern, replacement in [
        (r"\\(begin|end)\{\w+\}|\\qquad\{\}|\\allowbreak|\\bigr|\n", ""),
        (r"\\mathsf\{W\}_\{(.*?)\} =", r'"\n"\1" = "'),
        (r"\\mathsf\{R\} =", '"\nrhs = "'),
        (r"\\tfrac\{(\d+)\}\{(\d+)\}", r"\1/\2"),
        (r"\\,|\\bigl", "*"),
        (r"[{}]", ""),
    ]:
        sums = re.sub(pattern, replacement, sums)
    _, *weights, rhs = (sums + '"').splitlines()
    return "\n".join([rhs, "[weights]", *weights])


def main(work: Path) -> None:
    work.mkdir(parents=True)
    cases = all_cases() | {"long_words": LONG_WORDS}
    for name, file in cases.items():
        document = stencil("emit", "-", "--to", "latex", text=file)
        (work / f"{name}.tex").write_text(document)
        flags = ["-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape"]
        log = run("pdflatex", *flags, f"{name}.tex", folder=work)
        assert "Overfull" not in log and "Warning" not in log, f"{name}:\n{log}"
        if name in ["short_3d", "long_2d", "sixth_3d"]:
            labels = sorted(set(re.findall(r"\b[a-z](?:_[xyz]+)?\b", file)))
            point = {label: 1 + index / 64 for index, label in enumerate(labels)}
            assert evaluate(as_stencil_file(document), point) == evaluate(
                file, point
            ), name
    print(f"latex: {len(cases)} documents, no overfull line")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
