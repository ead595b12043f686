"""The one mixed-integer model. TS, DL and the tight formulation are choices made on it."""
