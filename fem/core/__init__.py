"""What every solver of a bed shares: elements, assembly, the linear solver, the estimate and refinement."""
