# SPDX-License-Identifier: MIT
"""Reads what LAMMPS wrote and draws it, for capillary-draw, the examples and the converter.

    table     named columns, and the error that bad files raise
    dumps     frames of `dump custom` and `dump local`
    logs      thermodynamic output, and the files of `fix print` and `fix ave/time`
    runs      the frames of several dumps, step by step
    shapes    frames as points and lines
    paraview  those in ParaView's files
    figures   making and saving a figure
    style     figures that look alike, and the main function of a plot.py
    canvas    shaded spheres and rods, with a depth buffer
    spheres   a frame's particles in a panel of a figure
    scenes    a step's particles and bridges as solids, and the view of them
    sheet     the figure of capillary-draw: a scene with its title, scale and colour bars
"""
