"""Run by ParaView's Python: saves what each of its XDMF readers sees in a file."""

import pickle
import sys

import numpy as np
from paraview import servermanager, simple
from paraview.modules.vtkPVVTKExtensionsFiltersRendering import vtkPVGeometryFilter
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersParallel import vtkIntegrateAttributes

READERS = [
    lambda path: simple.XDMFReader(FileNames=[path]),
    lambda path: simple.Xdmf3ReaderS(FileName=[path]),
    lambda path: simple.Xdmf3ReaderT(FileName=[path]),
]


def drawn_area(data):
    """Of the surface that the default view shows."""
    surface = vtkPVGeometryFilter()
    surface.SetUseOutline(0)
    surface.SetInputData(data)
    sizes = vtkIntegrateAttributes()
    sizes.SetInputConnection(surface.GetOutputPort())
    sizes.Update()
    return sizes.GetOutput().GetCellData().GetArray("Area").GetValue(0)


def contents(source, time):
    source.UpdatePipeline(time)
    data = source.GetClientSideObject().GetOutputDataObject(0)
    while data.IsA("vtkMultiBlockDataSet"):
        data = data.GetBlock(0)
    arrays = data.GetPointData()
    seen = {arrays.GetArrayName(i): vtk_to_numpy(arrays.GetArray(i)).copy()
            for i in range(arrays.GetNumberOfArrays())}
    seen["points"] = np.array([data.GetPoint(i) for i in range(data.GetNumberOfPoints())])
    if data.HasAnyBlankCells():
        seen["drawn area"] = drawn_area(data)
    if "mask" in seen:
        body = simple.Threshold(Input=source, Scalars=["POINTS", "mask"], LowerThreshold=0.5,
                                UpperThreshold=1.5)
        body.UpdatePipeline(time)
        seen["cells in the body"] = servermanager.Fetch(body).GetNumberOfCells()
    return seen


everything = []
for open_with in READERS:
    reader = open_with(sys.argv[2])
    times = np.atleast_1d(np.array(reader.TimestepValues)).tolist() or [0]
    everything.append({time: contents(reader, time) for time in times})
with open(sys.argv[1], "wb") as out:
    pickle.dump(everything, out)
