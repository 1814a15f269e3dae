"""The paths, reference results and lists of estimators that the tests share."""

import json
from pathlib import Path

import numpy as np

from zipfvol import (
    AdaptiveZipf,
    ChiSquareBinnedZipf,
    ConstrainedChiSquare,
    CSNZipf,
    MandelbrotZipf,
    NLSZipf,
    TruncatedZipf,
)

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "docs" / "examples"
REFERENCE = Path(__file__).parent / "reference"
EXPECTED = json.loads((REFERENCE / "expected.json").read_text())
LADDER = np.loadtxt(REFERENCE / "google_ladder.txt")
PAPER = [NLSZipf, CSNZipf, ChiSquareBinnedZipf, ConstrainedChiSquare]
BENDING = [TruncatedZipf, MandelbrotZipf]
ESTIMATORS = [*PAPER, *BENDING, AdaptiveZipf]


def figures(fitted, target, v):
    low, high = getattr(fitted, f"predict_{target}_interval")(v)
    return np.array([low, getattr(fitted, f"predict_{target}")(v), high])


def said(result):
    return " ".join(str(result).split())
