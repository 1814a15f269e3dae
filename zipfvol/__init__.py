"""Estimate how many items a Zipf-like population has, and their volume, from its top items."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._version import __version__ as __version__

if TYPE_CHECKING:
    from ._answers.estimate import Estimate
    from ._answers.estimating import estimate
    from ._estimators.adaptive import AdaptiveZipf
    from ._estimators.bending import MandelbrotZipf, TruncatedZipf
    from ._estimators.binned import ChiSquareBinnedZipf, ConstrainedChiSquare
    from ._estimators.continuous import CSNZipf, NLSZipf
    from ._estimators.meta import VolumeEstimator
    from ._estimators.recapture import RecaptureZipf
    from ._estimators.table import Table
    from ._estimators.transformers import GeometricBinner, RelativeVolumeScaler, estimate_gamma_c
    from ._evaluation.backtesting import backtest, backtest_cv
    from ._evaluation.benchmarking import benchmark
    from ._evaluation.diagnosis import Diagnosis, diagnose
    from ._evaluation.simulation import Simulation, simulate
    from ._numerics.paper.law import ZipfLaw
    from ._reading.data import VolumeData
    from ._reading.read import read_volumes
    from ._warnings import ZipfWarning

__all__ = [
    "AdaptiveZipf",
    "CSNZipf",
    "ChiSquareBinnedZipf",
    "ConstrainedChiSquare",
    "Diagnosis",
    "Estimate",
    "GeometricBinner",
    "MandelbrotZipf",
    "NLSZipf",
    "RecaptureZipf",
    "RelativeVolumeScaler",
    "Simulation",
    "Table",
    "TruncatedZipf",
    "VolumeData",
    "VolumeEstimator",
    "ZipfLaw",
    "ZipfWarning",
    "backtest",
    "backtest_cv",
    "benchmark",
    "diagnose",
    "estimate",
    "estimate_gamma_c",
    "read_volumes",
    "simulate",
]

# Names load on first use, so that `zipfvol --help` need not wait for scikit-learn.
_MODULES = {
    "._answers.estimating": ("estimate",),
    "._answers.estimate": ("Estimate",),
    "._estimators.adaptive": ("AdaptiveZipf",),
    "._estimators.bending": ("MandelbrotZipf", "TruncatedZipf"),
    "._estimators.binned": ("ChiSquareBinnedZipf", "ConstrainedChiSquare"),
    "._estimators.continuous": ("CSNZipf", "NLSZipf"),
    "._estimators.meta": ("VolumeEstimator",),
    "._estimators.recapture": ("RecaptureZipf",),
    "._estimators.table": ("Table",),
    "._estimators.transformers": ("GeometricBinner", "RelativeVolumeScaler", "estimate_gamma_c"),
    "._evaluation.backtesting": ("backtest", "backtest_cv"),
    "._evaluation.benchmarking": ("benchmark",),
    "._evaluation.diagnosis": ("Diagnosis", "diagnose"),
    "._evaluation.simulation": ("Simulation", "simulate"),
    "._numerics.paper.law": ("ZipfLaw",),
    "._reading.data": ("VolumeData",),
    "._reading.read": ("read_volumes",),
    "._warnings": ("ZipfWarning",),
}


if not TYPE_CHECKING:  # which would then accept any name

    def __getattr__(name: str) -> Any:
        for module, names in _MODULES.items():
            if name in names:
                return getattr(import_module(module, __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
