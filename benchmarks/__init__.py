"""Scripts that measure speed, memory and the quality of schedules."""
