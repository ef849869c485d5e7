"""The engine's lowest setting: a crude flow calculation, in tens of microseconds.

It only ranks places. No figure from it is ever reported as a result.
"""
