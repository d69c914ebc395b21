"""Many cases from one. Internal, but for `mudline.sweep`."""
