"""The compiled search for a week in which the mix plant is the bottleneck.

The general search places one whole run after another, so the mix plant's changeovers are left to
chance. Here the order of the mix plant is what is searched, a tank load at a time.

arrays       the workload as the kernels see it
loading      times one load, and prices a sequence of them
dispatching  stage 1: anneals the runs on the lines, while a rule orders the loads
sequencing   stage 2: anneals the order and sizes of the loads themselves
rounds       repeats the stages on every core, and makes schedules of their results
"""
