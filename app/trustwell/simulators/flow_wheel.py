"""Runs one deck on the opm-simulators wheel: a second simulator in one process aborts."""

import sys

WHEEL_FLAG = "--run-flow-wheel"
"""A frozen bundle has no `python -m`, so its own executable takes this as first argument."""
DRY_RUN = "--enable-dry-run=true"


def main(arguments: list[str]) -> int:
    from opm.simulators.BlackOil import BlackOilSimulator

    deck, *options = arguments
    simulator = BlackOilSimulator(deck, options)
    # Only `step_init` reads the options; `run` would simulate.
    return int(simulator.step_init() if DRY_RUN in options else simulator.run())


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
