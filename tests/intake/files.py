from gaitlab.synthetic.overground import overground_pass
from gaitlab.synthetic.walker import Walker


def write_pass(path, label="", day=None, seed=0, **walker):
    """A generated C3D walk with a subject label and a (year, month, day)."""
    walk = overground_pass(Walker(**walker), seed=seed)
    if label:
        walk.parameters["SUBJECTS:NAMES"] = [label]
    if day:
        walk.parameters["TRIAL:DATE"] = list(day)
    path.parent.mkdir(parents=True, exist_ok=True)
    return walk.write(path)
