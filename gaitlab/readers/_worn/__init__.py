"""Tables of worn inertial sensors: which sensor was where, its units, and one file for each sensor joined."""
