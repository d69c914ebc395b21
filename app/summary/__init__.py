"""An outcome as people read it, for the terminal, a notebook and the report alike. Internal."""
