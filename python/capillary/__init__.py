# SPDX-License-Identifier: MIT
"""Liquid bridges between particles."""
