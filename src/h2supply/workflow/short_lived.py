"""Imported first by a job's script, to spare it work that leads nowhere.

A short job spends a tenth of its time searching the objects of its imports: again and again as they
are made, and once more as it exits. Large garbage then lingers, so jobs that read users' files
or build a network do without this, and the library itself never imports it.
"""

import atexit
import gc
import sys

gc.set_threshold(50_000)
atexit.register(gc.freeze)

# No job has an array of Dask's, but xarray takes most of a second to import it and ask.
sys.modules.setdefault("dask", None)  # type: ignore[arg-type]
