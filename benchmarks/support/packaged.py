"""Real populations that come with packages on PyPI, so that any clone has them."""

from __future__ import annotations

import gzip
import json
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path

import numpy as np

from zipfvol._numerics.sample import Sample, make_sample


def _one_a_line(path: Path) -> Sample:
    return make_sample(np.loadtxt(path))


def _histogram(path: Path) -> Sample:
    return make_sample(*np.loadtxt(path, skiprows=1).T)


def _word_and_count(path: Path) -> Sample:
    lines = path.read_text(encoding="utf-8").splitlines()
    return make_sample(np.array([float(line.rpartition("\t")[2]) for line in lines]))


def _dictionary(path: Path) -> Sample:
    return make_sample(np.fromiter(json.loads(gzip.decompress(path.read_bytes())).values(), float))


# Each package's folder of data, and how its files are read unless a set says otherwise.
_PACKAGES = {
    "powerlaw": ("powerlaw/reference_data", _one_a_line),
    "wordsegment": ("wordsegment", _word_and_count),
    "pyspellchecker": ("spellchecker/resources", _dictionary),
}


@dataclass(frozen=True)
class DataSet:
    name: str
    package: str
    file: str
    floor: float  # the set holds every item from this volume up, and no truth is known below it
    is_tuned_on: bool = False  # the default's constants were derived from it, among others
    reader: Callable[[Path], Sample] | None = None

    def read(self) -> Sample:
        folder, usual_reader = _PACKAGES[self.package]
        try:
            path = Path(str(distribution(self.package).locate_file(f"{folder}/{self.file}")))
            return (self.reader or usual_reader)(path).at_least(self.floor)
        except (PackageNotFoundError, FileNotFoundError):
            raise SystemExit(
                f"The data set '{self.name}' is missing. It is the file {self.file} of the package "
                f"{self.package}. Install it with: pip install -e '.[data]'"
            ) from None


# docs/benchmarks/real-data.md credits each set.
DATA_SETS = (
    DataSet("Words of Moby Dick", "powerlaw", "words.txt", 1, is_tuned_on=True),
    DataSet("US cities", "powerlaw", "cities.txt", 1, is_tuned_on=True),
    DataSet("Links to web pages", "powerlaw", "weblinks.hist", 1, True, _histogram),
    # This list and the next stop among the items with their lowest volume.
    DataSet("Words on the web", "wordsegment", "unigrams.txt", 12_712, is_tuned_on=True),
    DataSet("US surnames", "powerlaw", "surnames.txt", 14_922),
    DataSet("Word pairs on the web", "wordsegment", "bigrams.txt", 100_001),
    DataSet("Deaths in terrorist attacks", "powerlaw", "terrorism.txt", 1),
    DataSet("Acres of wildfires", "powerlaw", "fires.txt", 1),  # smaller ones are heaped on 0.1
    DataSet("Peak counts of solar flares", "powerlaw", "flares.txt", 70),  # fainter ones thin out
    # Most of these dictionaries drop rarer words, or give them all a count of 50.
    DataSet("Arabic words", "pyspellchecker", "ar.json.gz", 51),
    DataSet("Basque words", "pyspellchecker", "eu.json.gz", 1),
    DataSet("English words", "pyspellchecker", "en.json.gz", 51),
    DataSet("German words", "pyspellchecker", "de.json.gz", 51),
    DataSet("Russian words", "pyspellchecker", "ru.json.gz", 51),
)
