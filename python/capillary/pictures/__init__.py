# SPDX-License-Identifier: MIT
"""Reads what LAMMPS wrote and draws it, for the examples' plot.py and the ParaView converter.

    table     named columns, and the error that bad files raise
    dumps     frames of `dump custom` and `dump local`
    logs      thermodynamic output, and the files of `fix print` and `fix ave/time`
    style     figures that look alike, and the main function of a plot.py
    spheres   shaded spheres
    shapes    frames as points and lines
    paraview  those in ParaView's files
"""
