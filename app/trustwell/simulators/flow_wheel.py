"""Runs one deck on the opm-simulators wheel: a second simulator in one process aborts."""

import sys

WHEEL_FLAG = "--run-flow-wheel"
"""A frozen bundle has no `python -m`, so its own executable takes this as first argument."""


def main(arguments: list[str]) -> int:
    from opm.simulators.BlackOil import BlackOilSimulator

    deck, *options = arguments
    return int(BlackOilSimulator(deck, options).run())


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
