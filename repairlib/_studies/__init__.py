"""Studies of any model: sweeps, optimisers, sensitivities, simulation and pictures."""
