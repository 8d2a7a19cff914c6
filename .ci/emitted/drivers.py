"""Builds and runs emitted kernels, under each compiler's strict warnings.

For each case a driver gives the order, the offsets, and each point's weights and rhs.
"""

import importlib.util
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from cases import run


@dataclass
class Case:
    name: str
    file: str
    # For each function, the identifier of each input, by its label in the stencil file.
    weight_inputs: dict[str, str]
    rhs_inputs: dict[str, str]
    points: list[dict[str, float]]


def given(inputs: dict[str, str], point: dict[str, float], form: str) -> str:
    return "".join(form.format(name, point[label]) for label, name in inputs.items())


def numbers(output: str) -> list[float]:
    return [float(word) for word in output.split()]


def rust(cases: list[Case], work: Path) -> list[float]:
    modules = body = ""
    for case in cases:
        name = case.name
        modules += f'mod {name} {{ include!("{name}.rs"); }}\n'
        body += f"show(&[{name}::ORDER]); show({name}::OFFSETS.as_flattened());\n"
        for point in case.points:
            weights = given(case.weight_inputs, point, "{}: {},")
            rhs = given(case.rhs_inputs, point, "{}: {},")
            h = point["h"]
            body += (
                f"show(&{name}::weights({h}, &{name}::WeightInputs {{ {weights} }}));\n"
            )
            body += f"show(&[{name}::rhs({h}, &{name}::RhsInputs {{ {rhs} }})]);\n"
    (work / "main.rs").write_text(f"""{modules}
        fn show(values: &[impl std::fmt::Debug]) {{ for x in values {{ println!("{{x:?}}"); }} }}
        #[allow(clippy::unreadable_literal, clippy::too_many_lines, clippy::approx_constant)]
        fn main() {{ {body} }}""")
    lints = ["warnings", "unreachable_pub", "clippy::pedantic", "clippy::nursery"]
    flags = ["--edition=2024", *(f"-D{lint}" for lint in lints)]
    (work / "bare.rs").write_text(f"#![no_std]\n{modules}")
    run("rustc", "--crate-type=lib", "--emit=metadata", "bare.rs", folder=work)
    run("clippy-driver", *flags, "main.rs", "-o", "rust", folder=work)
    return numbers(run(work / "rust"))


def c(cases: list[Case], work: Path) -> list[float]:
    headers = "".join(f'#include "{case.name}.h"\n' for case in cases) * 2
    body = ""
    for case in cases:
        name, upper = case.name, case.name.upper()
        body += f"""show({upper}_ORDER);
            for (int k = 0; k < {upper}_POINTS; k++)
                for (int axis = 0; axis < {upper}_DIMENSION; axis++)
                    show({name}_offsets[k][axis]);\n"""
        for point in case.points:
            weights, rhs = (
                f", &({name}_{part}_inputs){{{given(inputs, point, '.{} = {},')}}}"
                if inputs
                else ""
                for part, inputs in [
                    ("weight", case.weight_inputs),
                    ("rhs", case.rhs_inputs),
                ]
            )
            body += f"""{name}_weights({point["h"]}{weights}, w);
                for (int k = 0; k < {upper}_POINTS; k++) {{ show(w[k]); }}
                show({name}_rhs({point["h"]}{rhs}));\n"""
    standard = ["complex", "errno", "iso646", "math", "stdbool", "stdio"]
    (work / "main.c").write_text(
        "".join(f"#include <{header}.h>\n" for header in standard)
        + f"""{headers}
        static void show(double x) {{ printf("%.17g\\n", x); }}
        int main(void) {{ double w[27]; {body} }}\n"""
    )
    (work / "headers.cpp").write_text(headers)
    strict = ["-Wall", "-Wextra", "-Wshadow", "-Wconversion", "-pedantic", "-Werror"]
    run("g++", "-std=gnu++20", *strict, "-fsyntax-only", "headers.cpp", folder=work)
    run(
        "gcc",
        "-std=c99",
        *strict,
        "-ffp-contract=off",
        "main.c",
        "-o",
        "c",
        folder=work,
    )
    return numbers(run(work / "c"))


def fortran(cases: list[Case], work: Path) -> list[float]:
    uses = "".join(f"use {case.name}_stencil\n" for case in cases)
    body = ""
    for case in cases:
        name = case.name
        body += f"print *, {name}_order, {name}_offsets\n"
        for point in case.points:
            for part, function, inputs in [
                ("weight", "weights", case.weight_inputs),
                ("rhs", "rhs", case.rhs_inputs),
            ]:
                values = given(inputs, point, ", &\n{} = {}d0")[1:]
                argument = f", {name}_{part}_inputs({values})" if inputs else ""
                body += f"print '(es26.17e3)', {name}_{function}({point['h']}d0 &\n{argument})\n"
    (work / "main.f90").write_text(
        f"program main\n{uses}implicit none\n{body}end program\n"
    )
    strict = [
        "-std=f2008",
        "-Wall",
        "-Wextra",
        "-pedantic",
        "-Werror",
        "-ffp-contract=off",
    ]
    files = [f"{case.name}.f90" for case in cases]
    run("gfortran", *strict, *files, "main.f90", "-o", "fortran", folder=work)
    return numbers(run(work / "fortran"))


def python(cases: list[Case], work: Path) -> list[float]:
    files = [f"{case.name}_kernel.py" for case in cases]
    run("ruff", "check", "--no-cache", "--extend-select=E,F,W,N", *files, folder=work)
    run("mypy", "--strict", "--cache-dir=../../mypy", *files, folder=work)
    results: list[float] = []
    for case, file in zip(cases, files, strict=True):
        spec = importlib.util.spec_from_file_location(case.name, work / file)
        assert spec and spec.loader
        kernel = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(kernel)
        results += [kernel.ORDER, *np.ravel(kernel.OFFSETS)]
        for point in case.points:
            for function, inputs in [
                (kernel.weights, case.weight_inputs),
                (kernel.rhs, case.rhs_inputs),
            ]:
                values = {name: point[label] for label, name in inputs.items()}
                single = function(point["h"], **values)
                results += list(np.ravel(single))
                # A column, a row and plain numbers broadcast to one value at every node.
                shapes = zip(values, [(2, 1), (3,)], strict=False)
                arrays = {name: np.full(shape, values[name]) for name, shape in shapes}
                many = function(point["h"], **(values | arrays))
                shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
                assert many.shape == single.shape + shape, case.name
                assert np.all(single.T == many.T), case.name
    return results
