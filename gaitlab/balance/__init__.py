"""Standing balance: the centre of pressure, stance, sway, the first step and pushes."""
