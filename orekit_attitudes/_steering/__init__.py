"""Which attitude holds when: missions, schedules, measured samples, the pole and the Sun."""
