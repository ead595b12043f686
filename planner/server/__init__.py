"""What stands between the network and the pages: sign-in, and the gate on every route."""
