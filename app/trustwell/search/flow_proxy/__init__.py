"""A sketch of the flow in a reservoir, in tens of microseconds, to guide the search.

It only ranks places. No figure from it is ever reported as a result.
"""
