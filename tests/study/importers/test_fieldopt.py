import json

import pytest

from trustwell.cli import main
from trustwell.errors import InputError
from trustwell.search.search_space import SearchSpace
from trustwell.study.case import open_case
from trustwell.study.examples import find_example
from trustwell.study.importers.fieldopt import import_driver
from trustwell.study.study_file import load_study

MEADOW = find_example("five-spot").path.with_name("MEADOW.DATA")
RIDGE = find_example("oil-rim").path.with_name("RIDGE.DATA")
OIL = {"Property": "CumulativeOilProduction", "Coefficient": 1}
BOX = {"BoxImin": 2, "BoxImax": 9, "BoxJmin": 0, "BoxJmax": 3, "BoxKmin": 2, "BoxKmax": 4}


def point(x, y, variable=True):
    return {"x": x, "y": y, "z": 2010, "IsVariable": variable}


def well(**changes):
    return {
        "Name": "PROD1",
        "Type": "Producer",
        "DefinitionType": "WellSpline",
        "SplinePoints": {"Heel": point(100, 200), "Toe": point(400, 200)},
        "Controls": [{"TimeStep": 0, "Mode": "BHP", "BHP": 100}],
    } | changes


def driver(*wells, model=None, **optimizer):
    objective = {"Type": "WeightedSum", "WeightedSumComponents": [OIL]}
    return {
        "Optimizer": {"Type": "Trustregion", "Objective": objective, **optimizer},
        "Model": {"ControlTimes": [0, 50, 100], "Wells": wells or [well()], **(model or {})},
    }


@pytest.fixture
def convert(tmp_path):
    def run(content, deck=MEADOW):
        file = tmp_path / "driver.json"
        raw = content if isinstance(content, bytes) else json.dumps(content, indent=1).encode()
        file.write_bytes(raw)
        study, left = import_driver(file, deck)
        return study, "\n".join(left)

    return run


@pytest.fixture
def public(reference, flow):
    deck = reference / "data" / "fivespot" / "FIVESPOT.DATA"
    return lambda name: import_driver(reference / "data" / "fieldopt-drivers" / name, deck)


def test_the_one_well_driver_gives_the_first_case_of_the_thesis(public, reference):
    study, _ = public("fo_driver_1_horz_placement_cs.json")
    case = load_study(reference / "cases" / "case1.toml")
    assert [well.changed(name="PROD1", group=None) for well in study.wells] == list(case.wells)
    assert (study.objective, study.schedule.days) == (case.objective, case.schedule.days)
    assert study.constraints == case.constraints


@pytest.mark.parametrize(
    ("name", "moving", "named"),
    [
        ("1_horz_apps", 1, ["APPS", "MaxQueueSize", "Use2DModel"]),
        ("1_horz_placement_cs", 1, ["Compass", "BookkeeperTolerance", "Simulator"]),
        ("2_horz_icd_cs", 0, ["Wells[0].Segmentation", "InitialStepLength", "No well's path"]),
        ("2_horz_placement_compass", 2, ["MaxIterations"]),
        ("5vert_wells", 2, ["MaxIterations"]),
    ],
)
def test_fieldopts_own_drivers_convert_and_say_what_was_left(public, name, moving, named):
    study, left = public(f"fo_driver_{name}.json")
    assert sum(well.optimize for well in study.wells) == moving
    assert [word for word in named if word not in " ".join(left)] == []
    assert "does not yet fit" not in " ".join(left)


def test_the_trust_region_parameters_carry_over_with_nothing_left(convert):
    parameters = {
        "InitialStepLength": 80,
        "MinimumStepLength": 4,
        "ExpansionFactor": 2,
        "ContractionFactor": 0.25,
        "MaxEvaluations": 70,
    }
    study, left = convert(driver(Parameters=parameters, Mode="minimize"))
    assert study.optimizer.model_dump(exclude_defaults=True) == {
        "method": "classic",
        "initial_radius": 80,
        "min_radius": 4,
        "expansion": 2,
        "contraction": 0.25,
        "max_simulations": 70,
    }
    assert (study.objective.sense, left) == ("minimize", "")


POLAR = {"Midpoint": point(300, 200, False), "Length": 200, "Azimuth": 90, "Elevation": 90}


@pytest.mark.parametrize(
    ("definition", "path", "free"),
    [
        (
            {"SplinePointArray": [point(1, 2, False), point(30, 40), point(50, 90)]},
            ((1, 2, 2010), (30, 40, 2010), (50, 90, 2010)),
            ("bend1", "toe"),
        ),
        (
            {"SplinePoints": {"Heel": point(0, 9), "Toe": point(80, 9), "AdditionalPoints": 1}},
            ((0, 9, 2010), (40, 9, 2010), (80, 9, 2010)),
            None,
        ),
        ({"SplinePoints": {"Heel": point(84, 84), "Toe": point(84, 84)}}, ((84, 84),), None),
        (
            {"DefinitionType": "PolarSpline", "PolarSpline": POLAR | {"IsVariable": True}},
            ((300, 300, 2010), (300, 100, 2010)),
            None,
        ),
        (
            {
                "DefinitionType": "WellBlocks",
                "WellBlocks": [{"i": i, "j": 1, "k": 1, "IsVariable": True} for i in (1, 2, 3)],
            },
            ((0, 12.5, 2010), (75, 12.5, 2010)),
            None,
        ),
        (
            {
                "DefinitionType": "PseudoContVertical2D",
                "Position": {"i": 1, "j": 0, "IsVariable": True},
            },
            ((37.5, 12.5),),
            None,
        ),
    ],
)
def test_each_way_to_place_a_well_gives_its_path(convert, definition, path, free):
    (found,) = convert(driver(well(**definition)))[0].wells
    assert (found.path, found.free, found.optimize) == (path, free, True)


def test_controls_become_an_opening_day_and_later_changes(convert):
    controls = [
        {"TimeStep": 70, "State": "Shut", "Mode": "BHP", "BHP": 90},
        {"TimeStep": 0, "State": "Shut", "Mode": "BHP", "BHP": 90},
        {"TimeStep": 20, "Mode": "Rate", "Rate": 500, "BHP": 80, "IsVariable": True},
        {"TimeStep": 50, "Mode": "ORAT", "ORAT": 300, "GRAT": 9000},
    ]
    injector = well(Name="I", Type="Injector", Controls=controls[2:3])
    study, left = convert(driver(well(Controls=controls), injector))
    producer, injector = study.wells
    assert (producer.opens, producer.liquid_rate, producer.bhp) == (20, 500, 80)
    assert [change.model_dump(exclude_defaults=True) for change in producer.controls] == [
        {"day": 50, "oil_rate": 300, "bhp": 1.01325},
        {"day": 70, "shut": True},
    ]
    assert (injector.water_rate, injector.liquid_rate) == (500, None)
    assert (producer.vary.targets, injector.vary.targets) == (
        {"liquid_rate": (0, 1000)},
        {"water_rate": (0, 1000)},
    )
    assert "PROD1: the driver does not bound its liquid_rate on both sides" in left
    assert "Controls[3].GRAT = 9000 is left out" in left


def test_controls_that_are_variables_vary_within_the_drivers_constraints(convert):
    controls = [
        {"TimeStep": day, "Mode": "BHP", "BHP": bhp, "IsVariable": day > 0}
        for day, bhp in ((0, 100), (50, 110), (70, 120))
    ]
    bounds = {"Type": "BHP", "Well": "PROD1", "Min": 80, "Max": 150}
    study, left = convert(driver(well(Controls=controls), Constraints=[bounds]))
    (found,) = study.wells
    assert (found.vary.targets, found.vary_from, left) == ({"bhp": (80, 150)}, (50, 70), "")
    space = SearchSpace(open_case(study))
    assert [variable.kind for variable in space.variables[-3:]] == ["place", "control", "control"]
    assert space.problem.start[-2:].tolist() == [110, 120]


def test_a_gas_injector_carries_over_to_a_deck_with_gas(convert):
    control = {"TimeStep": 0, "Type": "Gas", "Mode": "Rate", "Rate": 1e5}
    study, _ = convert(driver(well(Type="Injector", Controls=[control])), RIDGE)
    [injector] = study.wells
    assert (injector.injects, injector.targets) == ("gas", {"gas_rate": 1e5, "bhp": 100_003.5})


def test_a_gas_injector_is_left_out_by_name_and_never_injects_water(convert):
    control = {"TimeStep": 0, "Type": "Gas", "Mode": "Rate", "Rate": 1e5}
    study, left = convert(driver(well(), well(Name="GAS1", Type="Injector", Controls=[control])))
    assert list(study.paths) == ["PROD1"]
    assert "GAS1 is left out: it injects gas" in left


def test_long_names_are_shortened_in_wells_and_objective_alike(convert):
    term = OIL | {"IsWellProp": True, "Well": "PRODUCER-B", "TimeStep": 1}
    objective = {"Type": "WeightedSum", "WeightedSumComponents": [term, OIL, OIL]}
    wells = well(Name="PRODUCER-A"), well(Name="PRODUCER-B")
    study, left = convert(driver(*wells, Objective=objective))
    assert list(study.paths) == ["PRODUCER", "PRODUCE2"]
    assert study.objective.weights == {"WOPT:PRODUCE2@50": 1, "FOPT": 2}
    assert "'PRODUCER-B' is named PRODUCE2" in left
    assert "The deck's own wells stay, with their controls: PROD1" in left


def test_a_box_counts_from_zero_and_takes_in_its_last_cells(convert):
    constraints = [
        {"Type": "ReservoirBoundary", "Well": "PROD1", **BOX},
        {"Type": "WellSplineLength", "Wells": ["PROD1"], "Min": 100, "Max": 900},
        {"Type": "WellSplineLength", "Well": "PROD1", "MinLength": 200, "MaxLength": 1000},
        {"Type": "WellSplineInterwellDistance", "Wells": ["PROD1", "B"], "MinDistance": 150},
        {"Type": "BHP", "Well": "PROD1", "Min": 50},
    ]
    study, left = convert(driver(well(), well(Name="B"), Constraints=constraints), RIDGE)
    first, second = study.wells
    assert (first.box, first.layers, first.length) == (((400, 2000), (0, 800)), (3, 5), (200, 900))
    assert (second.box, study.constraints.spacing) == (None, 150)
    assert "no BHP constraint" in left
    assert "does not yet fit this deck: PROD1 has no connection" in left


def test_npv_prices_become_income_and_costs(convert):
    discounted = {"Interval": "Yearly", "UseDiscountFactor": True, "DiscountFactor": 0.08}
    components = [
        OIL | discounted | {"Coefficient": 400},
        {"Property": "CumulativeWaterProduction", "Coefficient": -30} | discounted,
        {"Property": "CumulativeWaterInjection", "Coefficient": -10, "Interval": "Single"},
    ]
    objective = {"Type": "NPV", "NPVComponents": components, "UseWellCost": True, "WellCost": 7500}
    study, left = convert(
        driver(model={"NPVInterval": "Yearly", "NPVYears": 4}, Objective=objective)
    )
    assert study.objective.npv.model_dump(exclude_defaults=True) == {
        "oil_price": 400,
        "water_production_cost": 30,
        "discount_rate": 0.08,
        "length_cost": 7500,
    }
    assert (study.objective.weights, study.schedule.days) == ({"FWIT": -10}, 3 * 365)
    assert "discounted at every time step" in left


def test_keys_that_we_have_never_heard_of_are_listed(convert):
    _, left = convert(driver(well(Colour="red"), Novel={"Deep": 1}))
    assert left.splitlines() == [
        'Model.Wells[0].Colour = "red" is left out.',
        "Optimizer.Novel is left out.",
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_driver_reads_the_same_however_it_was_saved(convert, encoding):
    content = driver() | {"Global": {"Name": "Blåskjell"}}
    text = json.dumps(content, indent=2, ensure_ascii=False).replace("\n", "\r\n")
    study, left = convert(text.replace("Heel", "HEEL").encode(encoding))
    assert study == convert(content)[0]
    assert ("read as Windows-1252" in left) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{"Model":\n{,}}', "line 2: this is not JSON"),
        (b"[1]", "no FieldOpt driver"),
        (b"[" * 100_000, "nested too deeply"),
        (b'{"Model": {}, "model": {}}', "given twice"),
        (b'{"Model": {"ControlTimes": [NaN]}}', "finite"),
        (driver(well(WellboreRadius="0,1")), r"line 21: Model.Wells\[0\].WellboreRadius should"),
        (driver(well(WellboreRadius=-1)), "no valid study: wells.0.radius"),
        (driver(well(Type="Observer")), "one of Producer, Injector"),
        (driver(well(Controls=[{"TimeStep": 0, "Mode": "Rate"}])), "Rate is missing"),
        (driver(well(DefinitionType="WellBlocks", WellBlocks=[{"i": 0}])), "from 1 to 60"),
        (driver(well(), well()), "an earlier well"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_driver_is_refused_with_its_place_and_cause(convert, content, message):
    with pytest.raises(InputError, match=f"driver.json.*{message}"):
        convert(content)


def test_the_command_writes_a_study_and_overwrites_nothing(tmp_path, capsys):
    source, out = tmp_path / "driver.json", tmp_path / "study.toml"
    source.write_text(json.dumps(driver(Type="PSO") | {"Global": {"Name": '\x1b[1m"A"\n\0'}}))
    command = ["import-fieldopt", str(source), "--deck", str(MEADOW), "--out", str(out)]
    assert main(command) == 0
    assert "PSO is replaced" in capsys.readouterr().out
    assert load_study(out) == import_driver(source, MEADOW)[0]
    assert main(command) == 2
