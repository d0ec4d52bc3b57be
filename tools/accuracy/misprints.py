# SPDX-License-Identifier: MIT
"""The paper's three misprints, as printed and as corrected, beside the solver."""
import numpy as np

from product import Product
from tables import markdown


def contact_force(product: Product, volume: float, degrees: float) -> list[float]:
    a_theta = 0.4158 * volume**0.2835 + 0.6474
    b_theta = -0.2087 * volume**0.3113 + 2.267
    fits = product.evaluate("bagheri", gap=0, volume=volume, theta=[0, degrees])
    at_zero_angle, corrected = fits["force"]
    printed = at_zero_angle * (1 - a_theta * np.sin(np.radians(degrees) ** b_theta))
    exact = product.evaluate("solver", gap=0, volume=volume, theta=degrees)["force"]
    return [printed, corrected, float(exact)]


def contact_suction(product: Product, volume: float) -> list[float]:
    printed = 1.09 * np.log(volume**-0.5076) - 2.25
    corrected = product.contact_fit("pressure", np.array([volume]))[0]
    exact = product.evaluate("solver", gap=0, volume=volume, theta=0)["pressure"]
    return [printed, corrected, float(exact)]


def contact_line_slope(product: Product, volume: float, degrees: float) -> list[float]:
    phi = np.radians(product.evaluate("solver", gap=0, volume=volume, theta=degrees)["phi1"])
    x, y = product.profile(degrees, volume, points=20001)
    return [float(np.sin(phi)), float(1 / np.tan(phi + np.radians(degrees))),
            (y[-1] - y[-2]) / (x[-1] - x[-2])]


def table(product: Product) -> str:
    rows = {f"1. F\\* at V\\* = {volume:g}, 50°": contact_force(product, volume, 50)
            for volume in (1e-6, 0.1)}
    rows |= {f"2. p\\* at V\\* = {volume:g}, 0°": contact_suction(product, volume)
             for volume in (1e-6, 1e-4, 1e-2, 0.1)}
    rows["3. y′ at the contact line, V\\* = 0.1, 15°"] = contact_line_slope(product, 0.1, 15)
    return markdown(["at contact", "as printed", "corrected", "solver"],
                    [[label, *(f"{value:.4g}" for value in values)]
                     for label, values in rows.items()])
