"""The statistics against published worked examples, other libraries and simulation."""

import numpy as np
import pytest
import scipy
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from gaitlab.cohort.statistics import differences, samples, subsampling
from gaitlab.cohort.statistics.association import correlate, fisher_z_p
from gaitlab.cohort.statistics.reliability import reliability
from gaitlab.cohort.study import NOTES

pytestmark = pytest.mark.filterwarnings("error")

# Shrout and Fleiss 1979, table 2: six targets by four judges.
JUDGES = np.array([[9, 2, 5, 8], [6, 1, 3, 2], [8, 4, 6, 8], [7, 1, 2, 6], [10, 5, 6, 9], [6, 2, 4, 7]], dtype=float)
# Student 1908: extra hours of sleep of ten people on two drugs.
FIRST_DRUG = np.array([0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0])
SECOND_DRUG = np.array([1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4])


def test_icc_gives_shrout_and_fleiss_example():
    assert differences.mean_squares(JUDGES) == pytest.approx((11.24, 32.49, 1.02), abs=0.005)
    found = reliability(JUDGES)
    assert (found.single.value, found.average.value) == pytest.approx((0.29, 0.62), abs=0.005)
    assert found.grade == "moderate"


def test_icc_intervals_are_those_of_the_r_package_psych():
    found = reliability(JUDGES)
    assert (found.single.low, found.single.high) == pytest.approx((0.019, 0.761), abs=0.001)
    assert (found.average.low, found.average.high) == pytest.approx((0.071, 0.927), abs=0.001)


def test_measurement_error_is_recovered():
    random = np.random.default_rng(1)
    found = reliability(random.normal(100, 10, (4000, 1)) + random.normal(0, 2, (4000, 2)))
    assert found.sem == pytest.approx(2, rel=0.03)
    assert found.detectable_change == pytest.approx(1.96 * 2**0.5 * 2, rel=0.03)
    assert found.single.value == pytest.approx(100 / 104, abs=0.005)
    assert found.cv_percent == pytest.approx(2 * (2 / np.pi) ** 0.5, rel=0.05)


def test_a_drift_between_sessions_counts_as_error():
    first = np.arange(10.0)
    assert reliability(np.column_stack([first, first])).single.value == 1
    assert reliability(np.column_stack([first, first + 3])).sem == pytest.approx(3 / 2**0.5)


@pytest.mark.parametrize(("tests", "published"), [(10, 0.040), (100, 0.036), (1000, 0.034), (10_000, 0.031)])
def test_critical_values_are_those_of_wilson_2019_table_1(tests, published):
    assert subsampling.critical_value(tests) == pytest.approx(published, abs=0.0006)


def test_the_critical_value_holds_its_false_positive_rate():
    fused = scipy.stats.hmean(np.random.default_rng(0).random((4000, 1000)), axis=1)
    assert np.mean(fused < subsampling.critical_value()) == pytest.approx(0.05, abs=0.01)
    assert subsampling.harmonic_mean_p(np.array([0.01, 0.04])) == pytest.approx(0.016)


def test_the_subsampled_spearman_test_calls_as_much_noise_significant_as_its_note_says():
    unrelated = np.random.default_rng(0).standard_normal((1000, 2, 92))  # gaitpdb has 92 patients
    fused_p = np.array([subsampling.subsampled_spearman(*pair).p for pair in unrelated])
    plain_p = np.array([correlate(*pair, ranked=True).p for pair in unrelated])
    assert np.mean(plain_p < samples.ALPHA) == pytest.approx(0.05, abs=0.01)
    assert f"about {np.mean(fused_p < subsampling.critical_value()):.0%} of pure noise" in NOTES["correlations"]


def test_subsampled_tests_find_a_large_effect_and_not_a_missing_one():
    first, second, noise = np.random.default_rng(2).standard_normal((3, 80))
    assert subsampling.subsampled_rank_sum_p(first, second + 1.5) < 0.01
    assert subsampling.subsampled_rank_sum_p(first, second) > 0.034
    assert subsampling.subsampled_rank_sum_p(first[:10], second) is None
    fused = subsampling.subsampled_spearman(first, first + noise)
    assert fused.rho == pytest.approx(scipy.stats.spearmanr(first, first + noise).statistic, abs=0.06)
    assert fused.low < fused.rho < fused.high
    assert fused.p < 0.034


def test_t_tests_give_students_example():
    assert differences.t_test_p(FIRST_DRUG, SECOND_DRUG) == pytest.approx(0.07919, abs=1e-5)
    assert differences.t_test_p(FIRST_DRUG, SECOND_DRUG, equal_variances=False) == pytest.approx(0.07939, abs=1e-5)
    assert differences.rank_sum_p(FIRST_DRUG, SECOND_DRUG) == pytest.approx(0.06933, abs=1e-5)
    assert differences.repeated_anova_p(np.column_stack([FIRST_DRUG, SECOND_DRUG])) == pytest.approx(0.002833, abs=1e-6)


def test_the_paired_test_follows_the_shape_of_the_differences():
    skewed = differences.paired_test(FIRST_DRUG, FIRST_DRUG + np.array([1, 2, 3, 4, 5, 6, 7, 8, 9, 500]))
    assert (skewed.test, skewed.p) == ("signed-rank", pytest.approx(2 / 2**10))
    even = differences.paired_test(JUDGES[:, 2], JUDGES[:, 3])
    assert (even.test, even.p) == ("paired t", pytest.approx(scipy.stats.ttest_rel(JUDGES[:, 2], JUDGES[:, 3]).pvalue))


def test_the_normality_test_rejects_one_normal_sample_in_twenty():
    p_values = [samples.kolmogorov_smirnov_p(row) for row in np.random.default_rng(3).normal(5, 2, (1500, 20))]
    assert np.mean(np.array(p_values) < 0.05) == pytest.approx(0.05, abs=0.02)
    assert samples.kolmogorov_smirnov_p(np.random.default_rng(3).exponential(size=100)) < 0.01


def test_auc_and_correlations_agree_with_other_libraries():
    from sklearn.metrics import roc_auc_score

    assert differences.auc(FIRST_DRUG, SECOND_DRUG) == pytest.approx(
        roc_auc_score([0] * 10 + [1] * 10, [*FIRST_DRUG, *SECOND_DRUG])
    )
    ours, theirs = correlate([*FIRST_DRUG, np.nan], [*SECOND_DRUG, 1]), scipy.stats.pearsonr(FIRST_DRUG, SECOND_DRUG)
    assert (ours.count, ours.r, ours.low, ours.high) == pytest.approx((10, theirs[0], *theirs.confidence_interval()))
    ranked = correlate(FIRST_DRUG, SECOND_DRUG, ranked=True)
    assert (ranked.r, ranked.p) == pytest.approx(tuple(scipy.stats.spearmanr(FIRST_DRUG, SECOND_DRUG)))


def test_three_people_in_the_same_order_are_no_proof():
    assert correlate([1, 2, 3], [2, 5, 9], ranked=True).p == pytest.approx(1 / 3)


def test_fisher_z_and_the_adjustments():
    assert fisher_z_p(np.tanh(0.5 + 1.96 * 0.2), 53, np.tanh(0.5), 53) == pytest.approx(0.05, abs=1e-4)
    assert differences.bonferroni(0.02, 3) == pytest.approx(0.06)
    assert differences.false_discovery_q([0.01, None, 0.04]) == [pytest.approx(0.02), None, pytest.approx(0.04)]


@given(arrays(float, st.tuples(st.integers(0, 13), st.just(3)), elements=st.sampled_from([0.0, 0.1, 1.0, -2.5])))
def test_degenerate_data_gives_none_or_a_probability(table):
    first, second, _ = table.T
    fused = subsampling.subsampled_spearman(first, second)
    found = [
        differences.t_test_p(first, second),
        differences.rank_sum_p(first, second),
        differences.anova_p(table.T),
        differences.kruskal_wallis_p(table.T),
        differences.paired_test(first, second).p,
        differences.repeated_anova_p(table),
        samples.jarque_bera_p(first),
        correlate(first, second).p,
        subsampling.subsampled_rank_sum_p(first, second),
        fused and fused.p,
    ]
    assert all(p is None or 0 <= p <= 1 + 1e-12 for p in found)
    icc = reliability(table).single.value
    assert icc is None or icc <= 1
