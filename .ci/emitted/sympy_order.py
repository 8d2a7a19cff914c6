"""Has SymPy read stencil files, and find their order and leading error by itself."""

import itertools
import json
import math
import re
import tomllib
from typing import Any

import sympy
from cases import EXAMPLES, stencil, whole_file

# SymPy has no type annotations.
Expr = Any

H = sympy.Symbol("h")


class Reader:
    """Gives SymPy the meaning of a file's names. The expressions go to it as they stand."""

    def __init__(self, file: dict[str, Any]) -> None:
        self.axes = sympy.symbols("x y z")[: next(iter(file["weights"])).count(",") + 1]
        self.terms = file["order"] + 2
        plain = ["h", *map(str, self.axes), *file.get("constants", [])]
        self.known = {name: sympy.Symbol(name) for name in plain}
        self.known["f"] = self.read(file["equation"].split("=")[0])
        for name, text in file.get("let", {}).items():
            self.known[name] = self.read(text)

    def meaning(self, name: str) -> Expr:
        base, _, axes = name.partition("_")
        value = (
            self.known[base] if base in self.known else sympy.Function(base)(*self.axes)
        )
        return value.diff(*sympy.symbols(list(axes))) if axes else value

    def at(self, value: Expr, node: tuple[int, ...]) -> Expr:
        """The Taylor polynomial of `value` at a node."""
        series = sympy.Integer(0)
        for powers in itertools.product(
            *(range(self.terms + 1 if step else 1) for step in node)
        ):
            if sum(powers) <= self.terms:
                steps = math.prod(
                    step**power for step, power in zip(node, powers, strict=True)
                )
                factor = sympy.Rational(steps, math.prod(map(math.factorial, powers)))
                derivative = value.diff(*zip(self.axes, powers, strict=True))
                series += factor * H ** sum(powers) * derivative
        return series

    def read(self, text: str) -> Expr:
        names = {
            name: (sympy.IndexedBase if bracket else sympy.Symbol)(name)
            for name, bracket in sorted(re.findall(r"([A-Za-z]\w*)(\[?)", text))
        }
        parsed = sympy.sympify(text, locals=names)
        values = {names[name]: self.meaning(name) for name in names}
        for item in parsed.atoms(sympy.Indexed):
            values[item] = self.at(values[item.base], tuple(map(int, item.indices)))
        return parsed.xreplace(values)


def leading_error(file: dict[str, Any]) -> tuple[int, Expr, Reader]:
    """The lowest power of h in the scheme's residual, and its factor."""
    reader = Reader(file)
    residual = -reader.read(file["rhs"])
    for node, weight in file["weights"].items():
        u = reader.at(reader.meaning("u"), tuple(map(int, node.split(","))))
        residual += reader.read(weight) * u / H**2
    expanded = sympy.expand(residual)
    order = min(term.as_powers_dict()[H] for term in sympy.Add.make_args(expanded))
    return order, expanded.coeff(H, order), reader


def main() -> None:
    for name in [
        "convection-2d",
        "theorem-2-1",
        "helmholtz-3d",
        "numerov",
        "schroedinger-1d",
    ]:
        text = whole_file(EXAMPLES / f"{name}.toml")
        file, ours = (
            tomllib.loads(text),
            json.loads(stencil("verify", "-", "--json", text=text)),
        )
        order, factor, reader = leading_error(file)
        assert order == file["order"] == ours["order"], (name, order)
        assert sympy.expand(factor - reader.read(ours["leading_term"])) == 0, name
        print(f"sympy: {name} has order {order}, and the same leading term")

    spoilt = tomllib.loads(whole_file(EXAMPLES / "numerov.toml"))
    spoilt["weights"]["0"] += " + h^5"
    assert leading_error(spoilt)[0] == 3


if __name__ == "__main__":
    main()
