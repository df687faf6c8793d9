"""Importing the libraries that hopdist can work without."""

import importlib
from typing import Any

_EXTRAS = {
    "backports.zstd": "zstd",
    "dask": "dask",
    "distributed": "dask",
    "igraph": "igraph",
    "matplotlib": "plot",
    "mpi4py": "mpi",
    "pyarrow": "parquet",
    "python_calamine": "excel",
    "xarray": "tables",
}


def optional_import(module: str, purpose: str) -> Any:
    """The module, or an ImportError that says what ``purpose`` needs and how to install it."""
    package = module if module in _EXTRAS else module.partition(".")[0]
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] != package.partition(".")[0]:
            raise
        target = f"'hopdist[{_EXTRAS[package]}]'" if package in _EXTRAS else package
        message = f"{purpose} needs {package}, which is not installed: pip install {target}"
        raise ModuleNotFoundError(message, name=package) from None
