"""Python functions in formulas, and SciPy's laws."""

import math
import tempfile
import threading
from typing import Any, Callable

import numpy as np
from scipy import stats

import prumo
from prumo import Array, Function
from studies import Case, beta, margin, normal, rated

SAMPLED: dict[str, Any] = {"reliability.use": "mc",
                           "reliability.mc": {"samples": 100_001, "target_cov": 0}}


def difference(a: Array, b: Array) -> Array:
    return a - b


class Functions(Case):
    def test_gives_the_formulas_numbers(self) -> None:
        for method in ("form", "sorm", "mc", "lhs", "importance", "subset"):
            settings = {**SAMPLED, "reliability.use": method, "reliability.lhs.samples": 20_000}
            expected = prumo.run(margin(), settings).reliability["g"]
            for threads in (None, 3):
                found = prumo.run(margin("margin(R, S)"), settings, threads=threads,
                                  functions={"margin": difference}).reliability["g"]
                self.near(found.beta, expected.beta, 1e-6 if "orm" in method else 0)
                self.near(found.believed.beta, 3, 0.15)

    def test_serves_in_any_formula(self) -> None:
        # Beta is (2 x - 6) / 1, so the target needs x = 4.5.
        study = {
            "parameters": {"six": "times(2, 3)"},
            "design": {"x": {"min": "times(1, 1)", "max": 10}, "y": {"min": 0, "max": 10}},
            "random": {"R": normal("times(x, 2)", 1)},
            "limit_states": {"g": {"g": "minus(minus(R, six), 0)", "target_beta": 3}},
            "optimize": {"use": "sqp", "minimize": "times(x, x) + times(y, 1)",
                         "constraints": ["times(x, y) >= 9"]}}
        result = prumo.run(study, functions={"times": np.multiply, "minus": difference})
        self.assertTrue(result.ok)
        self.near(result.design["x"], 4.5, 2e-3)
        self.near(result.design["y"], 2, 2e-3)

    def test_many_arguments_and_calls_that_differ_only_in_constants(self) -> None:
        weigh = {"f": lambda *x: sum((k + 1) * value for k, value in enumerate(x))}
        study = rated("f(1, 5, A + B, 2 * B, exp(0 * A), -A) - f(1, 2, A + B, 0, 1, 0)",
                      A=normal(), B=normal())
        self.near(beta(study, functions=weigh), 6 / math.hypot(8, 6))

    def test_a_function_in_the_study_takes_names(self) -> None:
        self.near(beta(margin(lambda S, R, k=50: R - S - k)), 2)
        self.refuses("name the function's parameters", margin(np.subtract))

    def test_goes_before_a_built_in_function_but_not_inside_one(self) -> None:
        self.near(beta(rated("sqrt(2) + hypot(3, 4) - 4 - U", U=normal()),
                       functions={"sqrt": lambda x: x}), 3)

    def test_units(self) -> None:
        study = rated("f(d, 100 MPa) - P", P=normal("25 kN", "5 kN")) | {"design": {"d": "2 cm"}}
        in_mm = Function(lambda d, s: d * d * s / 1000, arguments=["mm", "MPa"], unit="kN")
        self.near(beta(study, functions={"f": in_mm}), 3)
        self.near(beta(study, functions={"f": Function(lambda d, s: d * d * s, unit="N")}), 3)
        self.refuses("prumo.Function(f, unit=", study, functions={"f": lambda d, s: d * d * s})
        self.refuses("argument 1 of f is a length", study, functions={"f": in_mm},
                     set={"design.d": 20})
        self.refuses("furlong", study, functions={"f": Function(np.add, unit="furlong")})

    def test_a_point_at_a_time(self) -> None:
        self.near(beta(margin(Function(lambda R, S: math.fsum([R, -S]), vectorized=False))), 3)

    def test_may_keep_and_change_its_arguments_on_the_callers_thread(self) -> None:
        kept: list[tuple[Array, Array]] = []

        def spoil(a: Array, b: Array) -> Array:
            self.assertIs(threading.current_thread(), threading.main_thread())
            a -= b
            kept.append((a, a.copy()))
            return a

        self.near(beta(margin("spoil(R, S) + R - S"), functions={"spoil": spoil}), 3)
        self.assertTrue(all(np.array_equal(*pair) for pair in kept))

    def test_an_exception_comes_back_as_itself(self) -> None:
        runs: list[tuple[BaseException, int, dict[str, Any]]] = [
            (ZeroDivisionError("fourth"), 1, {}), (SystemExit(4), 2, {}),
            (KeyError(1), 1, {"matrix": {"seed": [1, 2, 3]}})]
        for fault, threads, more in runs:
            calls = iter(range(10**6))

            def fails(R: Array, S: Array) -> Array:
                if next(calls) == 3:
                    raise fault
                return R - S

            with self.assertRaises(type(fault)) as caught:
                prumo.run(margin(fails) | more, threads=threads)
            self.assertIs(caught.exception, fault)
            self.assertEqual(next(calls), 4)

    def test_refuses_what_was_not_meant(self) -> None:
        wrong: list[tuple[str, Callable[..., Any]]] = [
            ("gave None", lambda R, S: None), ("True or False", lambda R, S: R < S),
            ("complex", lambda R, S: R - S + 0j), ("gave shape ()", lambda R, S: np.min(R - S)),
            ("gave shape", lambda R, S: R[:, None] - S), ("mixes", lambda R, S: R - np.max(S)),
            ("mixes", lambda R, S: R - S + np.random.default_rng(len(R)).normal(0, 9, len(R)))]
        for words, function in wrong:
            self.refuses(words, margin(function))
        self.refuses("takes 2 arguments, not 1", margin("f(R)"), functions={"f": difference})
        self.refuses("takes 1 argument, not 2", margin("f(R, S)"), functions={"f": np.sqrt})
        self.refuses("did you mean 'margin'", margin("margn(R)"), functions={"margin": np.abs})
        self.refuses("a name has letters", margin(), functions={"my f": np.abs})
        self.refuses("expected a function", margin(), functions={"f": 3})


class Trust(Case):
    def test_a_point_with_no_value_fails(self) -> None:
        roots: list[Any] = [np.sqrt, np.ma.sqrt]
        for root in roots:
            rating = prumo.run(rated("root(X) - sqrt(0.5)", X=normal(2)), SAMPLED,
                               functions={"root": lambda x: root(x)}).reliability["g"]
            self.near(rating.pf, 0.06681, 0.003)
            self.near(rating.invalid / 100_001, 0.02275, 0.002)

    def test_intervals_prove_nothing_of_a_function(self) -> None:
        # It has no value beyond 5, too far for these samples, so the target is missed.
        settings = SAMPLED | {"limit_states.g.target_beta": 6}
        for g in ("f(U)", "abs(f(U)) + 1", "abs(f(U + 20 - 20)) + 1"):
            result = prumo.run(rated(g, U=normal(20)), settings,
                               functions={"f": lambda x: np.where(x < 25, 1, np.nan)})
            self.assertFalse(result.ok, g)

    def test_the_exact_optimizer_finds_a_narrow_dip(self) -> None:
        study = {"design": {"n": {"min": 1, "max": 300, "step": 1}},
                 "optimize": {"use": "exact", "minimize": lambda n: np.where(n == 217, 0.5, n)}}
        self.assertEqual(prumo.run(study).design["n"], 217)

    def test_pieces_leave_its_arguments_whole(self) -> None:
        def of_magnitude(x: Array, k: Array) -> Array:
            self.assertFalse(np.any(x < 0))
            return k - x

        study = rated("min(f(abs(A), 3), 4 - B)", A=normal(), B=normal())
        self.near(prumo.run(study, functions={"f": of_magnitude}).reliability["g"].beta, 3)

    def test_a_kink_beside_a_function_is_still_split(self) -> None:
        study = rated("f(A) - max(B, 1)", A=normal(), B=normal())
        self.near(prumo.run(study, functions={"f": lambda a: 4 - a}).reliability["g"].beta,
                  4 / math.sqrt(2))

    def test_exact_derivatives_pass_through_it(self) -> None:
        # Stresses in a determinate truss: each area is its force over the limit, by statics.
        study: dict[str, Any] = {
            "design": {name: {"min": "1 cm^2", "max": "50 cm^2"} for name in "ab"},
            "model": {"use": "truss", "units": {"length": "m"}, "self_weight": False,
                      "nodes": [[1, 0, 0], [2, 3, 4], [3, 6, 0]],
                      "members": [[1, 1, 2, "a"], [2, 2, 3, "a"], [3, 1, 3, "b"]],
                      "supports": [[1, "pin"], [3, "roller"]],
                      "loads": [{"case": "live", "node": 2, "fy": "-160 kN"}],
                      "material": {"elastic_modulus": "200 GPa"},
                      "sections": {"a": {"area": "mean(a, a)"}, "b": {"area": "mean(2 * b, 0)"}}},
            "code": {"use": "allowable-stress",
                     "allowable-stress": {"tension": "100 MPa", "compression": "100 MPa"}}}
        functions = {"mean": Function(lambda x, y: (x + y) / 2, arguments=["cm^2"] * 2,
                                      unit="cm^2"), "cost": Function(lambda v, k: k * v**2)}
        for method in ("sqp", "scp"):
            result = prumo.run(study | {"optimize": {"use": method, "minimize": "cost(volume, 7)"}},
                               functions=functions)
            self.assertTrue(result.ok)
            np.testing.assert_allclose(list(result.design.values()), [10, 6], 1e-4)

    def test_the_second_opinion_finds_a_hidden_region(self) -> None:
        study = rated(lambda A, B: np.where((abs(A + 1) < 0.5) & (abs(B - 2) < 0.3), -1, 4 - A),
                      A=normal(), B=normal())
        rating = prumo.run(study).reliability["g"]
        self.assertEqual(rating.second_opinion, "disagrees")
        cdf = stats.norm.cdf
        box = (cdf(-0.5) - cdf(-1.5)) * (cdf(2.3) - cdf(1.7))
        self.near(rating.believed.pf / (box + cdf(-4)), 1, 0.1)

    def test_the_store_reuses_only_the_same_version_of_the_same_function(self) -> None:
        def shifted(k: float) -> Callable[..., Any]:
            return lambda a, b: a - b - k

        study = margin("f(R, S)") | {"matrix": {"seed": [1, 2]}}
        runs: list[tuple[Callable[..., Any], str | None, int, float]] = [
            (shifted(0), None, 0, 3), (shifted(0), None, 0, 3), (shifted(0), "1", 0, 3),
            (shifted(0), "1", 2, 3), (shifted(50), "1", 0, 2), (shifted(0), "2", 0, 3),
            (lambda a, b: a - b - 100, "1", 0, 1), (lambda a, b: a - b - 150, "1", 0, 0)]
        with tempfile.TemporaryDirectory() as out:
            for function, version, reused, expected in runs:
                result = prumo.run(study, functions={"f": Function(function, version=version)},
                                   out=out)
                self.assertEqual(result.timing["reused_cases"], reused)
                self.near(result.cases[1].reliability["g"].beta, expected)


class Laws(Case):
    def test_both_tails(self) -> None:
        for law in (stats.norm(3, 2), stats.lognorm(0.3, -1, 5), stats.gumbel_r(-4, 2),
                    stats.gumbel_l(4, 2), stats.uniform(2, 3), stats.expon(1, 2), stats.t(5),
                    stats.weibull_min(c=3, scale=7), stats.genextreme(0.1, 2, 3), stats.gamma(4),
                    stats.truncnorm(-1, 2, loc=5)):
            # Its median is inside, so each side is a limit state.
            low, high = float(law.ppf(2e-3)), float(law.isf(1e-4))
            alone = {"reliability.verify": False}
            self.near(beta(rated(f"X - ({low})", X=law), set=alone), 2.878162, 1e-3)
            self.near(beta(rated(f"{high} - X", X=law), set=alone), 3.719016, 1e-3)

    def test_discrete_and_truncated(self) -> None:
        table = stats.rv_discrete(values=([0.5, 4, 5], [0.9, 0.09, 0.01]))
        for law, values in ((stats.poisson(2, loc=1), np.arange(1, 40)), (table, [0.5, 4, 5])):
            pf = np.sum(law.pmf(values) * stats.norm.cdf(values, 8, 1))
            self.near(beta(rated("R - K", R=normal(8), K=law)), stats.norm.isf(pf), 0.05)
        cut = {"distribution": stats.t(4), "truncate": {"max": 5}}
        self.near(beta(rated("4 - X", X=cut)),
                  stats.norm.isf(1 - stats.t.cdf(4, 4) / stats.t.cdf(5, 4)), 1e-3)

    def test_a_far_tail_stays_finite(self) -> None:
        law = stats.fisk(9)
        self.near(beta(rated("20 - X", X=law)), stats.norm.isf(1 / (1 + 20.0**9)), 0.02)
        self.assertGreater(beta(rated("100 - X", X=law)), 8)

    def test_unit_nominal_and_correlation(self) -> None:
        def rating(R: dict[str, object]) -> prumo.Result:
            study = rated("R - S", R=R, S=normal("4000 N", "1 kN"))
            return prumo.run(study | {"correlation": [["R", "S", 0.5]],
                                      "optimize": {"constraints": ["R >= 1 kN"]}})

        theirs = rating({"distribution": stats.gamma(25, scale=0.4), "unit": "kN"})
        own = rating({"distribution": "gamma", "mean": "10 kN", "std": "2 kN"})
        self.near(theirs.reliability["g"].beta, own.reliability["g"].beta)
        self.assertEqual(theirs.reliability["g"].design_point["R"].unit, "kN")
        self.near(theirs.constraints[0].greater, 10)

    def test_a_histogram_and_the_store(self) -> None:
        study = rated("X - 1", X=None) | {"matrix": {"seed": [1]}}
        with tempfile.TemporaryDirectory() as out:
            for law, reused in ((stats.rv_histogram(([1, 99], [0, 1, 2])), 0),
                                (stats.rv_histogram(([1, 9], [0, 1, 2])), 0),
                                (stats.gamma(4), 0), (stats.gamma(5), 0), (stats.gamma(4), 1)):
                result = prumo.run(study, {"random.X": law, "reliability.use": "mc"}, out=out)
                self.assertEqual(result.timing["reused_cases"], reused)
                self.near(result.cases[0].reliability["g"].pf / law.cdf(1), 1, 0.08)

    def test_refusals(self) -> None:
        self.refuses("valid number", rated("X", X=stats.norm(0, -1)))
        self.refuses("valid number", rated("X", X=stats.norm([0, 1])))
        self.refuses("its own parameters", rated("X", X={"distribution": stats.t(5), "mean": 3}))
        self.refuses("add nominal", rated("X", X=stats.cauchy()),
                     set={"optimize.constraints": ["X >= 0"]})
        self.refuses("whole variable", margin(), set={"random.R.distribution": stats.t(5)})

    def test_an_exception_in_a_law(self) -> None:
        class Brittle:
            def __getattr__(self, name: str) -> Any:
                return getattr(stats.t(5), name)

            def isf(self, q: Array) -> Array:
                raise OverflowError

        self.assertRaises(OverflowError, prumo.run, rated("4 - X", X=Brittle()))
