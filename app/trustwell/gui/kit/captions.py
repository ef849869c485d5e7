"""What forms call the keys of a study, with the deck's units."""

from trustwell.reservoir.units import Units

# key: (caption, unit, what an empty field means)
_CAPTIONS = {
    "days": ("Duration", "days", "the deck's"),
    "max_step_days": ("Longest step", "days", "automatic"),
    "oil_rate": ("Oil", "{liquid}/day", "no limit"),
    "water_rate": ("Water", "{liquid}/day", "no limit"),
    "liquid_rate": ("Liquid", "{liquid}/day", "no limit"),
    "reservoir_rate": ("Reservoir", "{reservoir_volume}/day", "no limit"),
    "gas_rate": ("Gas", "{gas}/day", "no limit"),
    "thp": ("THP", "{pressure}", "no limit"),
    "bhp": ("BHP", "{pressure}", "no limit"),
    "length": ("Length", "{length}", ""),
    "depth": ("Depth", "{length}", ""),
    "inclination": ("Inclination", "°", ""),
    "azimuth": ("Azimuth", "°", ""),
    "dogleg": ("Dogleg", "°/{course}", "no limit"),
    "measured_depth": ("Measured depth", "{length}", ""),
    "turn": ("Turn in plan", "°", "no limit"),
    "fault_distance": ("From faults", "{length}", "no limit"),
    "owc_distance": ("Above water", "{length}", "no limit"),
    "goc_distance": ("Below gas", "{length}", "no limit"),
    "box": ("Box", "{length}", ""),
    "area": ("Allowed area", "", ""),
    "position": ("Position", "", ""),
    "kick_off": ("Kick-off", "{length}", ""),
    "perforate": ("Open in", "", "all; or layers 1 3; SWAT 0 0.6"),
    "follow_layer": ("Follows layer", "", "none"),
    "below_top": ("Below the top", "{length}", "as drawn"),
    "spacing": ("Spacing", "{length}", "no limit"),
    "radius": ("Bore radius", "{length}", "automatic"),
    "skin": ("Skin", "", "automatic"),
    "optimize": ("May move", "", ""),
    "free": ("What may move", "", "everything"),
    "group": ("Group", "", "automatic"),
    "opens": ("Opens", "date or day", "at the start"),
    "vfp_table": ("VFP table", "", "the deck's"),
    "vary_from": ("Periods from", "", "as in 0; 900"),
    "undrilled": ("Deck wells left out", "", "none"),
    "begins": ("First opens", "date or day", "at the start"),
    "days_per_well": ("Each takes", "days", ""),
    "free_order": ("Choose the order", "", ""),
    "water_injection": ("Water injected", "{liquid}/day", "no limit"),
    "gas_injection": ("Gas injected", "{gas}/day", "no limit"),
    "reservoir_injection": ("Injected", "{reservoir_volume}/day", "no limit"),
    "oil_production": ("Oil", "{liquid}/day", "no limit"),
    "water_production": ("Water", "{liquid}/day", "no limit"),
    "liquid_production": ("Liquid", "{liquid}/day", "no limit"),
    "gas_production": ("Gas", "{gas}/day", "no limit"),
    "reservoir_production": ("Produced", "{reservoir_volume}/day", "no limit"),
    "oil_price": ("Oil price", "/{liquid}", ""),
    "gas_price": ("Gas price", "/{gas}", ""),
    "water_production_cost": ("Water produced", "/{liquid}", ""),
    "water_injection_cost": ("Water injected", "/{liquid}", ""),
    "gas_injection_cost": ("Gas injected", "/{gas}", ""),
    "running_cost": ("Running cost", "/well and day", ""),
    "discount_rate": ("Discount rate", "/year", ""),
    "well_cost": ("Cost per well", "", ""),
    "length_cost": ("Drilling cost", "/{length}", ""),
    "level": ("Level", "%", ""),
    "initial_radius": ("Initial radius", "{length}", ""),
    "min_radius": ("Least radius", "{length}", ""),
    "max_radius": ("Greatest radius", "{length}", "the grid's size"),
    "accept_ratio": ("Accept ratio η₁", "", ""),
    "good_ratio": ("Good ratio η₂", "", ""),
    "max_simulations": ("Simulations", "", ""),
    "max_minutes": ("Time limit", "minutes", "none"),
    "min_realizations": ("Must succeed", "", "all"),
    "batch_size": ("Batch size", "", "automatic"),
    "vertical_scale": ("Vertical scale", "", "automatic"),
    "polish": ("Polish on Flow", "runs", ""),
    "accuracy": ("Built-in accuracy", "", ""),
    "adapt_deck": ("Adapt deck for Flow", "", ""),
    "i_range": ("I", "", ""),
    "j_range": ("J", "", ""),
    "k_range": ("Layers", "", ""),
    "value_range": ("Values", "", ""),
    "flow": ("Find Flow", "", ""),
    "flow_command": ("Flow command", "", "as found"),
    "eclipse_command": ("ECLIPSE command", "", ""),
    "timeout_minutes": ("Time-out", "minutes", ""),
    "workers": ("Workers", "", "one per core"),
    "scheduler": ("Dask scheduler", "", "none, or tcp://host:8786"),
}


def caption(key: str, units: Units | None) -> str:
    """Without units, a caption that needs them goes without."""
    name, unit, _ = _CAPTIONS.get(key, (key.replace("_", " ").capitalize(), "", ""))
    if units is not None:
        unit = unit.format(**vars(units), course="100 ft" if units.name == "FIELD" else "30 m")
    return f"{name} ({unit})" if unit and "{" not in unit else name


def meaning_of_empty(key: str) -> str:
    return _CAPTIONS[key][2] if key in _CAPTIONS else ""
