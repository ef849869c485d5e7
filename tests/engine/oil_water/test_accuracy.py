"""The default setting against published figures, formulas and Flow with short steps."""

import numpy as np
import pytest

from tests.engine.decks import (
    FLUIDS,
    OUTPUT,
    array,
    faulted,
    keyword,
    misses,
    on_both,
    runspec,
    simulate,
    steps,
    two_wells,
)
from tests.small_field import write
from trustwell import evaluate, load_study


def evaluated(reference, name):
    return evaluate(load_study(reference / "cases" / f"{name}.toml"), "builtin")


@pytest.mark.usefixtures("flow")
class TestPublicDecks:
    """The five-spot figures are ECLIPSE's, from Wang's thesis (NTNU, 2017)."""

    @pytest.mark.parametrize(
        ("name", "oil", "water"),
        [
            ("fivespot-a", 2_955_580, 2_211_300),
            ("fivespot-a-best", 3_132_627, 1_826_596),
            ("fivespot-b", 2_842_019, 2_423_213),
            ("fivespot-b-best", 3_134_558, 1_822_586),
        ],
    )
    def test_five_spot(self, reference, name, oil, water):
        totals = evaluated(reference, name).totals
        assert totals["FOPT"] == pytest.approx(oil, rel=0.003)
        assert totals["FWPT"] == pytest.approx(water, rel=0.01)

    def test_depletion(self, reference):
        assert evaluated(reference, "case1").totals["FOPT"] == pytest.approx(205_904, rel=0.003)

    def test_long_five_spot(self, reference):
        assert evaluated(reference, "case2").objective == pytest.approx(2_097_440, rel=0.003)

    def test_egg(self, reference):
        """Flow 2022.10 with steps of 5 days, which takes minutes."""
        curves = simulate(reference / "data" / "egg" / "Egg_Model_ECL.DATA").curves
        assert curves.at("FOPT") == pytest.approx(497_391, rel=0.002)
        assert curves.at("FWPT") == pytest.approx(1_792_215, rel=0.002)
        assert curves.at("FWIT") == pytest.approx(8 * 79.5 * 3600)

    def test_two_phase_spe1(self, reference, tmp_path):
        text = (reference / "data" / "spe1" / "SPE1CASE2_2P.DATA").read_text()
        text = text[: text.rindex("TSTEP")] + "RPTSCHED\n NOTHING /\nRPTRST\n BASIC=0 /\n"
        text += steps(3650, 250)
        text = text.replace("\nSUMMARY", "\nSUMMARY\nFOPT\nFWPT\nFWIT\nFPR")
        assert worst(misses(*on_both(tmp_path, text))) < 0.005


def worst(shares):
    return max(map(abs, shares.values()))


def test_a_dipping_faulted_deck_with_capillary_pressure(flow, tmp_path):
    """Large enough for multigrid."""
    shape = (16, 14, 10)
    wells = two_wells("LRAT 3* 2500 1* 120", "RATE 2800 1* 400", shape=shape)
    text = faulted(wells + steps(1500, 200), shape=shape, thickness=[3] * 10)
    curves, summary = on_both(tmp_path, text)
    assert summary.last_value("FWPT") > 0.3 * summary.last_value("FOPT")
    assert worst(misses(curves, summary)) < 0.01


@pytest.mark.parametrize("power", [1, 2])
def test_an_oil_bank_that_is_driven_into_the_water_leg(flow, tmp_path, power):
    """Cells that were set a slow pace, as they held only water, take in oil."""
    shape, mobile = (14, 8, 5), np.linspace(0, 1, 21)
    table = np.column_stack(
        [0.15 + 0.65 * mobile, mobile**power, (1 - mobile) ** power, 0 * mobile]
    )
    wells = (
        keyword("WELSPECS", "P G 14 8 1* OIL", "I G 1 1 1* WATER")
        + keyword("COMPDAT", "'*' 2* 1 5 OPEN 2* 0.2")
        + keyword("WCONPROD", "P OPEN BHP 5* 200")
        + keyword("WCONINJE", "I WATER OPEN RATE 900 1* 500")
    )
    props = FLUIDS + array("SWOF", np.vstack([table, [1, 1, 0, 0]]))
    curves, summary = on_both(tmp_path, faulted(wells + steps(1500, 200), shape=shape, props=props))
    assert summary.last_value("FOPT") > 0.1 * summary.last_value("FWPT")
    assert worst(misses(curves, summary)) < 0.01


def test_finer_settings_come_closer_to_flow(flow, tmp_path):
    text = faulted(two_wells("BHP 5* 200", "BHP 2* 300") + steps(300, 1000))
    _, summary = on_both(tmp_path, text)
    coarse, fine = (
        worst(misses(simulate(tmp_path / "deck" / "CASE.DATA", accuracy).curves, summary))
        for accuracy in ("coarse", "fine")
    )
    assert fine < min(0.002, coarse)


class TestBuckleyLeverett:
    """A pore volume in 1,000 days into a line of 1,000 cells, with oil four times as viscous."""

    SATURATION = np.linspace(0, 1, 101)
    FINE = np.linspace(0, 1, 100_001)[1:]
    FRACTION = FINE**2 / (FINE**2 + (1 - FINE) ** 2 / 4)
    SPEED = np.gradient(FRACTION, FINE)
    BEHIND = 1 / np.sqrt(5) <= FINE
    """Welge's tangent touches at 1 / √(1 + viscosity ratio)."""

    @pytest.fixture(scope="class")
    @classmethod
    def outcome(cls, flow, tmp_path_factory):
        s = cls.SATURATION
        text = runspec((1000, 1, 1))
        sizes = {"DX": 1, "DY": 10, "DZ": 10, "TOPS": 1000, "PORO": 0.2}
        for name, value in (sizes | {f"PERM{axis}": 5000 for axis in "XYZ"}).items():
            text += f"{name}\n 1000*{value} /\n"
        text += "PROPS\nPVTW\n 200 1 0 1 0 /\nPVCDO\n 200 1 0 4 0 /\nDENSITY\n 800 1000 1 /\n"
        text += array("SWOF", np.column_stack([s, s**2, (1 - s) ** 2, 0 * s]))
        text += f"SOLUTION\nPRESSURE\n 1000*200 /\nSWAT\n 1000*0 /\n{OUTPUT}SCHEDULE\n"
        text += keyword("WELSPECS", "I G 1 1 1* WATER", "P G 1000 1 1* OIL")
        text += keyword("COMPDAT", "'*' 2* 1 1 OPEN 1* 100")
        text += keyword("WCONINJE", "I WATER OPEN RATE 20") + keyword(
            "WCONPROD", "P OPEN BHP 5* 190"
        )
        deck = write(tmp_path_factory.mktemp("line") / "LINE.DATA", f"{text}TSTEP\n 2000 /\n")
        return simulate(deck, snapshots=5, report_days=(400,))

    def test_the_profile_before_breakthrough(self, outcome):
        place = (np.arange(1000) + 0.5) / 1000
        reached, saturation = 0.4 * self.SPEED[self.BEHIND][::-1], self.FINE[self.BEHIND][::-1]
        exact = np.interp(place, reached, saturation, right=0)
        ours = outcome.snapshots.maps["SWAT"][0]
        assert abs(ours - exact).mean() < 0.004
        assert place[ours > 0.2].max() == pytest.approx(0.4 * (1 + np.sqrt(5)) / 2, abs=0.01)

    def test_the_recovery_after_it(self, outcome):
        at_outlet = np.flatnonzero(self.BEHIND & (self.SPEED <= 1 / 2))[0]
        recovery = self.FINE[at_outlet] + 2 * (1 - self.FRACTION[at_outlet])
        assert outcome.curves.at("FOPT") == pytest.approx(20_000 * recovery, rel=0.002)
