"""Print the seconds that SciPy takes for the diagram of a table's longitudes and latitudes, once read."""

import sys
import time

import numpy as np
from scipy.spatial import SphericalVoronoi

longitude, latitude = np.radians(np.loadtxt(sys.argv[1], delimiter=",", skiprows=1)).T
start = time.perf_counter()
across = np.cos(latitude)
points = np.column_stack([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)])
SphericalVoronoi(points, threshold=1e-12)
print(time.perf_counter() - start)
