"""Tests of the plugin in real LAMMPS, under real MPI. harness.py explains how they are written."""
