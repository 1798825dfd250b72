"""One file a format. Each has ``read``, which gives None for a file that is not of its format."""

from gaitlab.readers.text.formats import (
    _geneactiv,
    _qualisys,
    _trc,
    balance_board,
    bds,
    bioware,
    cortex,
    delsys,
    gaitndd,
    gaitpdb,
    loadsol,
    moticon,
    motive,
    nexus,
    opensim,
)

# Formats that are more than one table under a row of headings, to which no profile applies.
BY_FIRST_LINES = (nexus.read, motive.read_markers, _trc.read, cortex.read_analogs, delsys.read_discover)
BY_TABLE = (
    bioware.read,
    motive.read,
    cortex.read,
    _qualisys.read,
    opensim.read,
    delsys.read,
    moticon.read,
    loadsol.read,
    _geneactiv.read,
    balance_board.read,
    bds.read,
    gaitpdb.read,
    gaitndd.read,
)
