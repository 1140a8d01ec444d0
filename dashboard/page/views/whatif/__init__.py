"""The What-if view: studies of the present scenario, each a question that a manager might ask."""
