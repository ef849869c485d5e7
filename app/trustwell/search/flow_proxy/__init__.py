"""A crude flow calculation, in tens of microseconds, to guide the search.

It only ranks places. No figure from it is ever reported as a result.
"""
