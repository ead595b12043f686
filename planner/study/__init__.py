"""TS against DL: the paper's measures and its study."""
