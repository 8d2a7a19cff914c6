"""Check that VTK reads a .pvti as the same grid as a .vti.

Usage: compare_vtk.py PARALLEL WHOLE PIECES
"""

import sys

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLPImageDataReader


def main(parallel_path: str, whole_path: str, pieces: str) -> None:
    parallel_reader, whole_reader = vtkXMLPImageDataReader(), vtkXMLImageDataReader()
    parallel_reader.SetFileName(parallel_path)
    whole_reader.SetFileName(whole_path)
    parallel_reader.Update()
    whole_reader.Update()
    parallel, whole = parallel_reader.GetOutput(), whole_reader.GetOutput()

    assert parallel_reader.GetNumberOfPieces() == int(pieces)
    assert parallel.GetExtent() == whole.GetExtent()
    assert parallel.GetOrigin() == whole.GetOrigin()
    assert parallel.GetSpacing() == whole.GetSpacing()
    assert whole.GetPointData().HasArray("u")
    for found, expected in [
        (parallel.GetPointData(), whole.GetPointData()),
        (parallel.GetFieldData(), whole.GetFieldData()),
    ]:
        assert found.GetNumberOfArrays() == expected.GetNumberOfArrays()
        for index in range(expected.GetNumberOfArrays()):
            name = expected.GetArrayName(index)
            values = [vtk_to_numpy(data.GetArray(name)) for data in (found, expected)]
            np.testing.assert_allclose(values[0], values[1], rtol=0, atol=1e-9)


if __name__ == "__main__":
    main(*sys.argv[1:])
