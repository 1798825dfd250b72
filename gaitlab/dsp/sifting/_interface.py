"""What every sifting engine offers to the ensemble decomposition."""

from collections.abc import Callable

from gaitlab.contract import Context
from gaitlab.model import Array

# (one row of unit noise a member, the sums of the IMFs so far). It may use up the noise, and serves one thread.
AddImfs = Callable[[Array, Array], None]
# (signal, the noise's SD, siftings, context)
Engine = Callable[[Array, float, int, Context], AddImfs]
