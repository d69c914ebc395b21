"""The shape of a bent pipe, for ParaView."""
