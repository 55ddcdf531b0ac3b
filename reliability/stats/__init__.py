"""Estimators on plain arrays, with no Django in them.

Everything is batched over ragged groups: flat arrays of observations, an array that gives each observation's group
(0 to size - 1, in any order), and one result per group. An unknown figure is NaN, and a code says why.
"""
