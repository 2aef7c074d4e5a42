"""From one day to the next, as pure functions of the record and the inputs."""
