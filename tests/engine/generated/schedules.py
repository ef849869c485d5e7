"""Schedules, each from a seed, that use every keyword and item that the engine takes.

A schedule is a list of entries (keyword, record), so that a difference can be shrunk.
"""

import itertools
from random import Random

from tests.engine.decks import keyword
from tests.engine.generated.reservoirs import SHAPE, TOP, Rock

ROCKS = 56
_PLACES = {"P1": (1, 1), "P2": (1, 4), "P3": (3, 2), "I1": (4, 4), "I2": (4, 1)}
_ONE_RECORD = ("TSTEP", "WHISTCTL", "DRSDT", "VFPPROD", "VFPINJ")
_CHANGES = {
    **{"produce": 5, "inject": 3, "observe": 2, "weltarg": 5, "welopen": 4, "connections": 3},
    **{"compdat": 2, "wpimult": 2, "wefac": 2, "gefac": 1, "wecon": 3, "welspecs": 1},
    **{"gconprod": 3, "gconinje": 2, "wgrupcon": 1, "complump": 1, "wlist": 1, "convert": 1},
    **{"whistctl": 0.5, "drsdt": 0.5, "drill": 2},
}


def generated(seed):
    """A reservoir, and the entries of a schedule for it."""
    rock = Rock(seed % ROCKS)
    return rock, _Schedule(rock, Random(seed)).entries


def deck_text(rock, entries):
    parts = (
        f"{name}\n {record} /\n" if name in _ONE_RECORD else keyword(name, record)
        for name, record in entries
    )
    return rock.text + "".join(parts) + "END\n"


def _record(*items):
    return " ".join("1*" if item is None else str(item) for item in items)


class _Schedule:
    def __init__(self, rock, random):
        self.rock, self.random, self.entries = rock, random, []
        self.roles, self.observed, self.tubed, self.listed = {}, set(), set(), []
        self.groups = {"GI"}
        self.has_tables = self.chance(0.2)
        if self.has_tables:
            self.tables()
        if self.chance(0.4):
            self.groups |= {"PLAT", "GA", "GB"}
            for name in ("GA", "GB", "GI"):
                self.add("GRUPTREE", name, "PLAT")
        has_history = self.chance(0.3)
        for name in ["P1", "I1", *(name for name in ("P2", "P3", "I2") if self.chance(0.55))]:
            self.drill(name, has_history)
        for stage in range(random.randint(2, 5)):
            if stage and has_history and self.chance(0.6):
                has_history = False
                for name, role in list(self.roles.items()):
                    self.produce(name) if role == "OIL" else self.inject(name)
            for kind in random.choices([*_CHANGES], [*_CHANGES.values()], k=random.randint(1, 3)):
                getattr(self, kind)()
            self.add("TSTEP", f"{random.randint(2, 6)}*30")

    def add(self, name, *items):
        self.entries.append((name, _record(*items)))

    def chance(self, share):
        return self.random.random() < share

    def pick(self, *choices):
        return self.random.choice(choices)

    def maybe(self, share, value):
        return value if self.chance(share) else None

    def between(self, quantity, low, high):
        return self.rock.number(quantity, round(self.random.uniform(low, high)))

    def rate(self, mode, wells=1):
        if self.chance(0.03):
            return 0
        if mode == "GRAT":
            return self.between("gas", 8e3 * wells, 4e4 * wells)
        return self.between("liquid", (10 if mode == "WRAT" else 50) * wells, 260 * wells)

    def wells(self, produces=None):
        return [n for n, role in self.roles.items() if produces in (None, role == "OIL")]

    def named(self, produces=None):
        """A name, a pattern or a list that covers only such wells; and those wells."""
        wells = self.wells(produces)
        choices = [(name, [name]) for name in wells for _ in range(3)]
        patterns = {"'*'": [*self.roles], "'*L'": self.listed}
        patterns |= {f"'{c}*'": [n for n in self.roles if n[0] == c] for c in "PI"}
        choices += [(p, some) for p, some in patterns.items() if some and set(some) <= set(wells)]
        return self.random.choice(choices) if choices else (None, [])

    def status(self):
        return self.random.choices(["OPEN", None, "SHUT", "STOP"], [16, 2, 1, 1])[0]

    def modes(self):
        return ["ORAT", "LRAT", "RESV", "WRAT", *["GRAT"] * self.rock.has_gas]

    def tables(self):
        number, units = self.rock.number, self.rock.units
        flows, thps, cuts, lifts = (
            self.pick((20, 100, 600), (20, 60, 100)),
            (10, 50),
            (0, 1),
            (0, 1),
        )
        ratios = (0, 2000) if self.rock.has_gas else (0,)
        rows = [f"1 {number('length', TOP - 20)} LIQ WCT GOR THP '' {units} BHP"]
        axes = ("liquid", flows), ("pressure", thps), (None, cuts), ("rs", ratios), (None, lifts)
        rows += [_record(*(number(q, x) if q else x for x in axis)) for q, axis in axes]
        for place in itertools.product(*(enumerate(axis) for _, axis in axes[1:])):
            thp, cut, ratio, lift = (value for _, value in place)
            still = 1.2 * thp + 105 + 25 * cut - 0.01 * ratio - 10 * lift
            bhps = (number("pressure", still + 0.05 * flow) for flow in flows)
            rows.append(_record(*(at + 1 for at, _ in place), *bhps))
        self.add("VFPPROD", " /\n ".join(rows))
        rows = [f"1 {number('length', TOP - 20)} WAT THP {units} BHP"]
        rows += [_record(*(number("liquid", q) for q in (10, 1000)))]
        rows += [_record(*(number("pressure", p) for p in (10, 100)))]
        for at, bhp in enumerate((240, 330), 1):
            rows.append(_record(at, number("pressure", bhp), number("pressure", bhp - 25)))
        self.add("VFPINJ", " /\n ".join(rows))

    def drill(self, name=None, observed=False):
        left = [each for each in _PLACES if each not in self.roles]
        if name is None and not left:
            return
        name = name or self.pick(*left)
        self.roles[name] = "OIL" if name[0] == "P" else "WATER"
        self.welspecs(name)
        if self.chance(0.1):
            self.add("COMPORD", name, self.pick("INPUT", "TRACK", "DEPTH"))
        self.compdat(name, *self.pick((1, 3), (1, 3), (1, 2), (2, 3), (2, 2)))
        if self.chance(0.2):
            self.compdat(name)
        if observed:
            self.observe(name)
        else:
            self.produce(name) if name[0] == "P" else self.inject(name)

    def welspecs(self, name=None):
        name = name or self.pick(*self.roles)
        group = self.pick("GA", "GB") if name[0] == "P" else "GI"
        self.groups.add(group)
        depth = self.maybe(0.3, self.between("length", TOP - 30, TOP + 30))
        rest = self.maybe(0.15, "STOP"), self.maybe(0.2, "NO")
        self.add("WELSPECS", name, group, *_PLACES[name], depth, self.roles[name], "2*", *rest)

    def compdat(self, name=None, top=None, bottom=None):
        name, status = name or self.pick(*self.roles), self.pick("OPEN", None)
        i, j = self.pick(_PLACES[name], (None, None), (0, 0))
        if top is None:
            top = bottom = self.random.randint(1, SHAPE[2])
            status = self.pick("OPEN", "OPEN", "SHUT")
            if self.chance(0.3):
                i, j = 2 + (_PLACES[name][0] == 4), _PLACES[name][1]
        factor = self.maybe(0.2, self.pick(0, self.between("factor", 3, 25)))
        kh = self.maybe(0.2, self.pick(-1, 0, self.between("length", 300, 3000)))
        diameter = self.maybe(0.9, self.rock.number("length", 0.2))
        rest = self.maybe(0.2, self.pick(-1, 2, 5)), None, self.maybe(0.2, self.pick(*"XYZ"))
        radius = self.maybe(0.05, self.between("length", 10, 40))
        self.add(
            "COMPDAT", name, i, j, top, bottom, status, None, factor, diameter, kh, *rest, radius
        )

    def produce(self, name=None):
        is_later = name is None
        pattern, names = self.named(True) if is_later else (name, [name])
        if not names:
            return
        mode = self.pick(*self.modes()[:3], *self.modes(), "BHP", "BHP", "BHP", "GRUP")
        rates = [
            self.rate(each) if each in self.modes() and (each == mode or self.chance(0.1)) else None
            for each in ("ORAT", "WRAT", "GRAT", "LRAT", "RESV")
        ]
        bhp = self.between("pressure", 120, 200)
        bhp = None if mode in ("LRAT", "RESV") and self.chance(0.1) else bhp
        tubing = []
        if self.has_tables and self.chance(0.6):
            tubing = [self.between("pressure", 10, 50), 1, self.pick(None, 0.5, 1)]
            mode = self.pick(mode, "THP")
        self.tubed = self.tubed | set(names) if tubing else self.tubed - set(names)
        mode = None if is_later and self.chance(0.1) else mode
        self.add("WCONPROD", pattern, self.status(), mode, *rates, bhp, *tubing)
        self.observed -= set(names)
        self.roles |= dict.fromkeys(names, "OIL")

    def inject(self, name=None):
        pattern, names = self.named(False) if name is None else (name, [name])
        if not names:
            return
        phase = "GAS" if self.rock.has_gas and self.chance(0.25) else "WATER"
        mode = self.pick("RATE", "RATE", "BHP", "BHP", "RESV", "GRUP")
        rate = self.rate("GRAT" if phase == "GAS" else "LRAT", 2)
        rates = self.maybe(mode == "RATE" or 0.1, rate), None
        rates = rates[0], self.maybe(mode == "RESV" or 0.1, self.rate("RESV", 2))
        bhp, tubing = self.between("pressure", 230, 330), []
        if phase == "GAS" and not any(rates):  # Or gas sweeps the field in a few weeks.
            rates = rate, rates[1]
        if self.has_tables and phase == "WATER" and self.chance(0.4):
            tubing = [self.pick(0, *[self.between("pressure", 10, 80)] * 4), 1]
        self.add("WCONINJE", pattern, phase, self.status(), mode, *rates, bhp, *tubing)
        self.observed -= set(names)
        self.roles |= dict.fromkeys(names, phase)

    def observe(self, name=None):
        name = name or self.pick(*self.roles)
        was_observed, role = name in self.observed, self.roles[name]
        self.observed.add(name)
        self.tubed.discard(name)
        if role != "OIL":
            rate = (
                self.between("gas", 1e4, 4e4) if role == "GAS" else self.between("liquid", 50, 250)
            )
            mode, bhp = self.maybe(0.15, "BHP"), self.between("pressure", 230, 280)
            rate = None if was_observed and self.chance(0.3) else rate
            bhp = self.maybe(bool(mode) or 0.3, bhp)
            self.add("WCONINJH", name, role, self.status(), rate, bhp, "6*", mode)
            return
        mode = self.pick("ORAT", "LRAT", "RESV", "RESV", "BHP", *["GRAT"] * self.rock.has_gas)
        oil, water = self.between("liquid", 30, 130), self.maybe(0.6, self.between("liquid", 0, 30))
        gas = self.between("gas", 4e3, 1.2e4) if self.rock.has_gas else None
        bhp = self.maybe(0.7 if was_observed else 1, self.between("pressure", 160, 205))
        self.add("WCONHIST", name, self.status(), mode, oil, water, gas, "3*", bhp)

    def convert(self):
        name = self.pick(*self.roles)
        if name != "P1":
            self.inject(name) if self.roles[name] == "OIL" else self.produce(name)

    def weltarg(self):
        name = self.pick(*self.roles)
        if self.roles[name] != "OIL":
            mode = self.pick("BHP", "GRAT" if self.roles[name] == "GAS" else "WRAT", "RESV")
            mode = "BHP" if name in self.observed and self.chance(0.8) else mode
            value = self.between("pressure", 230, 330) if mode == "BHP" else self.rate(mode, 2)
        else:
            modes = ["BHP", "BHP", *self.modes(), *["THP", "LIFT"] * (name in self.tubed)]
            mode = "BHP" if name in self.observed and self.chance(0.7) else self.pick(*modes)
            value = {
                "BHP": self.between("pressure", 120, 200),
                "THP": self.between("pressure", 10, 50),
                "LIFT": 1,
            }.get(mode) or self.rate(mode)
            name = name if mode in ("THP", "LIFT") or self.chance(0.7) else self.named(True)[0]
        self.add("WELTARG", name, mode, value)

    def welopen(self):
        self.add("WELOPEN", self.named()[0], self.pick("OPEN", "OPEN", None, "SHUT", "STOP"))

    def chosen(self):
        """Items that pick out connections."""
        blank, layer = self.pick(None, None, 0, 0, -1), self.random.randint(1, 3)
        places = [blank, blank, layer], [blank] * 3, [blank] * 3 + [layer, self.pick(blank, 3)]
        return self.pick(*places, places[0], [blank] * 4 + [layer])

    def connections(self):
        self.add("WELOPEN", self.named()[0], self.pick("OPEN", "SHUT", "SHUT"), *self.chosen())

    def wpimult(self):
        pattern = self.named()[0]
        for _ in range(self.pick(1, 1, 2)):
            self.add("WPIMULT", pattern, self.pick(0.2, 0.5, 2), *self.pick([], self.chosen()))

    def complump(self):
        top, bottom = self.pick((1, 2), (2, 3), (None, None), (0, 2), (2, 0))
        self.add("COMPLUMP", self.named()[0], "2*", top, bottom, self.random.randint(1, 4))

    def wefac(self):
        self.add("WEFAC", self.named()[0], self.pick(0.5, 0.8, 0.95, None))

    def gefac(self):
        self.add("GEFAC", self.pick(*sorted(self.groups), "'G*'", "'*'"), self.pick(0.5, 0.9, None))

    def wecon(self):
        pattern, gas = self.named(self.pick(True, True, None))[0], self.rock.has_gas
        least = self.maybe(0.4, self.between("liquid", 10, 120))
        least_gas = self.maybe(0.1 * gas, self.between("gas", 1e3, 1e4))
        cut, ratio = self.maybe(0.6, self.pick(0.1, 0.3, 0.6)), self.between("rs", 110, 400)
        workover = self.pick("CON", "CON", "WELL", "WELL", "NONE", None)
        rest = "2*", self.maybe(0.2, "POTN"), "3*", self.maybe(0.1, self.between("liquid", 20, 150))
        if pattern:
            ratios = cut, self.maybe(0.4 * gas, ratio), None
            self.add("WECON", pattern, least, least_gas, *ratios, workover, *rest)

    def wlist(self):
        wells = self.random.sample(sorted(self.roles), self.pick(1, 2))
        action = self.pick("NEW", "ADD", "DEL") if self.listed else "NEW"
        kept = [] if action == "NEW" else [name for name in self.listed if name not in wells]
        self.listed = kept + wells * (action != "DEL")
        self.add("WLIST", "'*L'", action, *wells)

    def gconprod(self):
        group = self.pick("FIELD", "FIELD", *sorted(self.groups - {"GI"}))
        mode = self.pick(*self.modes(), "ORAT", "LRAT", "NONE", *["FLD"] * (group != "FIELD"))
        oil, water, gas, liquid, volume = (
            self.rate(each, 1.5)
            if each in self.modes() and self.chance(each == mode or 0.15)
            else None
            for each in ("ORAT", "WRAT", "GRAT", "LRAT", "RESV")
        )
        guide = self.pick([None, None], [None, None], [None, None], [self.pick(50, 200), "OIL"])
        rest = self.pick("RATE", "NONE", None), self.maybe(0.15, "NO"), *guide, "3*", volume
        self.add("GCONPROD", group, mode, oil, water, gas, liquid, *rest)

    def gconinje(self):
        group = self.pick("FIELD", "GI", *self.groups & {"PLAT"})
        phase = "GAS" if "GAS" in self.roles.values() and self.chance(0.6) else "WATER"
        mode = self.pick("RATE", "RATE", "RESV", "VREP", "VREP", "REIN", "NONE")
        values = {
            "RATE": self.rate("GRAT" if phase == "GAS" else "LRAT", 1.5),
            "RESV": self.rate("RESV", 1.5),
            "REIN": self.pick(0.5, 1),
            "VREP": self.pick(0.7, 1, 1.1),
        }
        limits = (self.maybe(each == mode or 0.08, value) for each, value in values.items())
        source = "FIELD" if group == "GI" else None
        self.add("GCONINJE", group, phase, mode, *limits, "3*", source, source)

    def wgrupcon(self):
        pattern, names = self.named(produces := self.chance(0.7))
        guide = self.pick(50, 100, 300), self.pick("OIL", "LIQ") if produces else "RAT"
        if names:
            self.add("WGRUPCON", pattern, self.pick("YES", "YES", "NO"), *guide * self.chance(0.6))

    def whistctl(self):
        self.add("WHISTCTL", self.pick("ORAT", "LRAT", "RESV", "NONE"))

    def drsdt(self):
        if self.rock.has_gas:
            rate = self.pick(0, self.rock.number("rs", 0.05))
            self.add("DRSDT", rate, self.pick(None, "ALL", "FREE"))
