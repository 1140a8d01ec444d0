"""A plan in words and rows, worded once for the page, the command line and the exported files."""

# ruff: noqa: F403 - the package offers every public name of its modules

from dashboard.reports.summary.craft import *
from dashboard.reports.summary.formatting import *
from dashboard.reports.summary.labels import *
from dashboard.reports.summary.names import *
from dashboard.reports.summary.routes import *
from dashboard.reports.summary.sentences import *
from dashboard.reports.summary.stock import *
from dashboard.reports.summary.terms import *
from dashboard.reports.summary.unserved import *
