"""What costs, stages, settings and months are called. Each label is shown through `tr`."""

from memd_core.language import marked
from memd_core.plan import Cause
from memd_core.progress import Stage

COST_LABELS = {
    "construction": marked("Building reserves"),
    "satisfaction_loss": marked("Satisfaction loss"),
    "upper": marked("Authority's cost"),
    "distribution": marked("Distribution"),
    "dispatch": marked("Dispatching ships"),
    "sailing": marked("Sailing"),
    "time_penalty": marked("Early and late penalties"),
    "lower": marked("Rescue unit's cost"),
    "total": marked("Total"),
}
COST_PARTS = {
    "upper": ("construction", "satisfaction_loss"),
    "lower": ("distribution", "dispatch", "sailing", "time_penalty"),
}
STAGE_LABELS: dict[Stage, str] = {
    "charting": marked("Charting sea routes"),
    "compiling": marked("Compiling the solver (first start only)"),
    "choosing": marked("Choosing ports"),
    "routing": marked("Routing ships"),
    "proving": marked("Proving the bound"),
}
DISTANCE_LABELS = {
    "sea": marked("By sea, round the coast"),
    "great_circle": marked("Great circle"),
    "matrix": marked("The scenario's table"),
}
PRIORITY_LABELS = {
    "point": marked("Urgent first at each point"),
    "ship": marked("Urgent first on each ship"),
    "none": marked("No order"),
}
CAUSE_LABELS: dict[Cause, str] = {
    "cut_off": marked("No port has a way there"),
    "too_far": marked("Too far from every port"),
    "not_built": marked("No chosen port is near enough"),
    "limits": marked("Not enough stock or ships"),
    "kept_in_port": marked("The month or the wind keeps craft in port"),
}
MONTHS = (
    marked("January"),
    marked("February"),
    marked("March"),
    marked("April"),
    marked("May"),
    marked("June"),
    marked("July"),
    marked("August"),
    marked("September"),
    marked("October"),
    marked("November"),
    marked("December"),
)
