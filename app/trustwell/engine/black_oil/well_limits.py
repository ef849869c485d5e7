"""A period's limits on wells as the kernels read them. Some follow the state of the reservoir."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.engine.black_oil import layout, vfp
from trustwell.engine.black_oil.group_control import Abilities, GroupControl
from trustwell.engine.black_oil.state import mean_conditions
from trustwell.engine.black_oil.wellbore import solve_wells
from trustwell.engine.black_oil.wellbore_head import reservoir_volumes
from trustwell.engine.schedule.periods import Period

_PHASES = {"WATER": layout.WATER, "GAS": layout.GAS}
_IN_RESERVOIR = {"RESV", "VREP"}


class WellLimits:
    def __init__(self, model: layout.Properties, wells: layout.Wells, period: Period) -> None:
        self._model, self._wells, self._settings = model, wells, period.wells
        self.efficiency = np.array([well.efficiency for well in period.wells])
        wells.connections["factor"], wells.limits[:, layout.TUBING] = period.factors, 0.0
        wells.limits[:, : layout.GROUP, 1:] = list(layout.COUNTED.values())
        wells.limits[:, layout.GROUP] = np.inf, 0.0, 0.0, 0.0
        for record, limits, well in zip(wells.records, wells.limits, period.wells, strict=True):
            record["sign"], record["stopped"], record["idle"] = well.sign, well.stopped, False
            record["crossflow"], record["injects"] = well.crossflow, _PHASES[well.injects]
            record["depth"], record["bhp_limit"] = well.depth, well.limits.get("BHP", 0.0)
            rates = [well.limits.get(name, np.inf) for name in layout.COUNTED]
            limits[: layout.GROUP, 0] = np.multiply(rates, well.efficiency)
        numbered = list(enumerate(period.wells))
        self._tables = {n: vfp.table_of(well.tubing) for n, well in numbered if well.tubing}
        self._on_thp = [n for n, well in numbered if "THP" in well.limits]
        self._groups = GroupControl(period.groups, period.wells) if period.groups else None
        controls = (each for group in period.groups.values() for each in group.controls.values())
        of_all = any(_IN_RESERVOIR & set(control.limits) for control in controls)
        self._by_volume = [n for n, w in numbered if "RESV" in w.limits or (of_all and w.sign)]
        self._on_zero = [n for n, w in numbered if 0 in map(w.limits.get, ("WRAT", "GRAT"))]
        self._potentials = np.zeros((len(numbered), 3))
        self.shortfall = np.zeros(len(numbered))
        """By what share of its BHP each well misses its THP limit, at whatever rate."""
        self._mixtures, self._held = np.zeros((2, len(numbered), 4))
        self.holds_mixtures = False
        """Whether VFP tables and groups go by the ratios as a step begins, which cannot jump."""
        self.keep_mixtures()

    def follow(self, unknowns: layout.Unknowns, iteration: int) -> None:
        """Volume factors and guide rates are held after a step's first iterations."""
        flowing = self._wells.rates[:, 1:] * self._wells.records["sign"][:, None]
        for number in self._on_zero:
            # Like Flow, stop a well for good once it gives any of what it may give none of.
            record = self._wells.records[number]
            if record["mode"] in (layout.WRAT, layout.GRAT) and iteration:
                record["stopped"] |= self._wells.limits[number, record["mode"], 0] == 0
        if self._by_volume and iteration <= 1:
            self._convert_volumes(unknowns, flowing)
        for number in self._on_thp:
            self._held[number] *= iteration > 0
            if self.holds_mixtures:
                self._held[number] = self._mixtures[number]
            self._limit_by_tubing(unknowns, number)
            # Like Flow, try the last step's ratios before giving a well up.
            if self.shortfall[number] and not self._held[number].any():
                self._held[number] = self._mixtures[number]
                self._limit_by_tubing(unknowns, number)
        if self._groups and not (self.holds_mixtures and iteration):
            if iteration <= 1:
                self._potentials = self.potentials(unknowns)
            self._share_targets(self._groups, unknowns, np.maximum(flowing, 0.0))

    def _limit_by_tubing(self, unknowns: layout.Unknowns, number: int) -> None:
        well = self._settings[number]
        given = well.efficiency, well.limits["THP"], well.limits["BHP"], self._held[number]
        self.shortfall[number] = vfp.limit_by_tubing(
            self._tables[number], unknowns, self._wells, number, *given
        )

    def keep_mixtures(self) -> None:
        """Those of the producers that flow now."""
        if self._on_thp:
            flows = (self._wells.records["mode"] != layout.STOPPED) & self._wells.rates.any(axis=1)
            self._mixtures[flows] = np.maximum(self._wells.rates[flows], 0.0)

    def _share_targets(self, groups: GroupControl, unknowns: layout.Unknowns, last: Floats) -> None:
        shares = self._wells.limits[:, layout.GROUP]
        rates, counted = (
            self._rates_without(unknowns, slice(layout.GROUP, layout.LIMITS)),
            shares[:, 1:],
        )
        # A well that is held back keeps the mixture that it has then, not that of its full rate.
        held = np.isfinite(shares[:, 0]) & (shares[:, 0] > 0) & ((last * counted).sum(axis=1) > 0)
        scale = (rates * counted)[held].sum(axis=1) / (last * counted)[held].sum(axis=1)
        rates[held] = last[held] * scale[:, None]
        volumes = self._wells.limits[:, layout.RESV, 1:]
        shares[:] = groups.limits(Abilities(rates, self._potentials, volumes))

    def potentials(self, unknowns: layout.Unknowns) -> Floats:
        """(wells, 3): the rates with no limits but those on pressure, while each well is up."""
        rates = self._rates_without(unknowns, slice(layout.LIMITS))
        return np.asarray(rates / self.efficiency[:, None])

    def _rates_without(self, unknowns: layout.Unknowns, rows: slice) -> Floats:
        trial = layout.Wells(*(array.copy() for array in self._wells))
        trial.limits[:, rows, 0] = np.inf
        solve_wells(unknowns, trial)
        flows = trial.records["sign"] * (trial.records["mode"] != layout.STOPPED)
        return np.asarray(np.maximum(trial.rates[:, 1:] * flows[:, None], 0.0))

    def _convert_volumes(self, unknowns: layout.Unknowns, flowing: Floats) -> None:
        wells, conditions = self._wells, mean_conditions(unknowns)
        for number in self._by_volume:
            well, limit = self._settings[number], wells.limits[number, layout.RESV]
            first = wells.connections["cell"][wells.records["start"][number]]
            region = int(self._model.cells["fluid"][first])
            rates = flowing[number] if well.sign > 0 else np.eye(3)[_PHASES[well.injects]]
            rates = np.array(well.observed) if well.observed and not rates.any() else rates
            limit[1:] = self._volumes(region, *conditions, rates)
            if well.observed and "RESV" in well.limits:
                volumes = self._volumes(region, *conditions, np.array(well.observed))
                limit[0] = well.efficiency * np.dot(volumes, well.observed)

    def _volumes(
        self, region: int, pressure: float, rs: float, rv: float, rates: Floats
    ) -> tuple[float, ...]:
        """A stream holds no more in solution than its own gas and oil allow."""
        _, oil, gas = rates
        rs, rv = min(rs, gas / oil) if oil > 0 else rs, min(rv, oil / gas) if gas > 0 else rv
        return reservoir_volumes(self._model, region, pressure, max(rs, 0.0), max(rv, 0.0))

    def tubing_head_pressures(self) -> Floats:
        """0 for a well that has no table or does not flow."""
        pressures, wells = np.zeros(len(self._settings)), self._wells
        for n, table in self._tables.items():
            if wells.records["mode"][n] != layout.STOPPED:
                pressures[n] = vfp.tubing_head_pressure(table, wells, n, self.efficiency[n])
        return pressures
