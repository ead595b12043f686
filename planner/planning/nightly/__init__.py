"""What the nightly run knows of its folder of exports, and of the nights before."""
