"""Generated trials with known answers, for the demo, the self-test and tests. All are labelled synthetic.

Their sizes, timings and noise are our choice, unless a source is named. No analysis uses them as limits.
"""
