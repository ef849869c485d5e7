"""Each command's name and summary. Its module in this package has the name, with _ for -."""

COMMANDS = {
    "examples": "list the examples, or copy them to a folder",
    "inspect": "describe a reservoir",
    "forecast": "write a study that continues a history deck's wells",
    "evaluate": "simulate a study's wells as they are given",
    "where-to-drill": "estimate what one more well would add at each place",
    "run": "optimize a study's wells",
    "resume": "go on with a run where it stopped",
    "export": "write a deck with a run's best wells",
    "report": "write a run's report as one HTML file",
    "sweep": "compare optimizer settings and starts",
    "import-fieldopt": "convert a FieldOpt driver into a study",
    "import-everest": "convert Everest's well-trajectory configuration into a study",
    "doctor": "check the simulators, the window and OpenGL",
}
