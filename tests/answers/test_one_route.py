"""Calls that mean the same give the same figures."""

import io
import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.base import BaseEstimator, clone
from sklearn.pipeline import make_pipeline

from tests.builders.volumes import on_ladder, pareto_top, zipf
from tests.common import ESTIMATORS
from zipfvol import (
    AdaptiveZipf,
    GeometricBinner,
    NLSZipf,
    RecaptureZipf,
    VolumeEstimator,
    ZipfWarning,
    benchmark,
    estimate,
    read_volumes,
    simulate,
)
from zipfvol._estimators.base import FittedLaw, PaperEstimator
from zipfvol._numerics.paper.law import Law, ZipfLaw

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")

DOWNLOAD = "docs/examples/simulated_download/Queries.csv"
THRESHOLDS = [1, 30, 1000]
QUICK = {"n_resamples": 4, "random_state": 0}


def subclass_of(cls):
    class Subclass(cls):
        def fit(self, X, y=None, sample_weight=None):
            return super().fit(X, y, sample_weight)

    return Subclass


class Delegating(BaseEstimator):
    """A stranger's estimator, which has one of ours do the work."""

    def __init__(self, factor=1):  # it only shares its name with an option of the reader
        self.factor = factor

    def fit(self, X):
        self.inner_ = AdaptiveZipf().fit(X)
        return self

    def predict_count(self, min_volume):
        return self.inner_.predict_count(min_volume)

    def predict_volume(self, min_volume):
        return self.inner_.predict_volume(min_volume)

    def predict_count_interval(self, min_volume, confidence_level=0.9):
        return self.inner_.predict_count_interval(min_volume, confidence_level)

    def predict_volume_interval(self, min_volume, confidence_level=0.9):
        return self.inner_.predict_volume_interval(min_volume, confidence_level)


def figures(fitted):
    if hasattr(fitted, "estimates"):
        return [[[*row.bounded(name)] for row in fitted.estimates] for name in ("count", "volume")]
    methods = [getattr(fitted, f"predict_{name}") for name in ("count", "volume")]
    intervals = [getattr(fitted, f"predict_{name}_interval") for name in ("count", "volume")]
    return [
        np.column_stack([predict(THRESHOLDS), *interval(THRESHOLDS)]).tolist()
        for predict, interval in zip(methods, intervals, strict=True)
    ]


def random_export(seed):
    """A table, and the options to read it with. Each kind shows something beyond its volumes."""
    rng = np.random.default_rng(seed)
    volumes = pareto_top(rng.integers(150, 900), rng, c=3e4, beta=rng.uniform(0.7, 1.1))
    names, counts = [f"tea {n}" for n in range(len(volumes))], np.ceil(volumes)
    known = {
        name: 50 * x * rng.lognormal(0, 0.4) for name, x in zip(names[:3], counts, strict=False)
    }
    clicks = rng.binomial(counts.astype(int), 0.02) + 1
    columns, options = [
        ({"Keyword": names, "Search volume": on_ladder(10 * volumes)}, {}),
        ({"Top queries": names, "Clicks": clicks, "Impressions": counts + 1}, {}),
        ({"Page": [*names, "(other)"], "Views": [*counts, counts.sum()]}, {}),
        ({"Keyword": names, "Relative volume": counts}, {"known": known}),
        ({"query": np.repeat(names, np.ceil(volumes / 100).astype(int))}, {"tally": "query"}),
    ][seed % 5]
    return pd.DataFrame(columns), options


@pytest.mark.parametrize(
    "seed", [*range(5), *(pytest.param(n, marks=pytest.mark.slow) for n in range(5, 30))]
)
def test_every_route_to_the_default_gives_the_same_figures(seed):
    frame, options = random_export(seed)
    data, asked = read_volumes(frame, **options), {"thresholds": THRESHOLDS}
    spelled_out = {"origin": "auto", "reading": "auto", "total_volume": "auto", "periods": None}
    subclass = subclass_of(AdaptiveZipf)()
    routes = {
        "file": estimate(io.StringIO(frame.to_csv(index=False)), **asked, **options),
        "frame": estimate(frame, **asked, **options),
        "data": estimate(data, **asked),
        "spelled out": estimate(data, **asked, **spelled_out),
        "its own origin": estimate(data, **asked, origin=data.origin),
        "instance": estimate(data, **asked, method=AdaptiveZipf()),
        "instance of a subclass": estimate(data, **asked, method=subclass),
        "wrapped": VolumeEstimator().fit(data),
        "wrapped twice": VolumeEstimator(VolumeEstimator()).fit(data),
        "inside the wrapper": VolumeEstimator().fit(data).estimator_,
        "subclass": clone(subclass).fit(data),
        "wrapped subclass": VolumeEstimator(subclass).fit(data),
        "wrapped stranger": VolumeEstimator(Delegating()).fit(data),
    }
    expected = np.array(figures(AdaptiveZipf().fit(data)))
    for name, fitted in routes.items():
        assert np.array(figures(fitted)) == pytest.approx(expected, rel=1e-9), name
    assert figures(AdaptiveZipf().fit(data.volumes)) != expected.tolist() or seed % 5 == 0


@pytest.mark.parametrize("cls", ESTIMATORS[:-1])
@pytest.mark.parametrize("seed", [0, 3])
def test_every_route_to_a_method_of_the_paper_gives_the_same_figures(cls, seed):
    frame, options = random_export(seed)
    data = read_volumes(frame, **options)
    wrapped = VolumeEstimator(cls(), **QUICK)
    expected = figures(clone(wrapped).fit(data))
    assert figures(VolumeEstimator(subclass_of(cls)(), **QUICK).fit(data)) == expected
    assert figures(estimate(data, method=wrapped, thresholds=THRESHOLDS)) == expected
    bare = cls().fit(data).predict_volume(THRESHOLDS, return_error=True)
    linearised = VolumeEstimator(cls(), interval="linearised").fit(data)
    assert np.array(linearised.predict_volume(THRESHOLDS, return_error=True)) == pytest.approx(
        np.array(bare)
    )


def test_a_downloads_origin_reaches_every_route_and_its_total_can_be_declined():
    assert estimate(DOWNLOAD, origin="auto").to_dict() == estimate(DOWNLOAD).to_dict()
    subclass = VolumeEstimator(subclass_of(AdaptiveZipf)()).fit(read_volumes(DOWNLOAD))
    assert subclass.estimator_.origin_ == "search-console"
    data = read_volumes(Path(DOWNLOAD).parent)
    without = estimate(data, total_volume=None)
    assert without.total_volume is None
    assert without.estimates[0].volume_low < without.estimates[0].volume_high
    assert estimate(data).total_volume == data.total_volume > 0


def test_a_subclass_gets_plain_rows_and_what_it_does_to_them_counts(noisy):
    class Yearly(NLSZipf):
        def fit(self, X, y=None):
            assert X.shape == (len(noisy), 1)
            assert isinstance(X.max(), float)
            X *= 12
            return super().fit(X)

    model = VolumeEstimator(Yearly(), **QUICK).fit(noisy)
    assert model.coef_ == pytest.approx(NLSZipf().fit(12 * noisy).coef_)
    assert model.volumes_[-1] == noisy.max()


def test_a_subclass_that_passes_on_any_arguments_gets_a_huge_histogram_as_one(noisy):
    class Passing(NLSZipf):
        def fit(self, *args, **kwargs):
            return super().fit(*args, **kwargs)

    model = VolumeEstimator(Passing(), interval="linearised").fit(noisy, sample_weight=1e12)
    assert model.coef_.tolist() == NLSZipf().fit(noisy, sample_weight=1e12).coef_.tolist()


def test_several_lists_give_one_answer_bare_wrapped_and_by_a_subclass(rng):
    table = np.where(rng.random((900, 2)) < 0.6, pareto_top(900, rng)[:, None], np.nan)
    expected = figures(RecaptureZipf().fit(table))
    assert figures(VolumeEstimator(subclass_of(RecaptureZipf)()).fit(table)) == expected


def test_an_estimator_given_as_the_method_is_cloned_and_takes_the_options(noisy):
    given = NLSZipf(cutoff=300, propagation="quadrature")
    by_name = estimate(noisy, method="constrained", cutoff=500)
    assert estimate(noisy, method=ESTIMATORS[3](cutoff=500)).to_dict() == by_name.to_dict()
    wrapped = VolumeEstimator(given, confidence_level=0.5, **QUICK)
    result = estimate(noisy, method=wrapped, cutoff=500)
    assert (result.model.estimator_.cutoff_, result.model.estimator_.propagation) == (
        500,
        "quadrature",
    )
    assert (result.confidence_level, given.cutoff, hasattr(given, "law_")) == (0.5, 300, False)


def test_a_strangers_estimator_is_answered_for_without_claims_about_it(noisy, tmp_path):
    result = estimate(noisy, method=Delegating())
    result.save_report(tmp_path / "page.html")
    assert result.to_dict()["fit"] is None
    assert "Method: Delegating." in str(result)
    assert "follow an exact Zipf law. Real" not in (tmp_path / "page.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": NLSZipf}, "or an estimator, got <class"),
        ({"method": make_pipeline(GeometricBinner(), NLSZipf())}, "single estimator, got a Pipe"),
        ({"method": "chi-square", "same_topic": True}, "method option cannot be combined"),
        ({"method": NLSZipf(), "coverage": 0.5}, "does not apply to the method NLSZipf"),
        ({"method": AdaptiveZipf(total_count=5e4), "by": "file"}, "total_count option belongs"),
    ],
)
def test_a_method_that_cannot_serve_is_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        estimate([DOWNLOAD, DOWNLOAD], **options)


def test_the_one_anchor_is_warned_of_once_on_every_route():
    frame, options = random_export(3)
    data = read_volumes(frame, known=dict([options["known"].popitem()]))
    for model in AdaptiveZipf(), VolumeEstimator(), VolumeEstimator(NLSZipf(), **QUICK):
        with pytest.warns(ZipfWarning) as caught:
            model.fit(data)
        assert sum("single known item" in str(each.message) for each in caught) == 1
        assert {each.filename for each in caught} == {__file__}


@pytest.mark.parametrize("told", ["total_volume", "total_count", "coverage"])
def test_next_to_no_growth_moves_no_bound_even_at_the_largest_items(told, rng):
    whole = np.sort(rng.poisson(zipf(100_000, c=3e4, beta=0.9)))[::-1]
    option = {told: {"total_volume": whole.sum(), "total_count": 9e4, "coverage": 0.5}[told]}
    plain, grown = (AdaptiveZipf(periods=n, **option).fit(whole[:300]) for n in (None, 1.0001))
    thresholds = [1, 2, 10, 200, 1000, whole[5], whole[2], 0.97 * whole[1], 0.9 * whole[0]]
    for name in ("count", "volume", "count_interval", "volume_interval"):
        found, expected = (getattr(each, f"predict_{name}")(thresholds) for each in (grown, plain))
        assert np.array(found) == pytest.approx(np.array(expected), rel=0.01)


@dataclass(frozen=True)
class ThinnedLaw(Law):
    """A law with a third coefficient, which is all that a new one takes beside its estimator."""

    c: float
    beta: float
    share: float
    c_stderr: float
    beta_stderr: float
    share_stderr: float

    def _count_terms(self, min_volume):
        return self._thinned(self._zipf._count_terms(min_volume))

    def _volume_terms(self, min_volume):
        return self._thinned(self._zipf._volume_terms(min_volume))

    @property
    def _zipf(self):
        return ZipfLaw(self.c, self.beta, self.c_stderr, self.beta_stderr)

    def _thinned(self, terms):
        return np.array([*self.share * terms, terms[0] * self.share_stderr])


class ThinnedZipf(PaperEstimator):
    cutoff, gamma, propagation = None, None, "absolute"

    def _fit_law(self, sample):
        fit = NLSZipf().fit(sample.values, sample_weight=sample.counts)
        share = fit.n_tail_ / fit.predict_count(fit.cutoff_)
        return FittedLaw(
            ThinnedLaw(*fit.coef_, share, *fit.stderr_, 0.1), fit.cutoff_, fit.n_tail_, []
        )


def test_a_law_with_three_coefficients_needs_nothing_but_its_own_classes(noisy, tmp_path):
    fitted = ThinnedZipf().fit(noisy)
    assert (fitted.coef_names_, fitted.coef_[2]) == (("c", "beta", "share"), fitted.share_)
    count, error = fitted.predict_count(100, return_error=True)
    assert error > 0.1 * count / fitted.share_
    result = estimate(noisy, method=VolumeEstimator(ThinnedZipf(), **QUICK))
    assert result.model.coef_table()["name"].tolist() == ["c", "beta", "share"]
    assert json.loads(json.dumps(result.to_dict()))["fit"]["share"] == fitted.share_
    result.save_report(tmp_path / "page.html")
    assert not benchmark([ThinnedZipf()], [simulate(random_state=0)])["n_failed"].any()
