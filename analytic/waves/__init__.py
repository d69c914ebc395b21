"""Wave theories, and seas as sums of harmonics."""
