"""What costs, stages and settings are called."""

from memd_core.plan import Cause
from memd_core.progress import Stage

COST_LABELS = {
    "construction": "Building reserves",
    "satisfaction_loss": "Satisfaction loss",
    "upper": "Authority's cost",
    "distribution": "Distribution",
    "dispatch": "Dispatching ships",
    "sailing": "Sailing",
    "time_penalty": "Early and late penalties",
    "lower": "Rescue unit's cost",
    "total": "Total",
}
COST_PARTS = {
    "upper": ("construction", "satisfaction_loss"),
    "lower": ("distribution", "dispatch", "sailing", "time_penalty"),
}
STAGE_LABELS: dict[Stage, str] = {
    "charting": "Charting sea routes",
    "compiling": "Compiling the solver (first start only)",
    "choosing": "Choosing ports",
    "routing": "Routing ships",
    "proving": "Proving the bound",
}
DISTANCE_LABELS = {"sea": "By sea, round the coast", "great_circle": "Great circle", "matrix": "The scenario's table"}
PRIORITY_LABELS = {"point": "Urgent first at each point", "ship": "Urgent first on each ship", "none": "No order"}
CAUSE_LABELS: dict[Cause, str] = {
    "cut_off": "No port has a way there",
    "too_far": "Too far from every port",
    "not_built": "No chosen port is near enough",
    "limits": "Not enough stock or ships",
}
