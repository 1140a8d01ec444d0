"""The largest inputs accepted, and the slack that every comparison allows."""

MAX_RESERVES = 200
MAX_POINTS = 2_000
MAX_LEVELS = 10
MAX_DELIVERIES = 10_000
MAX_FILE_BYTES = 50 * 1024 * 1024
MAX_SWEEP_RUNS = 500
# Keeps every product of two amounts far from overflow.
MAX_AMOUNT = 1e12

TOLERANCE = 1e-6
