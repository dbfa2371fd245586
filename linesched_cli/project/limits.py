"""How large an input may be. Each limit is far above a real project."""

MB = 2**20

FILE_BYTES = 16 * MB
"""A project file or a table."""
RESULT_BYTES = 128 * MB
UNPACKED_BYTES = 64 * MB
"""A workbook, once it is unzipped."""
NESTING = 30
VALUES = 1_000_000
"""Values in a project file with its aliases expanded, or cells in a table."""
FILES = 20
"""Files in a chain of `extends`."""
BLOCKS = 20_000
WORK_TYPES = 500
TASKS = 500_000
"""Blocks times work types, and likewise times closures and milestones."""
CREWS = 1_000
ID_LENGTH = 200
TEXT_LENGTH = 2_000
NUMBER = 1e18
DAYS = 1_000_000
"""Beyond this, floating point no longer keeps the rules to a millionth of a day."""
CALENDAR_DAYS = 100_000
"""Working days in a project with a calendar, whose dates must stay before the year 9999."""
SHORTEST_TASK = 1e-6
YEARS = range(1900, 2200)
FAULTS_SHOWN = 50
