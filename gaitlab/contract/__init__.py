"""What a plugin declares and what it is handed. Plugins get these names from ``gaitlab.api``."""

from gaitlab.contract._findings import FindingRules, Sign
from gaitlab.contract.context import Context
from gaitlab.contract.parameters import NoParameters, ParameterInfo, describe, for_trial, parameter, resolve
from gaitlab.contract.plugin import API_VERSION, Need, Plugin

__all__ = [
    "API_VERSION",
    "Context",
    "FindingRules",
    "Need",
    "NoParameters",
    "ParameterInfo",
    "Plugin",
    "Sign",
    "describe",
    "for_trial",
    "parameter",
    "resolve",
]
