"""The dynamic program for connected covers."""
