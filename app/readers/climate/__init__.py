"""The long-term currents and seas, for fatigue."""
