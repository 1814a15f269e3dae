"""In: several lists of one topic. Out: their union, and each item's chance of being in it.

conversion  one list's figures in another's unit and rounding
spreading   where in their range the items with one coarse figure lie
union       the lists as one sample, with each item once
chances     what their overlap says of the items that all of them miss

adaptive/ then fits the union and fills its gaps. See docs/methods/gaps.md.
"""
